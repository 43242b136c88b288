// Rectangles as 1-factorisations of their design, and the canonical one of each class.
#ifndef STAGES_MODEL_FACTORISATION_H
#define STAGES_MODEL_FACTORISATION_H

#include "stages/model/edge_group.h"

// Replaces k disjoint rows by the canonical ones of their class, and returns the autotopism order.
//
// Orbits of rows are ordered by stabiliser order and then by least member. The canonical rows start
// with the least member of the first orbit that the class meets. The others follow in ascending
// order, and among the images that start so, these are the least.
uint32_t factorisation_by_group(const edge_group *group, uint32_t k, edge_set *rows);

// The same for a design whose group is not listed, and for any number of rows. They come out in
// ascending order. `of` must be in canonical form.
youden_status factorisation_by_nauty(const design *of, const design_edges *edges, edge_set *rows,
                                     uint32_t count, uint128 *order, youden_error *error);

enum {
    MAX_SYMMETRIES = 2 * MAX_N,
};

// Some automorphisms of a design that permute given rows and fix a given edge.
typedef struct row_symmetries {
    uint32_t count;
    uint8_t image[MAX_SYMMETRIES][MAX_EDGES];
    uint8_t preimage[MAX_SYMMETRIES][MAX_EDGES];
} row_symmetries;

youden_status row_symmetries_find(const design_edges *edges, const edge_set *rows, uint32_t count,
                                  uint32_t fixed, row_symmetries *out, youden_error *error);

// Of a Latin rectangle with n <= MAX_N, whose cell (r, c) is cells[r * stride + c].
design design_of_cells(const uint8_t *cells, size_t stride, uint32_t n, uint32_t k);

// Its rows within the design that `map` takes its own design to.
void rows_of_cells(const uint8_t *cells, size_t stride, const relabelling *map,
                   const design_edges *edges, edge_set *rows);

// Where each edge goes in the normalized rectangle that has a given first row.
typedef struct normal_form {
    uint8_t symbol[MAX_EDGES];
    uint8_t column[MAX_EDGES];
    uint8_t source[MAX_N]; // of each column: how many columns of the design have lower edges
} normal_form;

// The other rows must follow in ascending order.
void normal_form_build(const design_edges *edges, edge_set first_row, normal_form *out);

#endif
