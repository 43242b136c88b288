// Which columns of a run's classes give a triple, double or sesqui array.
//
// The array at column c has TA1, and its TA2 and TA4 depend on the design alone. Its row i lacks
// just the columns in which row i of the rectangle holds a symbol of c. Those sets settle TA3 and
// TA5, and on the leading rows they rule out most columns for a whole run.
#ifndef STAGES_ANALYSE_COMPATIBLE_H
#define STAGES_ANALYSE_COMPATIBLE_H

#include "stages/analyse/class_run.h"

// Sets of columns.
typedef struct column_tests {
    uint32_t ta3;
    uint32_t ta5;
} column_tests;

typedef struct compatible_class {
    uint32_t place;                       // in the run
    uint32_t columns[YOUDEN_ARRAY_KINDS]; // as sets; empty for YOUDEN_ARRAY_NONE
} compatible_class;

// Zero it before the first use.
typedef struct compatibility {
    uint64_t serial; // of the design
    design dual;
    uint32_t ta4;
    edge_set dropped[MAX_N];     // the edges at the symbols of each column
    uint32_t row_overlap[MAX_N]; // TA3: how many columns any two rows both lack
    uint32_t column_gap[MAX_N];  // TA5: how many of an array column's symbols each row lacks
    uint32_t settled;
    column_tests open[MAX_ROWS + 1];   // after this many leading rows
    edge_set lacking[MAX_N][MAX_ROWS]; // the dropped edges in the columns that a leading row lacks
} compatibility;

// Lists the classes with a compatible column, in order, and returns how many. It must see every
// run.
uint32_t compatible_classes(compatibility *self, const run_design *of, const class_run *run,
                            compatible_class found[MAX_RUN]);

// Youden rectangles with lambda = 1, whose double arrays are counted and not stored.
bool is_plane_job(const youden_parameters *parameters);

#endif
