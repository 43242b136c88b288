// The first phase of a stage: threads take chunks in order, and write batches.
#ifndef STAGES_ENGINE_EXTEND_H
#define STAGES_ENGINE_EXTEND_H

#include "stages/engine/ledger.h"

// Does the chunks of `part` that are not in `done`, on at most `threads` threads.
youden_status extend_chunks(const stage_task *task, const ledger *done, shard part,
                            uint32_t threads, youden_error *error);

#endif
