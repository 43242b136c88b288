// An array as triples of points, with invariants that tell the points apart.
//
// The points are the rows, then the columns, then the symbols that occur, and each cell joins one
// of each. A graph would need a vertex per cell as well: up to 66,304 vertices instead of 768.
#ifndef STAGES_MODEL_ARRAY_POINTS_H
#define STAGES_MODEL_ARRAY_POINTS_H

#include "stages/model/array.h"

enum {
    MAX_POINTS = 3 * MAX_ORDER,
};

typedef struct array_triple {
    uint16_t row;
    uint16_t column;
    uint16_t symbol;
    uint16_t weight; // an invariant of the cell
} array_triple;

typedef struct array_points {
    uint32_t rows;
    uint32_t columns;
    uint32_t symbols;
    uint32_t count;
    bool latin;                           // TA1 holds
    array_triple *triples;                // one per cell, row by row
    uint16_t *by_symbol;                  // the numbers of the cells, grouped by symbol
    uint32_t symbol_start[MAX_ORDER + 1]; // where each group begins
    uint16_t *column_of;                  // under TA1, by row and symbol: its column, if any
} array_points;

youden_status array_points_make(const youden_array *array, array_points *points,
                                youden_error *error);
void array_points_free(array_points *points);

// Under TA1. Go from a column to the one where row `to` holds the symbol that row `from` has here.
// length[c] is the length of the cycle through column c, or says how soon the walk from c ends.
void array_cycle_lengths(const array_points *points, uint32_t from, uint32_t to,
                         uint16_t length[MAX_ORDER]);

// Under TA1, a hash of all that is connected to `column`, with the rows taken in the order given.
// Two columns have the same hash if a row-fixing autotopism joins them, and otherwise hardly ever.
uint64_t array_component_hash(const array_points *points, const int *rows, uint32_t column);

#endif
