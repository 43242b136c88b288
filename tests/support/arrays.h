// Arrays and rectangles for tests to work on.
#ifndef TESTS_SUPPORT_ARRAYS_H
#define TESTS_SUPPORT_ARRAYS_H

#include <jansson.h>

#include "stages/model/random.h"
#include "youden/types.h"

// The list "rectangles" or "arrays" of figures.json. The caller releases it.
json_t *paper_figures(const char *list);
void array_of_figure(const json_t *figure, youden_array *array);
// The figure with this LaTeX label.
void paper_figure(const char *list, const char *label, youden_array *array);

// Permutes the rows, the columns and the symbols up to the largest.
void random_isotope(const youden_array *array, random_source *random, youden_array *isotope);
void random_rectangle(uint32_t n, uint32_t k, random_source *random, youden_rectangle *rectangle);

// The first k rows of the table of Z_base x Z_base x ..., whose order n is a power of `base`.
void group_table(uint32_t n, uint32_t k, uint32_t base, youden_rectangle *table);

#endif
