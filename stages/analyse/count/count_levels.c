#include "stages/analyse/count/count_levels.h"

#include <stdio.h>

#include "stages/analyse/count/count_stage.h"

enum {
    LEAST_STORED_DEGREE = 4, // graphs below this are counted sooner than stored
};

// Designs of that degree still get one level, in which each meets its dual.
void count_levels_plan(const youden_parameters *parameters, job_plan *plan) {
    const uint32_t k = parameters->k;
    const uint32_t levels =
        k > LEAST_STORED_DEGREE ? k - LEAST_STORED_DEGREE : k == LEAST_STORED_DEGREE;
    for (uint32_t rows = 1; rows <= levels; rows++) {
        char name[sizeof plan->stage->name];
        (void)snprintf(name, sizeof name, "weighted graphs %u", rows);
        plan_append(plan, name, rows, weighted_open);
    }
    plan_append(plan, "factorisations", parameters->k, weighted_open);
    plan_append(plan, "symmetry search", parameters->k, classes_open);
    plan_append(plan, "symmetric rectangles", parameters->k, classes_open);
}
