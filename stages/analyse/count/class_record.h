// The records of the last two levels of a count.
//
// The key is a design's number, a kind, and the cells of walk_form's rectangle. The value is the
// autotopism order. A heading has no cells, so it comes before the design's classes, and its value
// is the design's F.
#ifndef STAGES_ANALYSE_COUNT_CLASS_RECORD_H
#define STAGES_ANALYSE_COUNT_CLASS_RECORD_H

#include "stages/model/partial_rectangle.h"

size_t class_key_size(uint32_t n, uint32_t k);
void heading_write(uint32_t n, uint32_t k, uint64_t number, uint128 factorisations,
                   uint8_t *record);
void class_write(uint64_t number, const partial_rectangle *form, uint128 order, uint8_t *record);
bool record_is_heading(const uint8_t *record);
// False unless the record is a class, and its cells are a Latin rectangle.
bool class_read(const uint8_t *record, uint32_t n, uint32_t k, partial_rectangle *form);

#endif
