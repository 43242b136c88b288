// The summary that run, stats, analyse and count print.
#ifndef TOOLS_SUMMARY_H
#define TOOLS_SUMMARY_H

#include "tools/command.h"
#include "youden/job.h"

// Follows the call's --json and --all-designs. `dir` is NULL for a job that will not be kept.
youden_status print_summary(const command_call *call, const youden_job *job, const char *dir,
                            youden_error *error);

#endif
