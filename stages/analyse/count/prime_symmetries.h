// The automorphisms of a design that a symmetric rectangle must have, up to conjugacy.
//
// A group that is not trivial has an element of prime order, and conjugate elements fix isotopic
// rectangles. So one generator from each conjugacy class of subgroups of prime order is enough.
#ifndef STAGES_ANALYSE_COUNT_PRIME_SYMMETRIES_H
#define STAGES_ANALYSE_COUNT_PRIME_SYMMETRIES_H

#include "stages/model/design.h"

typedef struct prime_symmetry {
    relabelling map;
    uint32_t prime;
} prime_symmetry;

typedef struct prime_symmetries {
    prime_symmetry *item; // the caller frees it
    size_t count;
} prime_symmetries;

// Whether the group is small enough to list, or known without a list.
bool prime_symmetries_known(const design *of, uint128 order);

// Leaves out those that plainly fix no 1-factorisation. The list depends on the design alone.
youden_status prime_symmetries_find(const design *of, uint128 order, uint64_t memory,
                                    prime_symmetries *out, youden_error *error);

#endif
