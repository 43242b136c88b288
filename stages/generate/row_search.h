// Extends records to canonical ones with more rows, in order, for a design whose group is listed.
#ifndef STAGES_GENERATE_ROW_SEARCH_H
#define STAGES_GENERATE_ROW_SEARCH_H

#include "stages/generate/row_candidates.h"
#include "stages/generate/row_output.h"

// The candidates for the rows still to come.
typedef struct search_node {
    row_list list[MAX_ROWS];
    edge_set space; // the edges that a word has bits for
    bool packed;    // whether that is fewer than all those outside column 0
    uint32_t ties;  // as in canonical_test
} search_node;

// The caller zeroes it, and sets the first four fields.
typedef struct row_search {
    const row_codec *format;
    row_output *out;
    allowance *memory;
    const design_source *designs;

    row_orbits orbits;
    row_candidates candidates;
    uint64_t listed; // one more than the number of the design whose orbits those are
    bool rooted;     // whether `root` belongs to the first row of `record`
    search_node root;
    row_record record;
    TABLE(uint64_t) words; // a stack of lists
    size_t top;
    uint32_t split_depth;
    uint32_t part;
    uint32_t parts;
    uint32_t steps;
} row_search;

// Records that differ in their last row alone.
typedef struct row_siblings {
    const edge_set *shared; // all their rows but the last
    const edge_set *last;   // ascending
    size_t count;
    uint32_t depth; // rows in each
} row_siblings;

// Both work on the current design of `designs`. The first gives the records with one row.
youden_status row_search_first_rows(row_search *self, youden_error *error);
// Takes only that part of the choices for the next row.
youden_status row_search_extend(row_search *self, const row_siblings *from, uint32_t part,
                                uint32_t parts, youden_error *error);

void row_search_free(row_search *self);

#endif
