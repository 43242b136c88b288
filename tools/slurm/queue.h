// Calls to Slurm's own commands. No shell comes between, so any path is safe.
#ifndef TOOLS_SLURM_QUEUE_H
#define TOOLS_SLURM_QUEUE_H

#include "tools/slurm/step.h"

// A job, or one task of an array, that is pending or running.
typedef struct queued {
    step step;
    uint64_t id; // of the job, or of its whole array
    uint32_t shard;
} queued;

typedef struct queue {
    queued *entries;
    size_t count;
} queue;

bool slurm_present(void);

// The user's jobs whose names start with `prefix`. Free `entries` even after a failure.
youden_status queue_read(const char *prefix, queue *found, youden_error *error);
youden_status queue_cancel(uint64_t id, youden_error *error);
// `arguments` starts with "sbatch", includes --parsable, and ends with NULL.
youden_status queue_submit(char *const *arguments, uint64_t *id, youden_error *error);

#endif
