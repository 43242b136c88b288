// Random designs, with one factorisation of each.
#ifndef TESTS_SUPPORT_ROWS_H
#define TESTS_SUPPORT_ROWS_H

#include "stages/model/edges.h"
#include "stages/model/random.h"

typedef struct factorised {
    design blocks; // in canonical form
    design_edges edges;
    uint128 automorphisms;
    edge_set rows[MAX_ROWS];
} factorised;

void factorise(const youden_rectangle *rectangle, factorised *out);
void random_factorised(uint32_t n, uint32_t k, random_source *random, factorised *out);

// The rows within a set of edges, ascending. Fails the test if there are more than `room`.
size_t all_rows(const design_edges *edges, edge_set within, edge_set *rows, size_t room);

#endif
