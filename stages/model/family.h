// How many symbols two columns of a family may share.
#ifndef STAGES_MODEL_FAMILY_H
#define STAGES_MODEL_FAMILY_H

#include "youden/types.h"

typedef struct share_range {
    uint32_t least;
    uint32_t most;
} share_range;

static inline bool share_allowed(share_range range, uint32_t shared) {
    return shared - range.least <= range.most - range.least;
}

// Two k-sets of n symbols share at least 2k - n and at most k, whatever the family.
static inline share_range family_range(uint32_t n, uint32_t k, youden_family family) {
    share_range range = {.least = 2 * k > n ? 2 * k - n : 0, .most = k};
    if (family == YOUDEN_FAMILY_LATIN || n == 1) {
        return range;
    }
    const uint32_t slack = family == YOUDEN_FAMILY_TRIPLE;
    const uint32_t below = k * (k - 1) / (n - 1);
    const uint32_t above = (k * (k - 1) + n - 2) / (n - 1);
    if (below > range.least + slack) {
        range.least = below - slack;
    }
    if (above + slack < range.most) {
        range.most = above + slack;
    }
    return range;
}

#endif
