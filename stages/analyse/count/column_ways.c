#include "stages/analyse/count/column_ways.h"

#include <stdlib.h>

#include "stages/analyse/count/search.h"
#include "stages/model/set.h"

youden_status column_ways_list(column_ways *self, uint32_t k, youden_error *error) {
    if (self->k == k) {
        return YOUDEN_OK;
    }
    self->count = (uint32_t)factorial_of(k);
    self->words = (self->count + 63) / 64;
    free(self->avoiding);
    self->avoiding = calloc(((size_t)k << k) * (self->words + INDEX_WORDS), sizeof *self->avoiding);
    self->k = self->avoiding == NULL ? 0 : k;
    if (self->avoiding == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (uint32_t p = 0; p < self->count; p++) {
        uint32_t unused = set_below(k);
        for (uint32_t j = 0, block = self->count; j < k; j++) {
            uint32_t rest = unused;
            block /= k - j;
            for (uint32_t skipped = p / block % (k - j); skipped > 0; skipped--) {
                rest &= rest - 1;
            }
            self->row_of[p][j] = (uint8_t)set_first(rest);
            unused ^= set_of(self->row_of[p][j]);
            for (uint32_t rows = 0; rows < set_of(k); rows++) {
                const uint64_t avoids = !set_has(rows, self->row_of[p][j]);
                uint64_t *ways = ways_avoiding(self, j, rows);
                ways[p / 64] |= avoids << p % 64;
                ways[self->words + p / 64 / 64] |= avoids << p / 64 % 64;
            }
        }
    }
    return YOUDEN_OK;
}
