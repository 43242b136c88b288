#include "stages/generate/design_record.h"

#include "stages/model/set.h"

static size_t column_size(uint32_t n) {
    return (n + 7) / 8;
}

size_t columns_key_size(uint32_t n, uint32_t columns) {
    return columns * column_size(n);
}

void columns_key_write(const uint32_t *column, uint32_t n, uint32_t columns, uint8_t *key) {
    for (uint32_t c = 0; c < columns; c++) {
        for (size_t byte = column_size(n); byte-- > 0;) {
            *key++ = (uint8_t)(column[c] >> 8 * byte);
        }
    }
}

bool columns_key_read(const uint8_t *key, uint32_t n, uint32_t k, uint32_t columns,
                      uint32_t *column) {
    uint8_t uses[MAX_N] = {0};
    for (uint32_t c = 0; c < columns; c++) {
        column[c] = 0;
        for (size_t byte = 0; byte < column_size(n); byte++) {
            column[c] = column[c] << 8 | *key++;
        }
        if ((column[c] & ~set_below(n)) != 0 || set_size(column[c]) != k) {
            return false;
        }
        for (uint32_t rest = column[c]; rest != 0; rest &= rest - 1) {
            if (++uses[set_first(rest)] > k) {
                return false;
            }
        }
    }
    return true;
}

size_t design_key_size(uint32_t n) {
    return columns_key_size(n, n);
}

void design_key_write(const design *from, uint8_t *key) {
    columns_key_write(from->column, from->n, from->n, key);
}

bool design_key_read(const uint8_t *key, uint32_t n, uint32_t k, design *to) {
    *to = (design){.n = n, .k = k};
    return columns_key_read(key, n, k, n, to->column);
}
