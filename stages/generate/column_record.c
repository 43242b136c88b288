#include "stages/generate/column_record.h"

#include "stages/model/set.h"

static uint32_t cell_bits(uint32_t n) {
    return n <= 16 ? 4 : 5;
}

size_t column_key_size(uint32_t n, uint32_t k, uint32_t columns) {
    return columns == 1 ? 1 : ((size_t)(columns - 1) * k * cell_bits(n) + 7) / 8;
}

void column_key_write(const partial_rectangle *from, uint8_t *key) {
    const uint32_t bits = cell_bits(from->n);
    uint32_t pending = 0;
    uint32_t held = 0;
    for (uint32_t i = from->k; i < from->columns * from->k; i++) {
        pending = pending << bits | from->cell[i];
        held += bits;
        if (held >= 8) {
            held -= 8;
            *key++ = (uint8_t)(pending >> held);
        }
    }
    if (held > 0 || from->columns == 1) {
        *key = (uint8_t)(pending << (8 - held));
    }
}

bool column_key_read(const uint8_t *key, partial_rectangle *to) {
    const uint32_t bits = cell_bits(to->n);
    uint32_t in_row[MAX_N];
    for (uint32_t r = 0; r < to->k; r++) {
        to->cell[r] = (uint8_t)r;
        in_row[r] = set_of(r);
    }
    uint32_t named = to->k;
    uint32_t pending = 0;
    uint32_t held = 0;
    for (uint32_t c = 1; c < to->columns; c++) {
        uint32_t in_column = 0;
        for (uint32_t r = 0; r < to->k; r++) {
            if (held < bits) {
                pending = pending << 8 | *key++;
                held += 8;
            }
            held -= bits;
            const uint32_t symbol = pending >> held & set_below(bits);
            if (symbol > named || symbol >= to->n || set_has(in_row[r] | in_column, symbol)) {
                return false;
            }
            named += symbol == named;
            in_row[r] |= set_of(symbol);
            in_column |= set_of(symbol);
            to->cell[c * to->k + r] = (uint8_t)symbol;
        }
    }
    return to->columns == 1 ? *key == 0 : (pending & set_below(held)) == 0;
}
