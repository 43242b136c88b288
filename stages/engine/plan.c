#include "stages/engine/plan.h"

#include <stdio.h>
#include <string.h>

#include "stages/analyse/analysis_level.h"
#include "stages/analyse/count/count_levels.h"
#include "stages/generate/column_levels.h"
#include "stages/generate/design_levels.h"
#include "stages/generate/row_levels.h"

stage_plan *plan_append(job_plan *plan, const char *name, uint32_t depth,
                        youden_status (*open)(const youden_job *job, const stage_plan *plan,
                                              stage **out, youden_error *error)) {
    const uint32_t level = ++plan->stages;
    stage_plan *added = &plan->stage[level];
    *added = (stage_plan){.level = level, .input = level - 1, .depth = depth, .open = open};
    (void)snprintf(added->name, sizeof added->name, "%s", name);
    return added;
}

void plan_build(const youden_parameters *parameters, job_plan *plan) {
    memset(plan, 0, sizeof *plan);
    switch (parameters->method) {
    case YOUDEN_METHOD_DESIGNS:
        design_levels_plan(parameters, plan);
        row_levels_plan(parameters, plan);
        break;

    case YOUDEN_METHOD_COLUMNS:
        columns_plan(parameters, plan);
        break;

    case YOUDEN_METHOD_COUNT:
        design_levels_plan(parameters, plan);
        count_levels_plan(parameters, plan);
        break;
    }
    plan->levels = plan->stages;
    analysis_level_plan(parameters, plan);
}
