// The steps that a job still needs, and three ways to hand them over.
#ifndef TOOLS_SLURM_CHAIN_H
#define TOOLS_SLURM_CHAIN_H

#include "tools/slurm/queue.h"

typedef struct chain_request {
    uint32_t shards;
    uint32_t shard_from; // the first level to split; 0 to choose
    uint32_t last;       // the last stage to make
    bool count_only;
} chain_request;

typedef struct chain_link {
    step step;
    char *tasks; // the shards to run, as "0-3,7"; NULL unless it is STEP_SHARDS
    bool needed; // false where the queue already holds all of it, or all its shards are done
} chain_link;

typedef struct chain {
    chain_link *links;
    size_t count;
    // The jobs queued for the links before this one are sound. Later ones wait for a job that has
    // failed, or not for one that is about to be added, and must be replaced.
    size_t sound;
} chain;

// Release the chain even after a failure. Read the queue before the job, so that a task that ends
// in between is seen in one or the other.
youden_status chain_plan(const youden_job *job, const chain_request *request, const queue *waiting,
                         chain *planned, youden_error *error);
void chain_free(chain *planned);

bool same_step(const step *a, const step *b);

youden_status chain_submit(const chain_setting *setting, const chain *planned, const queue *waiting,
                           bool json, youden_error *error);
// A shell script that does what chain_submit would do with an empty queue.
youden_status chain_print(const chain_setting *setting, const chain *planned, youden_error *error);
// A shell script that runs the steps with no scheduler.
void chain_print_by_hand(const chain_setting *setting, const chain *planned);

#endif
