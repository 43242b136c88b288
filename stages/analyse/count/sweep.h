// The order in which the transfer matrix takes a graph's columns, and what that will cost.
//
// After some columns a symbol is open if they hold some but not all of its edges. The states are
// the ways to give each open symbol a set of rows, so a good order keeps few symbols open.
#ifndef STAGES_ANALYSE_COUNT_SWEEP_H
#define STAGES_ANALYSE_COUNT_SWEEP_H

#include "stages/model/design.h"

enum {
    MAX_SWEEP_K = 7,
};

typedef struct sweep {
    design graph;        // the graph or its dual, with the columns in order
    uint8_t slot[MAX_N]; // by symbol; two that are open at once have different slots
    uint32_t slots;
    double cost;   // the steps from state to state, estimated
    double states; // the most that one table holds, estimated
} sweep;

// False unless 2 <= k <= MAX_SWEEP_K and a state, at k - 1 bits a slot, fits in 64 bits.
// A plan that is only too wide still has its cost. The result depends on the graph alone, and is
// the same on every machine.
bool sweep_plan(const design *graph, sweep *out);

// The ways to choose `chosen` of `k` rows.
uint32_t row_sets(uint32_t k, uint32_t chosen);

#endif
