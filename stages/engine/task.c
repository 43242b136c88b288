#include "stages/engine/task.h"

#include <stdio.h>
#include <stdlib.h>

#include "stages/model/random.h"
#include "storage/failure.h"

#define MOST_CHUNKS (UINT64_C(1) << 36)

static youden_status poll_stop(watcher *self, youden_error *error) {
    if (work_stopped(((stop_watcher *)self)->work)) {
        return FAIL(error, YOUDEN_STOPPED, "stopped; finished work is kept");
    }
    return YOUDEN_OK;
}

stop_watcher stop_watcher_of(const youden_work *work) {
    return (stop_watcher){{poll_stop}, work};
}

static youden_status cut_input(stage_task *task, youden_error *error) {
    task->cut = task->kind->cut(task->kind, task->input_records);
    task->cut.records = task->cut.records > 0 ? task->cut.records : 1;
    task->cut.parts = task->cut.parts > 0 ? task->cut.parts : 1;
    const uint64_t groups =
        task->input_records / task->cut.records + (task->input_records % task->cut.records != 0);
    if (groups > MOST_CHUNKS / task->cut.parts) {
        return FAIL(error, YOUDEN_INVALID, "level %u is far more work than any machine can finish",
                    task->plan->level);
    }
    task->chunks = groups * task->cut.parts;
    return YOUDEN_OK;
}

youden_status task_open(stage_task *task, const youden_job *job, const job_view *view,
                        uint32_t level, bool count_only, const youden_work *work,
                        youden_error *error) {
    const stage_plan *plan = &job->plan.stage[level];
    *task = (stage_task){.job = job,
                         .work = work,
                         .plan = plan,
                         .origin = origin_now(job, view, level),
                         .input_records =
                             plan->input == 0 ? 1 : view->level[plan->input].summary.records,
                         .folder = work_path(job, level, count_only),
                         .stop = stop_watcher_of(work)};
    task->origin.count_only = count_only;
    stage *kind = NULL;
    TRY(plan->open(job, plan, &kind, error));
    task->kind = kind;
    const youden_status status = cut_input(task, error);
    if (status != YOUDEN_OK) {
        task_close(task);
    }
    return status;
}

void task_close(stage_task *task) {
    if (task->kind != NULL) {
        task->kind->close(task->kind);
        task->kind = NULL;
    }
}

void work_report(const youden_work *work, const stage_plan *plan, const char *phase, uint64_t done,
                 uint64_t total, uint64_t records) {
    if (work->progress != NULL) {
        const youden_progress progress = {plan->level, plan->name, phase, done, total, records};
        work->progress(&progress, work->user);
    }
}

// Each round of chunks is dealt one to a shard. The deal starts at a different shard each round, so
// that a pattern in the chunks' costs cannot fall to one shard.
uint64_t shard_chunk(shard part, uint64_t turn) {
    return part.of == 0 ? turn : turn * part.of + (part.index + scramble(turn) % part.of) % part.of;
}

uint64_t shard_chunks(shard part, uint64_t chunks) {
    const uint64_t rounds = part.of == 0 ? chunks : chunks / part.of;
    return rounds + (shard_chunk(part, rounds) < chunks);
}

file_path shard_folder(const char *work_folder, shard part) {
    return part.of == 0 ? path_in(work_folder, "whole")
                        : path_in(work_folder, "shard-%u-of-%u", part.index, part.of);
}

bool shard_named(const char *name, shard *part) {
    *part = (shard){0};
    const char *first = strchr(name, '-');
    if (first != NULL) {
        part->index = (uint32_t)strtoul(first + 1, NULL, 10);
        part->of = (uint32_t)strtoul(strrchr(name, '-') + 1, NULL, 10);
    }
    return (part->of == 0 || part->index < part->of) && part->of <= MOST_SHARDS &&
           strcmp(shard_folder("", *part).text + 1, name) == 0;
}
