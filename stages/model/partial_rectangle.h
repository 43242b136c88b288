// A Latin rectangle of a job's size, or its first columns, and its canonical form by nauty.
#ifndef STAGES_MODEL_PARTIAL_RECTANGLE_H
#define STAGES_MODEL_PARTIAL_RECTANGLE_H

#include "stages/model/design.h"

// k rows and 1..n columns on the symbols 0..n-1, with n <= MAX_N and n * k <= MAX_EDGES.
typedef struct partial_rectangle {
    uint32_t n;
    uint32_t k;
    uint32_t columns;
    uint8_t cell[MAX_EDGES]; // column by column: row r of column c is cell[c * k + r]
} partial_rectangle;

// The one form of `from`'s isotopism class, with its symbols numbered as they first occur in
// `cell`. `to` may be `from`. `order`, which may be NULL, gets the autotopism order; it counts the
// permutations of the unused symbols too.
youden_status partial_rectangle_canonical(const partial_rectangle *from, partial_rectangle *to,
                                          uint128 *order, youden_error *error);

// Its columns as sets of symbols.
design partial_rectangle_design(const partial_rectangle *of);

// `whole` must be of a job's size.
partial_rectangle partial_rectangle_of(const youden_rectangle *whole);

#endif
