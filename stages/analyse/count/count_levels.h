// The levels of the count method that follow the designs.
#ifndef STAGES_ANALYSE_COUNT_COUNT_LEVELS_H
#define STAGES_ANALYSE_COUNT_COUNT_LEVELS_H

#include "stages/engine/plan.h"

void count_levels_plan(const youden_parameters *parameters, job_plan *plan);

#endif
