// One attempt at making one level: what its phases share.
#ifndef STAGES_ENGINE_TASK_H
#define STAGES_ENGINE_TASK_H

#include "stages/engine/resources.h"
#include "stages/engine/survey.h"

// A watcher that gives YOUDEN_STOPPED once the caller asks for that.
typedef struct stop_watcher {
    watcher base;
    const youden_work *work;
} stop_watcher;

stop_watcher stop_watcher_of(const youden_work *work);

typedef struct stage_task {
    const youden_job *job;
    const youden_work *work; // settled
    const stage_plan *plan;
    stage *kind;
    level_origin origin;
    uint64_t input_records;
    chunking cut;
    uint64_t chunks;
    file_path folder; // of its unfinished work
    stop_watcher stop;
    watcher *guard; // asked between chunks, by one thread at a time; may be NULL
} stage_task;

// The levels that it reads must be sealed in `view`. It makes no file.
youden_status task_open(stage_task *task, const youden_job *job, const job_view *view,
                        uint32_t level, bool count_only, const youden_work *work,
                        youden_error *error);
void task_close(stage_task *task);

void work_report(const youden_work *work, const stage_plan *plan, const char *phase, uint64_t done,
                 uint64_t total, uint64_t records);

// Shard `index` of `of`. With `of` 0 it is the whole stage.
typedef struct shard {
    uint32_t index;
    uint32_t of;
} shard;

// The shard's chunk number `turn`. They ascend, and may pass the last chunk of the stage.
uint64_t shard_chunk(shard part, uint64_t turn);
uint64_t shard_chunks(shard part, uint64_t chunks);
file_path shard_folder(const char *work_folder, shard part);
// False unless `name` is the last part of some shard_folder.
bool shard_named(const char *name, shard *part);

#endif
