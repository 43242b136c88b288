#include "tools/job_call.h"
#include "tools/levels.h"

static youden_status print_status(const command_call *call, youden_job *job, youden_error *error) {
    return print_levels(job, call->operands[0], NULL, option_given(call, "json"), error);
}

static youden_status status(const command_call *call, youden_error *error) {
    return with_job(call, print_status, error);
}

const command status_command = {
    .name = "status",
    .operands = "DIR",
    .summary = "Show the state of every level and shard of a job",
    .details = "A level is pending, running, partial (stopped at a checkpoint), sealed, pruned\n"
               "or stale (its input has changed). It is safe to ask while a stage runs.",
    .example = "youden status youden-11-5",
    .takes = TAKES_JSON,
    .least_operands = 1,
    .most_operands = 1,
    .run = status,
};
