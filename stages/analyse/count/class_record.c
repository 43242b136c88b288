#include "stages/analyse/count/class_record.h"

#include "stages/generate/totals.h"
#include "stages/model/set.h"

enum {
    HEADING = 0,
    CLASS = 1,
    CELLS_AT = DESIGN_NUMBER_SIZE + 1,
    NARROW_N = 16, // up to here a cell takes half a byte
};

// The first row and column are normalized, and left out.
size_t class_key_size(uint32_t n, uint32_t k) {
    const size_t cells = (size_t)(n - 1) * (k - 1);
    return CELLS_AT + (n <= NARROW_N ? (cells + 1) / 2 : cells);
}

void heading_write(uint32_t n, uint32_t k, uint64_t number, uint128 factorisations,
                   uint8_t *record) {
    memset(record, HEADING, class_key_size(n, k));
    put_u64(record, number);
    put_u128(record + class_key_size(n, k), factorisations);
}

void class_write(uint64_t number, const partial_rectangle *form, uint128 order, uint8_t *record) {
    heading_write(form->n, form->k, number, order, record);
    record[DESIGN_NUMBER_SIZE] = CLASS;
    const uint32_t narrow = form->n <= NARROW_N;
    for (uint32_t c = 1, i = 0; c < form->n; c++) {
        for (uint32_t r = 1; r < form->k; r++, i++) {
            record[CELLS_AT + (i >> narrow)] |=
                (uint8_t)(form->cell[c * form->k + r] << 4 * (~i & narrow));
        }
    }
}

bool record_is_heading(const uint8_t *record) {
    return record[DESIGN_NUMBER_SIZE] == HEADING;
}

bool class_read(const uint8_t *record, uint32_t n, uint32_t k, partial_rectangle *form) {
    *form = (partial_rectangle){.n = n, .k = k, .columns = n};
    const uint32_t narrow = n <= NARROW_N;
    uint32_t in_row[MAX_N] = {0};
    for (uint32_t c = 0, i = 0; c < n; c++) {
        uint32_t in_column = 0;
        for (uint32_t r = 0; r < k; r++) {
            uint32_t symbol = c + r;
            if (c != 0 && r != 0) {
                symbol = record[CELLS_AT + (i >> narrow)];
                symbol = narrow ? symbol >> 4 * (~i & 1) & 15 : symbol;
                i++;
            }
            if (symbol >= n || set_has(in_column | in_row[r], symbol)) {
                return false;
            }
            in_column |= set_of(symbol);
            in_row[r] |= set_of(symbol);
            form->cell[c * k + r] = (uint8_t)symbol;
        }
    }
    return record[DESIGN_NUMBER_SIZE] == CLASS;
}
