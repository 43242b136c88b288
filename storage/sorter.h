// Holds records up to a memory budget, and spills them as sorted runs without duplicates.
#ifndef STORAGE_SORTER_H
#define STORAGE_SORTER_H

#include "storage/run.h"

typedef struct sorter {
    const codec *records;
    uint8_t *held; // in the order of arrival
    size_t count;
    size_t capacity;
    size_t limit;
} sorter;

// Allocates nothing until records come.
sorter sorter_make(const codec *records, uint64_t memory);
void sorter_free(sorter *self);

static inline bool sorter_full(const sorter *self) {
    return self->count == self->limit;
}

// The sorter must not be full.
youden_status sorter_add(sorter *self, const uint8_t *record, youden_error *error);
// Writes the oldest `count` records, at least one, as a run, and forgets them.
youden_status sorter_spill(sorter *self, size_t count, run_writer *to, block_packer *packer,
                           uint8_t *last_key, youden_error *error);

#endif
