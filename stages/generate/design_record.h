// The records of the level of designs: the canonical design is the key, its group order the value.
#ifndef STAGES_GENERATE_DESIGN_RECORD_H
#define STAGES_GENERATE_DESIGN_RECORD_H

#include "stages/model/design.h"

size_t design_key_size(uint32_t n);
void design_key_write(const design *from, uint8_t *key);
// False if the bytes are no k-regular design.
bool design_key_read(const uint8_t *key, uint32_t n, uint32_t k, design *to);

// The same for the first `columns` columns: each is its bit mask, in whole big-endian bytes.
size_t columns_key_size(uint32_t n, uint32_t columns);
void columns_key_write(const uint32_t *column, uint32_t n, uint32_t columns, uint8_t *key);
// False unless every column has k symbols, and no symbol more than k columns.
bool columns_key_read(const uint8_t *key, uint32_t n, uint32_t k, uint32_t columns,
                      uint32_t *column);

// The GROUP_ORDER_SIZE bytes that follow the key.
static inline const uint8_t *design_record_order(const uint8_t *record, uint32_t n) {
    return record + design_key_size(n);
}

#endif
