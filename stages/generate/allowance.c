#include "stages/generate/allowance.h"

#include <inttypes.h>
#include <stdlib.h>

#include "storage/failure.h"

youden_status allowance_take(allowance *memory, uint64_t bytes, youden_error *error) {
    const uint64_t needed = memory->used + bytes;
    if (needed > memory->setting.memory) {
        const uint64_t mebibytes = (needed >> 20) + 1;
        return FAIL(
            error, YOUDEN_NO_MEMORY,
            "the tables of rows need at least %" PRIu64 "M for each thread, and have %" PRIu64
            "M; try --memory %" PRIu64 "M or more, or fewer threads",
            mebibytes, memory->setting.memory >> 20, 32 + 4 * mebibytes * memory->setting.threads);
    }
    memory->used = needed;
    return YOUDEN_OK;
}

void *allowance_grow(allowance *memory, void *old, size_t *capacity, size_t count, size_t size,
                     youden_error *error) {
    const size_t ample = *capacity + *capacity / 4 + 64;
    const size_t grown = count > ample ? count : ample;
    if (allowance_take(memory, (grown - *capacity) * size, error) != YOUDEN_OK) {
        return old;
    }
    void *moved = realloc(old, grown * size);
    if (moved == NULL) {
        (void)OUT_OF_MEMORY(error);
        return old;
    }
    *capacity = grown;
    return moved;
}
