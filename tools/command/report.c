#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "tools/job_call.h"
#include "tools/problem.h"
#include "tools/report/page.h"

static youden_status save(const char *path, const char *page, size_t size, youden_error *error) {
    if (strcmp(path, "-") == 0) {
        (void)fwrite(page, 1, size, stdout);
        return YOUDEN_OK;
    }
    FILE *out = fopen(path, "w");
    if (out) {
        const bool whole = fwrite(page, 1, size, out) == size;
        if (fclose(out) == 0 && whole) {
            return YOUDEN_OK;
        }
    }
    return PROBLEM(error, YOUDEN_IO, "cannot write %.800s: %s", path, strerror(errno));
}

// The page is built in memory, so that a job that cannot be read leaves an earlier report as it is.
static youden_status report_job(const command_call *call, youden_job *job, youden_error *error) {
    char *page = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&page, &size);
    if (!out) {
        return NO_MEMORY(error);
    }
    youden_status status = report_write(out, job, call->operands[0], error);
    const bool failed = ferror(out);
    if ((fclose(out) != 0 || failed) && status == YOUDEN_OK) {
        status = NO_MEMORY(error);
    }
    if (status == YOUDEN_OK) {
        status = save(option_text(call, "output"), page, size, error);
    }
    free(page);
    return status;
}

static youden_status report(const command_call *call, youden_error *error) {
    if (!option_given(call, "output")) {
        return BAD_CALL(error,
                        "report needs --output FILE.html, or '--output -' to print the page");
    }
    return with_job(call, report_job, error);
}

const command report_command = {
    .name = "report",
    .operands = "DIR --output FILE",
    .summary = "Write one HTML page with a finished job's tables and pictures",
    .example = "youden report youden-11-5 --output report.html",
    .options = (const command_option[]){{"output", "FILE", "the page; '-' prints it"}, {0}},
    .least_operands = 1,
    .most_operands = 1,
    .run = report,
};
