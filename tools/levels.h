// Printing the state of a job's levels.
#ifndef TOOLS_LEVELS_H
#define TOOLS_LEVELS_H

#include "tools/output.h"
#include "youden/job.h"

// "5 x 11 Youden rectangles"
figure job_title(const youden_parameters *parameters);
// The members that open every JSON document about a job.
json_t *json_parameters(const youden_parameters *parameters);

// A pruned level keeps its totals.
bool level_has_totals(const youden_level *level);

youden_status print_level(const youden_job *job, uint32_t level, bool json, youden_error *error);
// `estimate` may be NULL.
youden_status print_levels(const youden_job *job, const char *dir, const youden_estimate *estimate,
                           bool json, youden_error *error);

#endif
