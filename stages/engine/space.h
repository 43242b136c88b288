// Refuses a job that cannot fit the disk, as soon as an estimate can tell.
#ifndef STAGES_ENGINE_SPACE_H
#define STAGES_ENGINE_SPACE_H

#include "stages/engine/task.h"

// Its poll estimates when that is due: at once if the designs are known, and before then at
// growing intervals, since each early estimate costs a search for designs.
typedef struct space_guard {
    watcher base;
    const youden_job *job;
    const youden_work *work;
    double interval;
    double due;
    bool designs_known;
} space_guard;

// For a call that makes levels up to `last`.
space_guard space_guard_of(const youden_job *job, const youden_work *work, uint32_t last);
// Before each level is made.
youden_status space_guard_enter(space_guard *self, uint32_t level, youden_error *error);

#endif
