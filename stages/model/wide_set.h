// Sets of up to 256 columns or symbols. {0} is the empty set.
#ifndef STAGES_MODEL_WIDE_SET_H
#define STAGES_MODEL_WIDE_SET_H

#include "stages/model/set.h"
#include "youden/types.h"

enum {
    MAX_ORDER = YOUDEN_MAX_ORDER,
    WIDE_WORDS = MAX_ORDER / 64,
};

typedef struct wide_set {
    uint64_t word[WIDE_WORDS];
} wide_set;

static inline bool wide_has(const wide_set *set, uint32_t member) {
    return (set->word[member / 64] >> member % 64 & 1) != 0;
}

static inline void wide_add(wide_set *set, uint32_t member) {
    set->word[member / 64] |= UINT64_C(1) << member % 64;
}

static inline void wide_remove(wide_set *set, uint32_t member) {
    set->word[member / 64] &= ~(UINT64_C(1) << member % 64);
}

// The size of the intersection.
static inline uint32_t wide_shared(const wide_set *a, const wide_set *b) {
    uint32_t size = 0;
    for (uint32_t i = 0; i < WIDE_WORDS; i++) {
        const uint64_t both = a->word[i] & b->word[i];
        if (both != 0) {
            size += word_size(both);
        }
    }
    return size;
}

static inline uint32_t wide_size(const wide_set *set) {
    return wide_shared(set, set);
}

// Lists the members in ascending order, and returns their number.
static inline uint32_t wide_members(const wide_set *set, uint8_t members[MAX_ORDER]) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < WIDE_WORDS; i++) {
        for (uint64_t rest = set->word[i]; rest != 0; rest &= rest - 1) {
            members[count++] = (uint8_t)(64 * i + (uint32_t)__builtin_ctzll(rest));
        }
    }
    return count;
}

#endif
