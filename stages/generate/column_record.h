// The records of the columns method. The key is a canonical partial rectangle, whose first column
// is always 0..k-1 and is left out. In the finished level the autotopism order follows.
#ifndef STAGES_GENERATE_COLUMN_RECORD_H
#define STAGES_GENERATE_COLUMN_RECORD_H

#include "stages/model/partial_rectangle.h"

size_t column_key_size(uint32_t n, uint32_t k, uint32_t columns);
void column_key_write(const partial_rectangle *from, uint8_t *key);
// `to` comes with its sizes set. False unless the cells are Latin and numbered as they first occur.
bool column_key_read(const uint8_t *key, partial_rectangle *to);

#endif
