// The rows that may follow one first row, and the canonical test of the rectangles that they make.
#ifndef STAGES_GENERATE_ROW_CANDIDATES_H
#define STAGES_GENERATE_ROW_CANDIDATES_H

#include "stages/generate/kernel.h"
#include "stages/generate/row_orbits.h"

// A row in the first row's orbit, with an element that takes it there.
typedef struct tied_row {
    edge_set row;
    uint32_t element;
} tied_row;

// Zero it before the first use.
typedef struct row_candidates {
    const kernel *kernel;
    const edge_group *group;
    uint32_t k;
    uint8_t lead[MAX_ROWS]; // the edge of column 0 that each row has
    // For each row but the first, ascending: its edges outside column 0, times 4, plus its
    // standing.
    TABLE(edge_set) sorted[MAX_ROWS];
    size_t count[MAX_ROWS];
    TABLE(uint32_t) stabiliser; // of the first row, the identity first
    uint32_t stabiliser_order;
    TABLE(tied_row) tied; // a hash table
    uint32_t tied_bits;
    TABLE(tied_row) found;
    size_t found_count;
    TABLE(uint64_t) sifted;
    TABLE(edge_set) spare;
} row_candidates;

// Lists the candidates for rows 1..depth-1, counting from 0. Where depth is k, the last two lists
// also hold the rows of earlier orbits, so that a row's place among them is its rank.
youden_status row_candidates_list(row_candidates *self, const kernel *use, const row_orbits *orbits,
                                  const design_edges *edges, edge_set first_row, uint32_t depth,
                                  allowance *memory, youden_error *error);
void row_candidates_free(row_candidates *self);

// Compares the first `placed` rows with their images that have the same first row. Bit r of `ties`
// says that row r is in the first row's orbit and has images that may still be less or equal; it is
// cleared once none can. Returns 0 if an image is less whatever rows follow. Otherwise it returns
// how many images may be equal, which with all k rows is the autotopism order.
uint32_t canonical_test(const row_candidates *self, const edge_set *rows, uint32_t placed,
                        uint32_t *ties);

#endif
