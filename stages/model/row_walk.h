// The rows (perfect matchings) within a set of edges, pulled one at a time in ascending order.
#ifndef STAGES_MODEL_ROW_WALK_H
#define STAGES_MODEL_ROW_WALK_H

#include "stages/model/edges.h"

enum {
    WALK_BREADTH = 64,
};

// Beginnings of rows, of one length and ascending.
typedef struct walk_layer {
    edge_set row[WALK_BREADTH + MAX_ROWS];
    uint32_t used[WALK_BREADTH + MAX_ROWS]; // its symbols
    uint32_t taken;
    uint32_t count;
} walk_layer;

typedef struct row_walk {
    const design_edges *edges;
    edge_set within;
    uint32_t due[MAX_N];         // the symbols that no later column offers
    walk_layer layer[MAX_N + 1]; // by the number of columns filled
} row_walk;

// `edges` must outlive the walk.
void row_walk_start(row_walk *walk, const design_edges *edges, edge_set within);
bool row_walk_next(row_walk *walk, edge_set *row);

// Passes over the remaining rows that agree with the last one in columns 0..`column`.
void row_walk_abandon(row_walk *walk, uint32_t column);

#endif
