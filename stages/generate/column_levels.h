// Levels 1..n of the columns method, which add the columns in order.
#ifndef STAGES_GENERATE_COLUMN_LEVELS_H
#define STAGES_GENERATE_COLUMN_LEVELS_H

#include "stages/engine/plan.h"

// The last level's totals are labelled with the key of the design.
void columns_plan(const youden_parameters *parameters, job_plan *plan);

#endif
