// The rows (perfect matchings) within a set of edges, pulled one at a time in ascending order.
#ifndef STAGES_MODEL_ROW_WALK_H
#define STAGES_MODEL_ROW_WALK_H

#include "stages/model/edges.h"

typedef struct row_walk {
    const design_edges *edges;
    uint32_t offered[MAX_N]; // the symbols that each column may take
    uint32_t due[MAX_N];     // the symbols that no later column offers
    uint32_t untried[MAX_N];
    uint32_t used[MAX_N + 1]; // by the columns before this one
    edge_set row[MAX_N + 1];  // likewise
    uint32_t column;
} row_walk;

// `edges` must outlive the walk.
void row_walk_start(row_walk *walk, const design_edges *edges, edge_set within);
bool row_walk_next(row_walk *walk, edge_set *row);

// Passes over the remaining rows that agree with the last one in columns 0..`column`.
void row_walk_abandon(row_walk *walk, uint32_t column);

#endif
