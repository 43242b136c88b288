#include "tools/slurm/step.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "tools/text/escape.h"

const char *step_name(const step *named, char name[STEP_NAME_SIZE]) {
    if (named->kind == STEP_SHARDS) {
        (void)snprintf(name, STEP_NAME_SIZE, "level-%u-shards-%u", named->level, named->shards);
    } else {
        (void)snprintf(name, STEP_NAME_SIZE, "level-%u-%s", named->level,
                       named->kind == STEP_MERGE ? "merge" : "and-earlier");
    }
    return name;
}

bool step_from_name(const char *name, step *named) {
    const char *digits = name + strcspn(name, "0123456789");
    char *rest = NULL;
    named->level = (uint32_t)strtoul(digits, &rest, 10);
    named->shards = (uint32_t)strtoul(rest + strcspn(rest, "0123456789"), NULL, 10);
    for (named->kind = STEP_LEVELS; named->kind <= STEP_MERGE; named->kind++) {
        char candidate[STEP_NAME_SIZE];
        if (strcmp(step_name(named, candidate), name) == 0) {
            return true;
        }
    }
    return false;
}

void step_print_command(FILE *out, const chain_setting *setting, const step *printed,
                        const char *shard) {
    escape_shell(out, setting->program);
    (void)fputs(printed->kind == STEP_MERGE ? " merge " : " stage ", out);
    escape_shell(out, setting->dir);
    (void)fprintf(out, " %u", printed->level);
    if (printed->kind == STEP_SHARDS) {
        (void)fprintf(out, " --shard \"%s/%u\"", shard, printed->shards);
    }
    const youden_work *work = &setting->work;
    (void)fprintf(out, "%s%s%s%s", printed->kind == STEP_LEVELS ? " --catch-up" : "",
                  work->count_only ? " --count-only" : "", work->prune ? " --prune" : "",
                  work->force && printed->kind != STEP_MERGE ? " --force" : "");
    if (work->scratch) {
        (void)fputs(" --scratch=", out);
        escape_shell(out, work->scratch);
    }
}

static void print_directives(FILE *out, const youden_work *work) {
    (void)fputs("#!/bin/bash\n#SBATCH --nodes=1 --ntasks=1\n"
                "#SBATCH --requeue --signal=B:USR1@60 --open-mode=append\n",
                out);
    if (work->threads > 0) {
        (void)fprintf(out, "#SBATCH --cpus-per-task=%u\n", work->threads);
    }
    if (work->memory > 0) {
        (void)fprintf(out, "#SBATCH --mem=%" PRIu64 "M\n", ((work->memory / 3 * 4) >> 20) + 1);
    }
}

static void print_resources(FILE *out, const youden_work *work) {
    (void)fputs("\nthreads=${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\n", out);
    if (work->memory > 0) {
        (void)fprintf(out, "memory=%" PRIu64 "\n", work->memory);
        return;
    }
    (void)fputs("# Three quarters of the allocation, which leaves room for the page cache.\n"
                "megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * threads))}\n"
                "memory=\n"
                "[ \"$megabytes\" -eq 0 ] || memory=$((megabytes * 3 / 4))M\n",
                out);
}

void step_print_script(FILE *out, const chain_setting *setting, const step *printed) {
    print_directives(out, &setting->work);
    print_resources(out, &setting->work);
    (void)fputs("echo \"$(date '+%F %T') job $SLURM_JOB_ID on $SLURMD_NODENAME:\" \\\n"
                "    \"$threads threads, memory ${memory:-not limited}\"\n\n"
                "# SIGUSR1 comes shortly before the time limit. On either signal the program\n"
                "# writes a checkpoint and stops.\n"
                "trap 'late=yes; kill -USR1 $!' USR1\n"
                "trap 'kill -TERM $!' TERM\n"
                "late=\n",
                out);
    step_print_command(out, setting, printed, "$SLURM_ARRAY_TASK_ID");
    (void)fputs(" \\\n    --threads \"$threads\" ${memory:+--memory \"$memory\"} &\n"
                "# A signal cuts the wait short, so wait until the program has really gone.\n"
                "while kill -0 $! 2>/dev/null; do wait $!; done\n"
                "wait $!\n"
                "status=$?\n",
                out);
    // One task of an array has the array's id for its own, and that would requeue them all.
    const char *self = printed->kind == STEP_SHARDS ? "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
                                                    : "$SLURM_JOB_ID";
    const bool merge = printed->kind == STEP_MERGE;
    (void)fprintf(out,
                  "%sif [ \"$status\" -gt 128 ] && [ \"$late\" ]%s; then\n"
                  "    scontrol requeue \"%s\"\n"
                  "fi\n"
                  "exit \"$status\"\n",
                  merge ? "# A merge on scratch disk may start afresh, so its tries are bounded.\n"
                        : "",
                  merge ? " && [ \"${SLURM_RESTART_COUNT:-0}\" -lt 20 ]" : "", self);
}
