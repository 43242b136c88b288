// Which shards of a level exist, and whether they are all that a merge needs.
#ifndef STAGES_ENGINE_SHARDS_H
#define STAGES_ENGINE_SHARDS_H

#include "stages/engine/ledger.h"

// The split under way: of those that have left folders, the one that has the most of its own.
typedef struct split {
    uint32_t shards; // 0 if there is none
    bool count_only;
} split;

// Where both storing and counting are under way, `count_only` says which to prefer.
youden_status split_find(const youden_job *job, uint32_t level, bool count_only, split *found,
                         youden_error *error);
// The folder of a shard that some process is working on, if there is one.
bool split_running(const youden_job *job, uint32_t level, file_path *folder);

// Opens `inputs` with the batches of a split that is complete. Otherwise it fails, and names each
// shard that is not right.
youden_status shards_gather(const stage_task *task, const merge_point *point, ledger *inputs,
                            youden_error *error);

#endif
