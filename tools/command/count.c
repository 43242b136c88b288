#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "tools/job_call.h"
#include "tools/output.h"
#include "tools/problem.h"
#include "tools/summary.h"

enum {
    OPEN_FOLDERS = 8,
};

static youden_status count_in(const command_call *call, const char *dir,
                              const youden_parameters *parameters, const youden_work *work,
                              youden_error *error) {
    youden_job *job = NULL;
    PASS(youden_job_create(dir, parameters, &job, error));
    youden_status status = youden_job_run(job, work, error);
    if (status == YOUDEN_OK) {
        status = print_summary(call, job, option_text(call, "dir"), error);
    }
    youden_job_close(job);
    return status;
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
    (void)info;
    (void)kind;
    (void)walk;
    return remove(path);
}

static youden_status count_and_discard(const command_call *call,
                                       const youden_parameters *parameters, const youden_work *work,
                                       youden_error *error) {
    const char *parent = work->scratch ? work->scratch : getenv("TMPDIR");
    parent = parent && *parent ? parent : "/tmp";
    char dir[PATH_MAX];
    (void)snprintf(dir, sizeof dir, "%s/youden-count-XXXXXX", parent);
    if (!mkdtemp(dir)) {
        return PROBLEM(error, YOUDEN_IO, "cannot make a folder in %.800s: %s; give --dir", parent,
                       strerror(errno));
    }
    // A closed pipe must wait until the folder is gone.
    sigset_t held;
    sigset_t before;
    (void)sigemptyset(&held);
    (void)sigaddset(&held, SIGPIPE);
    (void)sigprocmask(SIG_BLOCK, &held, &before);
    const youden_status status = count_in(call, dir, parameters, work, error);
    if (nftw(dir, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) != 0) {
        say("cannot remove the temporary folder %s: %s", dir, strerror(errno));
    }
    (void)sigprocmask(SIG_SETMASK, &before, NULL);
    if (status == YOUDEN_STOPPED) {
        return PROBLEM(error, YOUDEN_NO,
                       "stopped, and nothing was kept; with --dir a count can be resumed");
    }
    return status;
}

static youden_status count(const command_call *call, youden_error *error) {
    youden_parameters parameters;
    youden_work work;
    PASS(option_parameters(call, YOUDEN_METHOD_COUNT, &parameters, error));
    PASS(option_work(call, &work, error));
    PASS(youden_parameters_check(&parameters, &work, error));
    const char *dir = option_text(call, "dir");
    return dir ? count_in(call, dir, &parameters, &work, error)
               : count_and_discard(call, &parameters, &work, error);
}

const command count_command = {
    .name = "count",
    .operands = "N K",
    .summary = "Count classes by autotopism order, without listing them",
    .details = "Without --dir it works in a temporary folder, and leaves nothing behind. With\n"
               "--dir it can be resumed, and keeps a job that holds the classes with |Aut| > 1.",
    .example = "youden count 8 6",
    .takes = TAKES_JOB | TAKES_FILE | TAKES_WORK | TAKES_JSON,
    .least_operands = 2,
    .most_operands = 2,
    .run = count,
};
