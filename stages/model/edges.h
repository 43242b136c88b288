// The edges of a design, and its rows as sets of edges.
//
// The j-th symbol of column c is edge (n - 1 - c) * k + j. So column 0 has the top bits, and
// disjoint rows compare, as integers, by their edges in that column.
#ifndef STAGES_MODEL_EDGES_H
#define STAGES_MODEL_EDGES_H

#include "stages/model/design.h"

enum {
    MAX_ROWS = 11, // the greatest k with k * k <= MAX_EDGES
};

typedef uint128 edge_set;

typedef struct design_edges {
    uint32_t n;
    uint32_t k;
    uint32_t count;
    edge_set all;
    edge_set of_column[MAX_N];
    edge_set of_symbol[MAX_N];
    uint8_t column[MAX_EDGES];
    uint8_t symbol[MAX_EDGES];
    uint8_t joining[MAX_N][MAX_N]; // [column][symbol], where there is an edge
} design_edges;

// Needs n * k <= MAX_EDGES.
void design_edges_build(const design *of, design_edges *out);

static inline edge_set edge_bit(uint32_t edge) {
    return (edge_set)1 << edge;
}

// In these two the set must not be empty.
static inline uint32_t edges_first(edge_set set) {
    const uint64_t low = (uint64_t)set;
    return (uint32_t)(low != 0 ? __builtin_ctzll(low)
                               : 64 + __builtin_ctzll((uint64_t)(set >> 64)));
}

static inline uint32_t edges_last(edge_set set) {
    const uint64_t high = (uint64_t)(set >> 64);
    return (uint32_t)(high != 0 ? 127 - __builtin_clzll(high)
                                : 63 - __builtin_clzll((uint64_t)set));
}

static inline uint32_t edges_size(edge_set set) {
    return (uint32_t)(__builtin_popcountll((uint64_t)set) +
                      __builtin_popcountll((uint64_t)(set >> 64)));
}

// image[e] for each edge e of the set.
edge_set edges_image(edge_set set, const uint8_t *image);

// The cycles of a 2-regular subgraph, in the order of their last edges. A row takes one of the two
// halves of each, and the upper half is the one with the last edge. So the rows, in ascending
// order, are numbered by one bit for each cycle: that number is a row's rank.
typedef struct cycle_halves {
    uint32_t count;
    edge_set lower[MAX_N / 2];
    edge_set upper[MAX_N / 2];
} cycle_halves;

void cycles_find(const design_edges *edges, edge_set two_regular, cycle_halves *out);
edge_set cycles_row(const cycle_halves *cycles, uint32_t rank);
uint32_t cycles_rank(const cycle_halves *cycles, edge_set row);

#endif
