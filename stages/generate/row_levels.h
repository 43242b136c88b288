// The levels of the designs method that put rows in order.
#ifndef STAGES_GENERATE_ROW_LEVELS_H
#define STAGES_GENERATE_ROW_LEVELS_H

#include "stages/engine/plan.h"

// Appends them after the level of designs.
void row_levels_plan(const youden_parameters *parameters, job_plan *plan);

#endif
