// Merges ready blocks in the background while later chunks are still being extended.
//
// The merge has one thread and waits for the disk, so on its own it would leave the cores idle.
// And a run that is merged within seconds is deleted before it ever reaches the disk.
#ifndef STAGES_ENGINE_AHEAD_H
#define STAGES_ENGINE_AHEAD_H

#include "stages/engine/merge.h"

typedef struct ahead {
    const stage_task *task;
    merge_site *site; // the thread's own until ahead_end
    bool started;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t wake;
    bool ending;
    youden_status status;
    youden_error error;
} ahead;

// It cannot fail: without the thread, all is left to the merge at the end.
void ahead_start(ahead *self, const stage_task *task, merge_site *site);
// Gives `status` if that is a failure, and else the thread's own.
youden_status ahead_end(ahead *self, youden_status status, youden_error *error);

#endif
