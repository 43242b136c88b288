#include "tools/job_call.h"
#include "tools/levels.h"
#include "tools/problem.h"

static youden_status merge_level(const command_call *call, youden_job *job, youden_error *error) {
    uint32_t level = 0;
    youden_work work;
    PASS(parse_level(job, call->operands[1], &level, error));
    PASS(option_work(call, &work, error));
    PASS(youden_job_merge(job, level, &work, error));
    return print_level(job, level, option_given(call, "json"), error);
}

static youden_status merge(const command_call *call, youden_error *error) {
    return with_job(call, merge_level, error);
}

const command merge_command = {
    .name = "merge",
    .operands = "DIR LEVEL",
    .summary = "Check the shards of a level, merge them and seal it",
    .details = "Nothing is sealed while a shard is missing, unfinished or damaged.",
    .example = "youden merge youden-11-5 14",
    .options = (const command_option[]){COUNT_ONLY_OPTION, PRUNE_OPTION, {0}},
    .takes = TAKES_WORK | TAKES_JSON,
    .least_operands = 2,
    .most_operands = 2,
    .run = merge,
};
