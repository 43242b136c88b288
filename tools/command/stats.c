#include "tools/job_call.h"
#include "tools/levels.h"
#include "tools/problem.h"
#include "tools/summary.h"

static youden_status print_stats(const command_call *call, youden_job *job, youden_error *error) {
    uint32_t number = youden_job_levels(job);
    if (option_given(call, "level")) {
        PASS(parse_level(job, option_text(call, "level"), &number, error));
    }
    if (number == youden_job_levels(job)) {
        return print_summary(call, job, call->operands[0], error);
    }
    youden_level level;
    PASS(youden_job_level(job, number, &level, error));
    if (!level_has_totals(&level)) {
        return PROBLEM(error, YOUDEN_NO, "level %u is %s, so it has no totals; %s makes it", number,
                       youden_level_state_name(level.state),
                       number < youden_job_levels(job) ? "'youden run'" : "'youden analyse'");
    }
    return print_level(job, number, option_given(call, "json"), error);
}

static youden_status stats(const command_call *call, youden_error *error) {
    return with_job(call, print_stats, error);
}

const command stats_command = {
    .name = "stats",
    .operands = "DIR",
    .summary = "Print the summary of a finished job from its stored totals",
    .example = "youden stats youden-11-5 --json",
    .options =
        (const command_option[]){
            {"level", "L", "the totals of this level"},
            {"all-designs", NULL, "list every design, as --json does"},
            {0},
        },
    .takes = TAKES_JSON,
    .least_operands = 1,
    .most_operands = 1,
    .run = stats,
};
