// The stage that reads the finished level once, for its species, arrays and symmetric classes.
#ifndef STAGES_ANALYSE_ANALYSIS_LEVEL_H
#define STAGES_ANALYSE_ANALYSIS_LEVEL_H

#include "stages/engine/plan.h"

// Appends it, unless the job lists no rectangles.
void analysis_level_plan(const youden_parameters *parameters, job_plan *plan);

#endif
