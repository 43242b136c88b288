// Symmetric designs with n = 2k + 1, from Hadamard matrices.
#ifndef STAGES_MODEL_HADAMARD_H
#define STAGES_MODEL_HADAMARD_H

#include "stages/model/wide_design.h"

// False unless n + 1 is 2^i (q + 1), a multiple of 4, for an odd prime power q.
bool hadamard_design(uint32_t n, wide_design *found);

#endif
