#include "tools/job_call.h"
#include "tools/levels.h"
#include "tools/problem.h"
#include "tools/signals.h"

static youden_status print_plan(const command_call *call, youden_job *job, const char *dir,
                                const youden_work *work, youden_error *error) {
    (void)work;
    signals_deliver();
    youden_estimate estimate;
    PASS(youden_job_estimate(job, &estimate, error));
    return print_levels(job, dir, &estimate, option_given(call, "json"), error);
}

static youden_status plan(const command_call *call, youden_error *error) {
    return with_planned_job(call, print_plan, error);
}

const command plan_command = {
    .name = "plan",
    .operands = "N K",
    .summary = "Make a job, and print its stages and an estimate of its cost",
    .details = "No stage is run. Go on with run, stage or submit. The estimate improves once\n"
               "the designs, level N, are sealed. The work options are checked, but not kept.",
    .example = "youden plan 8 6",
    .options =
        (const command_option[]){
            {"until", "LEVEL", "the job need go no further (for N * K above 128)"},
            {0},
        },
    .takes = TAKES_JOB | TAKES_METHOD | TAKES_FILE | TAKES_WORK | TAKES_JSON,
    .least_operands = 2,
    .most_operands = 2,
    .run = plan,
};
