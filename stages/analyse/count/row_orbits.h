// The pieces of which a rectangle with a given symmetry g is made.
//
// g permutes its rows, so they fall into orbits: a row that g fixes, or p disjoint rows that g
// takes one to the next. The rectangles that g fixes are the exact covers of the edges by these.
#ifndef STAGES_ANALYSE_COUNT_ROW_ORBITS_H
#define STAGES_ANALYSE_COUNT_ROW_ORBITS_H

#include "stages/analyse/count/prime_symmetries.h"
#include "stages/analyse/count/search.h"

// Edge c * k + j joins column c to its jth symbol.
typedef struct edge_table {
    uint32_t n;
    uint32_t k;
    uint8_t column[MAX_EDGES];
    uint8_t symbol[MAX_EDGES];
    uint8_t edge_at[MAX_N][MAX_N];
    uint8_t image[MAX_EDGES]; // under g
} edge_table;

typedef struct row_orbit {
    uint128 edges;
    uint128 row; // the one that has the orbit's first edge
} row_orbit;

typedef struct row_orbits {
    edge_table edges;
    row_orbit *item; // in the order of their first edges
    size_t count;
    // The centraliser of g permutes the items. Each has the rank of its class, and the large
    // classes come first.
    uint32_t *rank;
    uint32_t *leader; // by rank, one item of that class
    uint32_t classes;
} row_orbits;

// `memory` also has to hold the lists of the search for covers. Release `out` after a failure too.
youden_status symmetry_orbits_list(const design *of, const prime_symmetry *symmetry, uint64_t memory,
                              watcher *watch, row_orbits *out, youden_error *error);
void row_orbits_release(row_orbits *orbits);

static inline uint128 edge_bit(uint32_t edge) {
    return (uint128)1 << edge;
}

// The set must not be empty.
static inline uint32_t first_edge(uint128 edges) {
    return (uint64_t)edges != 0 ? (uint32_t)__builtin_ctzll((uint64_t)edges)
                                : 64 + (uint32_t)__builtin_ctzll((uint64_t)(edges >> 64));
}

#endif
