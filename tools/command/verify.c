#include "tools/job_call.h"
#include "tools/output.h"
#include "tools/problem.h"
#include "tools/progress.h"

static youden_status count_sealed(const youden_job *job, uint32_t *sealed, youden_error *error) {
    for (uint32_t number = 1; number <= youden_job_stages(job); number++) {
        youden_level level;
        PASS(youden_job_level(job, number, &level, error));
        *sealed += level.state == YOUDEN_LEVEL_SEALED;
    }
    return YOUDEN_OK;
}

static youden_status verify_job(const command_call *call, youden_job *job, youden_error *error) {
    youden_work work;
    PASS(option_work(call, &work, error));
    PASS(youden_job_verify(job, &work, error));
    const bool recount = option_given(call, "recount");
    if (recount) {
        PASS(youden_job_recount(job, &work, error));
    }
    progress_clear();
    uint32_t sealed = 0;
    youden_level last;
    PASS(count_sealed(job, &sealed, error));
    PASS(youden_job_level(job, youden_job_levels(job), &last, error));
    const bool complete = last.state == YOUDEN_LEVEL_SEALED;
    if (option_given(call, "json")) {
        return print_json(json_pack("{sbsIsbsb}", "ok", true, "levels", (json_int_t)sealed,
                                    "complete", complete, "recount", recount),
                          error);
    }
    printf("%s: no damage in %u sealed level%s%s%s\n", call->operands[0], sealed, plural(sealed),
           recount ? ", and the double count agrees" : "",
           complete ? "" : "; the job is not complete");
    return YOUDEN_OK;
}

static youden_status verify(const command_call *call, youden_error *error) {
    const youden_status status = with_job(call, verify_job, error);
    if ((status == YOUDEN_DAMAGED || status == YOUDEN_FAILED) && option_given(call, "json")) {
        youden_error unused;
        (void)print_json(json_pack("{sbso?}", "ok", false, "error", json_string(error->message)),
                         &unused);
    }
    return status == YOUDEN_STOPPED ? PROBLEM(error, YOUDEN_NO, "stopped before the check was done")
                                    : status;
}

const command verify_command = {
    .name = "verify",
    .operands = "DIR",
    .summary = "Check a job's stored data",
    .details = "Damage gives exit 1, with its place and the command that mends it.",
    .example = "youden verify youden-11-5 --recount",
    .options =
        (const command_option[]){
            {"recount", NULL, "also count each design's 1-factorisations afresh"},
            {0},
        },
    .takes = TAKES_WORK | TAKES_JSON,
    .least_operands = 1,
    .most_operands = 1,
    .run = verify,
};
