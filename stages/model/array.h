// What the code on users' arrays and rectangles shares.
#ifndef STAGES_MODEL_ARRAY_H
#define STAGES_MODEL_ARRAY_H

#include "stages/model/wide_set.h"
#include "youden/array.h"

static inline uint8_t array_at(const youden_array *array, uint32_t row, uint32_t column) {
    return array->cells[row * array->columns + column];
}

static inline size_t array_cells(const youden_array *array) {
    return (size_t)array->rows * array->columns;
}

// Allocates the full size, but touches none of it. NULL if there is no memory.
youden_array *array_new(void);

youden_status array_require_size(const youden_array *array, youden_error *error);

// The symbols of each row and of each column. Returns whether TA1 holds.
bool array_lines(const youden_array *array, wide_set *rows, wide_set *columns);

// Swaps the roles of columns and symbols in a Latin rectangle. `conjugate` may be `rectangle`.
void rectangle_conjugate(const youden_rectangle *rectangle, youden_rectangle *conjugate);

#endif
