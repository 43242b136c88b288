// Sets of up to 32 columns or symbols, as bit masks.
#ifndef STAGES_MODEL_SET_H
#define STAGES_MODEL_SET_H

#include <stdbool.h>
#include <stdint.h>

static inline uint32_t set_of(uint32_t member) {
    return UINT32_C(1) << member;
}

// {0, ..., size - 1}
static inline uint32_t set_below(uint32_t size) {
    return (uint32_t)((UINT64_C(1) << size) - 1);
}

static inline bool set_has(uint32_t set, uint32_t member) {
    return (set >> member & 1) != 0;
}

// The set must not be empty.
static inline uint32_t set_first(uint32_t set) {
    return (uint32_t)__builtin_ctz(set);
}

// Without -mpopcnt the builtin is a library call, which costs more than this. Compilers know the
// pattern, and use the instruction wherever they may.
static inline uint32_t set_size(uint32_t set) {
    set -= set >> 1 & 0x55555555U;
    set = (set & 0x33333333U) + (set >> 2 & 0x33333333U);
    return ((set + (set >> 4)) & 0x0f0f0f0fU) * 0x01010101U >> 24;
}

// The same for a set of up to 64.
static inline uint32_t word_size(uint64_t word) {
    word -= word >> 1 & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + (word >> 2 & 0x3333333333333333U);
    return (uint32_t)(((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56);
}

static inline uint32_t set_image(uint32_t set, const uint8_t *image) {
    uint32_t result = 0;
    for (; set != 0; set &= set - 1) {
        result |= set_of(image[set_first(set)]);
    }
    return result;
}

// Bit i of to[j] becomes bit j of from[i].
static inline void sets_transpose(const uint32_t *from, uint32_t count, uint32_t *to,
                                  uint32_t members) {
    for (uint32_t j = 0; j < members; j++) {
        to[j] = 0;
    }
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t rest = from[i]; rest != 0; rest &= rest - 1) {
            to[set_first(rest)] |= set_of(i);
        }
    }
}

#endif
