// Building rectangles. Each call checks its input and its result, and YOUDEN_NO names the
// condition that the input fails. The result may not be the input itself.
#ifndef YOUDEN_CONSTRUCT_H
#define YOUDEN_CONSTRUCT_H

#include "youden/error.h"
#include "youden/types.h"

#ifdef __cplusplus
extern "C" {
#endif

// Row i is set[i], set[i] + 1, ... modulo n. Every non-zero difference must occur lambda times, or
// the floor or the ceiling of that: the result is a Youden or a near Youden rectangle.
youden_status youden_construct_difference_set(uint32_t n, const uint32_t *set, uint32_t k,
                                              youden_rectangle *result, youden_error *error);

// n - k rows that complete `rectangle` to a Latin square.
youden_status youden_construct_complement(const youden_rectangle *rectangle,
                                          youden_rectangle *result, youden_error *error);

// Swaps the roles of columns and symbols.
youden_status youden_construct_conjugate(const youden_rectangle *rectangle,
                                         youden_rectangle *result, youden_error *error);

// Orders each column of `blocks`, a block of k symbols, so that no row repeats a symbol. Each of
// the symbols 0..n-1 must lie in k of the n blocks.
youden_status youden_construct_from_blocks(const youden_array *blocks, youden_rectangle *result,
                                           youden_error *error);

// A rectangle that yields the triple array at its last column. The array needs v = r + c - 1, and
// lambda_cc = 2 for a Youden rectangle or lambda_cc = 1 for a triple-intersection one.
youden_status youden_construct_from_triple_array(const youden_array *array,
                                                 youden_rectangle *result, youden_error *error);

#ifdef __cplusplus
}
#endif

#endif
