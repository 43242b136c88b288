// The stages of a job, which follow from its parameters alone.
#ifndef STAGES_ENGINE_PLAN_H
#define STAGES_ENGINE_PLAN_H

#include "stages/engine/stage.h"

enum {
    MAX_STAGES = 96,
};

typedef struct job_plan {
    uint32_t designs; // the level of designs; 0 in the columns method
    uint32_t levels;  // the generation levels, of which the last holds the finished rectangles
    uint32_t stages;  // those and the analysis stages
    stage_plan stage[MAX_STAGES + 1]; // by level, from 1
} job_plan;

void plan_build(const youden_parameters *parameters, job_plan *plan);

// Adds a stage that reads the one before it. The caller may change the entry.
stage_plan *plan_append(job_plan *plan, const char *name, uint32_t depth,
                        youden_status (*open)(const youden_job *job, const stage_plan *plan,
                                              stage **out, youden_error *error));

const job_plan *job_plan_of(const youden_job *job);

#endif
