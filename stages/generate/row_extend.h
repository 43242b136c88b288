// Takes the row search to where stored records left off.
#ifndef STAGES_GENERATE_ROW_EXTEND_H
#define STAGES_GENERATE_ROW_EXTEND_H

#include "stages/generate/row_search.h"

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
