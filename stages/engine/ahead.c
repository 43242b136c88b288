#include "stages/engine/ahead.h"

#include <time.h>

#include "storage/failure.h"

enum {
    LEAST_CHUNKS = 4,
    PAUSE_PER_READING = 20, // a long ledger is read less often
    NANOSECONDS = 1000000000,
};

// Blocks ascend from chunk to chunk. So if a batch and every chunk before its last are done, no
// block can still come below its last key. Gives NULL while that is too little to be worth a sync.
static const uint8_t *settled_key(const ledger *done) {
    uint64_t first_open = 0;
    while (first_open < done->chunks && ledger_has(done, first_open)) {
        first_open++;
    }
    const byte_buffer *limit = NULL;
    uint64_t bytes = 0;
    for (size_t i = 0; i < done->count; i++) {
        const batch *which = &done->batches[i];
        const byte_buffer *key = &which->lane[LANE_BLOCKS].last_key;
        if (which->last_chunk < first_open && checkpoint_needs(done->point, which, LANE_BLOCKS)) {
            bytes += lane_bytes(&which->lane[LANE_BLOCKS]);
            limit = limit == NULL || memcmp(key->data, limit->data, key->size) > 0 ? key : limit;
        }
    }
    return limit != NULL && bytes >= done->task->job->tuning.least_commit_bytes ? limit->data
                                                                                : NULL;
}

// YOUDEN_END once there are loose records, whose order is known only when all chunks are done.
static youden_status merge_settled(ahead *self, ledger *done, double *reading_seconds) {
    const double started = clock_seconds();
    TRY(ledger_open(done, self->task, &self->site->point, self->task->chunks, &self->error));
    TRY(ledger_read_all(done, false, &self->error));
    *reading_seconds = clock_seconds() - started;
    if (ledger_has_loose_records(done)) {
        return YOUDEN_END;
    }
    const uint8_t *limit = settled_key(done);
    return limit == NULL ? YOUDEN_OK
                         : merge_up_to(self->task, self->site, done, limit, &self->error);
}

// False once the thread is to end.
static bool pause_for(ahead *self, double seconds) {
    struct timespec until = {0};
    (void)clock_gettime(CLOCK_REALTIME, &until);
    const int64_t nanoseconds = until.tv_nsec + (int64_t)(seconds * NANOSECONDS);
    until.tv_sec += nanoseconds / NANOSECONDS;
    until.tv_nsec = nanoseconds % NANOSECONDS;
    (void)pthread_mutex_lock(&self->mutex);
    if (!self->ending) {
        (void)pthread_cond_timedwait(&self->wake, &self->mutex, &until);
    }
    const bool ending = self->ending;
    (void)pthread_mutex_unlock(&self->mutex);
    return !ending;
}

static void *keep_merging(void *argument) {
    ahead *self = argument;
    const double pause = self->task->job->tuning.ahead_seconds;
    double reading = 0;
    // A short reading may only seem long, on a busy machine.
    while (self->status == YOUDEN_OK &&
           pause_for(self, pause + (reading > 0.05 ? PAUSE_PER_READING * reading : 0))) {
        ledger done = {0};
        self->status = merge_settled(self, &done, &reading);
        ledger_close(&done);
    }
    return NULL;
}

void ahead_start(ahead *self, const stage_task *task, merge_site *site) {
    *self = (ahead){.task = task,
                    .site = site,
                    .mutex = PTHREAD_MUTEX_INITIALIZER,
                    .wake = PTHREAD_COND_INITIALIZER};
    self->started = site != NULL && task->chunks >= LEAST_CHUNKS && !task->origin.count_only &&
                    pthread_create(&self->thread, NULL, keep_merging, self) == 0;
}

youden_status ahead_end(ahead *self, youden_status status, youden_error *error) {
    if (self->started) {
        (void)pthread_mutex_lock(&self->mutex);
        self->ending = true;
        (void)pthread_cond_signal(&self->wake);
        (void)pthread_mutex_unlock(&self->mutex);
        (void)pthread_join(self->thread, NULL);
    }
    if (self->status == YOUDEN_OK || self->status == YOUDEN_END ||
        (status != YOUDEN_OK && status != YOUDEN_NO_MEMORY)) {
        return status;
    }
    if (self->status == YOUDEN_IO || self->status == YOUDEN_STOPPED) {
        return FAIL(error, self->status, "%s", self->error.message);
    }
    // The merge at the end may have the memory, and knows how to clear damage. It goes on from the
    // last point that was saved.
    TRY(merge_site_open(self->task, self->site, error));
    return status;
}
