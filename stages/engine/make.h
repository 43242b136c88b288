// The three ways to work on one level. Each resumes what it finds.
#ifndef STAGES_ENGINE_MAKE_H
#define STAGES_ENGINE_MAKE_H

#include "stages/engine/task.h"
#include "storage/lock.h"

// Slot 0 locks a whole run. YOUDEN_BUSY names the holder.
youden_status job_lock(const youden_job *job, uint32_t slot, bool shared, file_lock *lock,
                       youden_error *error);

// The caller holds the level's lock: shared for a shard, and else alone.
youden_status make_whole(const stage_task *task, youden_error *error);
youden_status make_shard(const stage_task *task, shard part, youden_error *error);
youden_status make_from_shards(const stage_task *task, youden_error *error);

#endif
