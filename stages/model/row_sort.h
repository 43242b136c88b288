// Putting rows in ascending order.
#ifndef STAGES_MODEL_ROW_SORT_H
#define STAGES_MODEL_ROW_SORT_H

#include "stages/model/edges.h"

// For the few rows of one rectangle.
void rows_sort(edge_set *rows, uint32_t count);

// For long lists. `spare` has room for as many rows.
void rows_merge_sort(edge_set *rows, edge_set *spare, size_t count);

#endif
