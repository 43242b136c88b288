#include "storage/sorter.h"

#include <stdlib.h>

#include "storage/failure.h"

enum {
    FIRST_CAPACITY = 256,
    INSERTION_LIMIT = 24,
    BYTE_VALUES = 256,
};

// Records stay where they are, and their numbers are sorted.
typedef struct sorting {
    const uint8_t *held;
    size_t key_size;
    size_t record_size;
    uint32_t *spare;
} sorting;

sorter sorter_make(const codec *records, uint64_t memory) {
    const uint64_t limit = memory / (records->record_size + 2 * sizeof(uint32_t));
    return (sorter){.records = records,
                    .limit = limit < 2 ? 2 : (limit > UINT32_MAX ? UINT32_MAX : (size_t)limit)};
}

void sorter_free(sorter *self) {
    free(self->held);
    self->held = NULL;
    self->count = self->capacity = 0;
}

youden_status sorter_add(sorter *self, const uint8_t *record, youden_error *error) {
    const size_t size = self->records->record_size;
    if (self->count == self->capacity) {
        size_t capacity = 2 * self->capacity + FIRST_CAPACITY;
        capacity = capacity < self->limit ? capacity : self->limit;
        uint8_t *held = realloc(self->held, capacity * size);
        if (held == NULL) {
            return OUT_OF_MEMORY(error);
        }
        self->held = held;
        self->capacity = capacity;
    }
    memcpy(self->held + self->count++ * size, record, size);
    return YOUDEN_OK;
}

static const uint8_t *record_at(const sorting *work, uint32_t number) {
    return work->held + number * work->record_size;
}

static void insertion_sort(const sorting *work, uint32_t *order, size_t count, size_t depth) {
    for (size_t i = 1; i < count; i++) {
        const uint32_t moved = order[i];
        const uint8_t *key = record_at(work, moved) + depth;
        size_t j = i;
        while (j > 0 &&
               memcmp(record_at(work, order[j - 1]) + depth, key, work->key_size - depth) > 0) {
            order[j] = order[j - 1];
            j--;
        }
        order[j] = moved;
    }
}

// The first byte, from `depth` on, in which the keys do not all agree.
static size_t first_difference(const sorting *work, const uint32_t *order, size_t count,
                               size_t depth) {
    const uint8_t *first = record_at(work, order[0]);
    size_t end = work->key_size;
    for (size_t i = 1; i < count && end > depth; i++) {
        const uint8_t *other = record_at(work, order[i]);
        if (memcmp(first + depth, other + depth, end - depth) != 0) {
            for (end = depth; first[end] == other[end];) {
                end++;
            }
        }
    }
    return end;
}

// Radix sort from the leading byte. It loops on the largest bucket and recurses on the others,
// which keeps the stack logarithmic however long the keys are.
static void radix_sort(const sorting *work, uint32_t *order, size_t count, size_t depth) {
    while (count > INSERTION_LIMIT) {
        depth = first_difference(work, order, count, depth);
        if (depth == work->key_size) {
            return;
        }
        uint32_t size[BYTE_VALUES] = {0};
        uint32_t end[BYTE_VALUES];
        for (size_t i = 0; i < count; i++) {
            size[record_at(work, order[i])[depth]]++;
        }
        size_t largest = 0;
        for (uint32_t b = 0, start = 0; b < BYTE_VALUES; start += size[b++]) {
            end[b] = start;
            largest = size[b] > size[largest] ? b : largest;
        }
        for (size_t i = 0; i < count; i++) {
            work->spare[end[record_at(work, order[i])[depth]]++] = order[i];
        }
        memcpy(order, work->spare, count * sizeof *order);
        depth++;
        for (size_t b = 0; b < BYTE_VALUES; b++) {
            if (b != largest && size[b] > 1) {
                radix_sort(work, order + end[b] - size[b], size[b], depth);
            }
        }
        order += end[largest] - size[largest];
        count = size[largest];
    }
    insertion_sort(work, order, count, depth);
}

static youden_status write_distinct(const sorting *work, const codec *records,
                                    const uint32_t *order, size_t count, run_writer *to,
                                    block_packer *packer, youden_error *error) {
    uint8_t record[MAX_RECORD_SIZE];
    for (size_t i = 0; i < count;) {
        memcpy(record, record_at(work, order[i]), work->record_size);
        while (++i < count && memcmp(record, record_at(work, order[i]), work->key_size) == 0) {
            if (records->combine != NULL) {
                TRY(records->combine(records, record, record_at(work, order[i]), error));
            }
        }
        TRY(run_add_record(to, records, packer, record, error));
    }
    return run_flush(to, records, packer, error);
}

youden_status sorter_spill(sorter *self, size_t count, run_writer *to, block_packer *packer,
                           uint8_t *last_key, youden_error *error) {
    uint32_t *order = calloc(2 * count, sizeof *order);
    if (order == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const sorting work = {self->held, self->records->key_size, self->records->record_size,
                          order + count};
    for (size_t i = 0; i < count; i++) {
        order[i] = (uint32_t)i;
    }
    radix_sort(&work, order, count, 0);
    memcpy(last_key, record_at(&work, order[count - 1]), work.key_size);
    const youden_status status =
        write_distinct(&work, self->records, order, count, to, packer, error);
    free(order);
    self->count -= count;
    memmove(self->held, self->held + count * work.record_size, self->count * work.record_size);
    return status;
}
