// The HTML report: one page that loads nothing else and runs no script.
#ifndef TOOLS_REPORT_PAGE_H
#define TOOLS_REPORT_PAGE_H

#include <stdio.h>

#include "youden/job.h"

// A failed write shows in ferror(out).
youden_status report_write(FILE *out, const youden_job *job, const char *dir, youden_error *error);

#endif
