// Levels 1..n of the designs and count methods, which add the columns as sets.
#ifndef STAGES_GENERATE_DESIGN_LEVELS_H
#define STAGES_GENERATE_DESIGN_LEVELS_H

#include "stages/engine/plan.h"

// Appends the n levels, or with `one_design` only the last, and sets `plan->designs`.
void design_levels_plan(const youden_parameters *parameters, job_plan *plan);

#endif
