// A search for one balanced design among those that have a given symmetry.
#ifndef STAGES_MODEL_ORBIT_SEARCH_H
#define STAGES_MODEL_ORBIT_SEARCH_H

#include "stages/model/wide_design.h"

enum {
    MAX_SEARCH_N = 64,
};

// Picks a symmetry at random, and anneals the incidence matrix by whole orbits of cells. For
// 2 <= k < n <= MAX_SEARCH_N. With `self_dual` the symmetry swaps columns and symbols.
bool orbit_search(uint32_t n, uint32_t k, bool self_dual, uint64_t steps, random_source *random,
                  wide_design *found);

#endif
