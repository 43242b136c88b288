// The search for canonical records, in order, in a design whose group is listed.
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

// Finds the records below a node at which `depth` rows are placed.
youden_status row_search_below(row_search *self, const search_node *at, uint32_t depth,
                               youden_error *error);
// The same, but the next row is one of `rows`, which are some of the node's candidates for it.
youden_status row_search_choose(row_search *self, const search_node *at, uint32_t depth,
                                const row_list *rows, youden_error *error);
// The same with two rows to go, for the one factorisation of that rank.
youden_status row_search_finish(row_search *self, const search_node *at, size_t rank,
                                youden_error *error);

#endif
