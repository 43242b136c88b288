// A short code for each row of a regular subgraph, in the same order as the rows.
//
// A row meets every vertex once, which is a set of linear equations over GF(2). Elimination from
// the lowest edge up solves them for the edges of a spanning forest. The other edges, the cotree,
// then determine the row, and its code is its bits on them: n + 1 bits in a connected cubic graph.
// Two rows first differ, from the top, at the last edge of a cycle, which is in the cotree.
#ifndef STAGES_MODEL_ROW_CODE_H
#define STAGES_MODEL_ROW_CODE_H

#include "stages/model/edges.h"

typedef struct row_equations {
    edge_set cotree;
    edge_set firsts;          // each column's lowest edge, which the column's own equation gives
    uint32_t odd;             // bit s: the sum in symbol s's equation is 1
    edge_set equation[MAX_N]; // its lowest edge, which is in no other, and edges of the cotree
} row_equations;

void row_equations_build(const design_edges *edges, edge_set regular, row_equations *out);

// The row with just these edges in the cotree, or 0 if there is none.
edge_set row_from_cotree(const design_edges *edges, const row_equations *equations, edge_set part);

// The bits of `set` at the places in `mask`, moved down together, and the reverse.
uint128 edges_gather(edge_set set, edge_set mask);
edge_set edges_scatter(uint128 bits, edge_set mask);

#endif
