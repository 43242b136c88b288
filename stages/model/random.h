// Seeded random numbers that are the same on every machine (SplitMix64).
#ifndef STAGES_MODEL_RANDOM_H
#define STAGES_MODEL_RANDOM_H

#include <stdint.h>

typedef struct random_source {
    uint64_t state;
} random_source;

// A bijection that spreads every input bit over the word.
static inline uint64_t scramble(uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return x ^ x >> 31;
}

static inline uint64_t random_word(random_source *source) {
    source->state += 0x9e3779b97f4a7c15U;
    return scramble(source->state);
}

// Uniform on 0..bound-1: the words that would favour small values are drawn again.
static inline uint64_t random_below(random_source *source, uint64_t bound) {
    if (bound <= 1) {
        return 0;
    }
    const uint64_t excess = -bound % bound;
    uint64_t word = random_word(source);
    while (word < excess) {
        word = random_word(source);
    }
    return word % bound;
}

// A uniform permutation of 0..size-1.
static inline void random_permutation(random_source *source, uint8_t *image, uint32_t size) {
    for (uint32_t i = 0; i < size; i++) {
        const uint64_t j = random_below(source, i + 1U);
        image[i] = (uint8_t)i;
        image[i] = image[j];
        image[j] = (uint8_t)i;
    }
}

#endif
