#include "tools/job_call.h"
#include "tools/levels.h"
#include "tools/problem.h"
#include "tools/progress.h"

static youden_status run_stage(const command_call *call, youden_job *job, youden_error *error) {
    uint32_t level = 0;
    youden_work work;
    PASS(parse_level(job, call->operands[1], &level, error));
    PASS(option_work(call, &work, error));
    if (!option_given(call, "catch-up")) {
        PASS(youden_job_stage(job, level, &work, error));
    } else if (work.shards > 0 || work.redo || level > youden_job_levels(job)) {
        return BAD_CALL(error, "--catch-up goes with a level up to %u, without --shard or --redo",
                        youden_job_levels(job));
    } else {
        work.until = level;
        PASS(youden_job_run(job, &work, error));
    }
    if (work.shards > 0 && !option_given(call, "json")) {
        progress_clear();
        printf("level %u: shard %u of %u is done\n", level, work.shard, work.shards);
        return YOUDEN_OK;
    }
    return print_level(job, level, option_given(call, "json"), error);
}

static youden_status stage(const command_call *call, youden_error *error) {
    return with_job(call, run_stage, error);
}

const command stage_command = {
    .name = "stage",
    .operands = "DIR LEVEL",
    .summary = "Run or resume one stage of a job, or one shard of it",
    .details = "Shards need only the shared directory. They may run in any order, at once or\n"
               "twice. When all are done, merge seals the level.",
    .example = "youden stage youden-11-5 12 --redo",
    .options =
        (const command_option[]){
            {"shard", "I/M", "write only the runs of shard I, from 0, of M"},
            {"redo", NULL, "rebuild a sealed level"},
            {"catch-up", NULL, "first make the earlier levels that it needs"},
            COUNT_ONLY_OPTION,
            PRUNE_OPTION,
            FORCE_OPTION,
            {0},
        },
    .takes = TAKES_WORK | TAKES_JSON,
    .least_operands = 2,
    .most_operands = 2,
    .run = stage,
};
