// A worker's tables, which grow on demand and together stay within its share of the budget.
#ifndef STAGES_GENERATE_ALLOWANCE_H
#define STAGES_GENERATE_ALLOWANCE_H

#include "stages/engine/stage.h"

typedef struct allowance {
    worker_setting setting;
    uint64_t used;
} allowance;

#define TABLE(type)                                                                                \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t capacity;                                                                           \
    }

// Makes room for `count` entries, and keeps those that are there.
#define RESERVE(memory, table, count, error)                                                       \
    ((count) <= (table).capacity ? YOUDEN_OK                                                       \
     : ((table).at = allowance_grow((memory), (table).at, &(table).capacity, (count),              \
                                    sizeof *(table).at, (error)),                                  \
        (count) <= (table).capacity)                                                               \
         ? YOUDEN_OK                                                                               \
         : YOUDEN_NO_MEMORY)

// Books memory that the caller allocates, or says what budget that would need.
youden_status allowance_take(allowance *memory, uint64_t bytes, youden_error *error);

// For RESERVE. On failure it returns `old` and leaves `capacity` alone.
void *allowance_grow(allowance *memory, void *old, size_t *capacity, size_t count, size_t size,
                     youden_error *error);

#endif
