// One Slurm job in the chain that finishes a job.
#ifndef TOOLS_SLURM_STEP_H
#define TOOLS_SLURM_STEP_H

#include <stdio.h>

#include "youden/job.h"

enum {
    STEP_NAME_SIZE = 48,
};

typedef enum step_kind {
    STEP_LEVELS, // every level up to `level`, in one task
    STEP_SHARDS, // an array with a task for each shard of `level`
    STEP_MERGE,
} step_kind;

typedef struct step {
    step_kind kind;
    uint32_t level;
    uint32_t shards; // of STEP_SHARDS
} step;

// What all the steps share. The paths are absolute.
typedef struct chain_setting {
    const char *program;
    const char *dir;
    const char *folder; // for scripts and logs
    const char *prefix; // of the Slurm jobs' names; it differs from one directory to the next
    youden_work work;   // threads and memory of 0 follow the allocation
    char *const *sbatch_options;
    int sbatch_option_count;
} chain_setting;

// "level-14-shards-16". Slurm's queue is the only record of what was submitted, so the name says
// all there is to know about a step.
const char *step_name(const step *named, char name[STEP_NAME_SIZE]);
bool step_from_name(const char *name, step *named);

// The step's command, without threads and memory. `shard` is shell text, for STEP_SHARDS.
void step_print_command(FILE *out, const chain_setting *setting, const step *printed,
                        const char *shard);
void step_print_script(FILE *out, const chain_setting *setting, const step *printed);

#endif
