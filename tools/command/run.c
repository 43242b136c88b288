#include "tools/job_call.h"
#include "tools/levels.h"
#include "tools/problem.h"
#include "tools/summary.h"

static youden_status run_job(const command_call *call, youden_job *job, const char *dir,
                             const youden_work *work, youden_error *error) {
    PASS(youden_job_run(job, work, error));
    if (work->until > 0 && work->until < youden_job_levels(job)) {
        return print_levels(job, dir, NULL, option_given(call, "json"), error);
    }
    return print_summary(call, job, dir, error);
}

static youden_status run(const command_call *call, youden_error *error) {
    return with_planned_job(call, run_job, error);
}

const command run_command = {
    .name = "run",
    .operands = "N K",
    .summary = "Classify the rectangles with N columns and K rows",
    .details = "Makes the job if it is new, runs every stage not yet sealed, and prints the\n"
               "summary. After an interruption the same command goes on from its checkpoint.\n"
               "Without --dir the job is named after its parameters, such as youden-11-5.",
    .example = "youden run 11 5",
    .options =
        (const command_option[]){
            COUNT_ONLY_OPTION,
            {"until", "LEVEL", "stop after this level, and print the levels"},
            PRUNE_OPTION,
            FORCE_OPTION,
            {0},
        },
    .takes = TAKES_JOB | TAKES_METHOD | TAKES_FILE | TAKES_WORK | TAKES_JSON,
    .least_operands = 2,
    .most_operands = 2,
    .run = run,
};
