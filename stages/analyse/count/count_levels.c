#include "stages/analyse/count/count_levels.h"

#include <stdio.h>

#include "stages/analyse/count/count_stage.h"

enum {
    LEAST_STORED_DEGREE = 4, // graphs below this are counted sooner than stored
};

void count_levels_plan(const youden_parameters *parameters, job_plan *plan) {
    for (uint32_t rows = 1; rows + LEAST_STORED_DEGREE <= parameters->k; rows++) {
        char name[sizeof plan->stage->name];
        (void)snprintf(name, sizeof name, "graphs less %u row%s", rows, rows == 1 ? "" : "s");
        plan_append(plan, name, rows, graphs_open);
    }
    plan_append(plan, "factorisations", parameters->k, factorisations_open);
    plan_append(plan, "symmetry search", parameters->k, classes_open);
    plan_append(plan, "symmetric rectangles", parameters->k, classes_open);
}
