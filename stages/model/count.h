// Between the library's 128-bit integers and the public pair of words.
#ifndef STAGES_MODEL_COUNT_H
#define STAGES_MODEL_COUNT_H

#include "storage/bytes.h"
#include "youden/types.h"

static inline youden_count count_from(uint128 value) {
    return (youden_count){.high = (uint64_t)(value >> 64), .low = (uint64_t)value};
}

static inline uint128 count_value(youden_count count) {
    return (uint128)count.high << 64 | count.low;
}

#endif
