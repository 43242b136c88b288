// The k! ways to give rows to the symbols of a column, in lexicographic order.
#ifndef STAGES_ANALYSE_COUNT_COLUMN_WAYS_H
#define STAGES_ANALYSE_COUNT_COLUMN_WAYS_H

#include "stages/analyse/count/sweep.h"

enum {
    MAX_WAYS = 5056, // MAX_SWEEP_K!, in whole words
    INDEX_WORDS = 2,
};

// It starts as a zeroed struct, and its owner frees `avoiding`.
typedef struct column_ways {
    uint32_t k;
    uint32_t count;
    uint32_t words;
    uint8_t row_of[MAX_WAYS][MAX_SWEEP_K];
    uint64_t *avoiding;
} column_ways;

// Does nothing if it holds the ways for this k already.
youden_status column_ways_list(column_ways *self, uint32_t k, youden_error *error);

// The ways that give the column's jth symbol none of `rows`, as a bit set of `words` words.
// INDEX_WORDS more follow, with a bit for each of those words that is not 0.
static inline uint64_t *ways_avoiding(const column_ways *self, uint32_t j, uint32_t rows) {
    return self->avoiding + ((size_t)j << self->k | rows) * (self->words + INDEX_WORDS);
}

#endif
