#include "tools/job_call.h"
#include "tools/problem.h"
#include "tools/summary.h"

static youden_status analyse_job(const command_call *call, youden_job *job, youden_error *error) {
    youden_work work;
    PASS(option_work(call, &work, error));
    PASS(youden_job_analyse(job, &work, error));
    return print_summary(call, job, call->operands[0], error);
}

static youden_status analyse(const command_call *call, youden_error *error) {
    return with_job(call, analyse_job, error);
}

const command analyse_command = {
    .name = "analyse",
    .operands = "DIR",
    .summary = "Add species and derived arrays to a finished job",
    .details = "Its stages are stored in the job, and resume like any others.",
    .example = "youden analyse youden-11-5",
    .takes = TAKES_WORK | TAKES_JSON,
    .least_operands = 1,
    .most_operands = 1,
    .run = analyse,
};
