#include "stages/engine/make.h"

#include <stdio.h>

#include "stages/engine/ahead.h"
#include "stages/engine/extend.h"
#include "stages/engine/merge.h"
#include "stages/engine/shards.h"
#include "storage/failure.h"

enum {
    MOST_ATTEMPTS = 4, // damage that keeps coming back is the disk's
};

static youden_status in_use(const char *what, const youden_job *job, youden_error *error) {
    if (error != NULL) {
        error_write(error, YOUDEN_BUSY, "%s%s is locked by %s; wait for that to end, or stop it",
                    what, job->dir, error->message);
    }
    return YOUDEN_BUSY;
}

youden_status job_lock(const youden_job *job, uint32_t slot, bool shared, file_lock *lock,
                       youden_error *error) {
    const youden_status status = lock_take(lock, lock_path(job->dir).text, slot, shared, error);
    if (status != YOUDEN_BUSY) {
        return status;
    }
    // Shards share the slot, so the name in it may be that of one that has ended.
    file_path folder;
    if (slot > 0 && !shared && split_running(job, slot, &folder)) {
        lock_name_holder(lock_path(folder.text).text, 0, error);
    }
    char what[32] = "";
    if (slot > 0) {
        (void)snprintf(what, sizeof what, "level %u of ", slot);
    }
    return in_use(what, job, error);
}

static youden_status read_own(const stage_task *task, const merge_point *point, shard part,
                              ledger *done, youden_error *error) {
    ledger_close(done);
    TRY(ledger_open(done, task, point, task->chunks, error));
    return part.of == 0 ? ledger_read_all(done, true, error)
                        : ledger_read(done, shard_folder(task->folder.text, part).text, part, true,
                                      NULL, error);
}

// Where the threads' tables do not fit the budget together, fewer threads' may.
// Blocks are merged into `early` meanwhile, unless that is NULL.
static youden_status extend_rest(const stage_task *task, const merge_point *point, shard part,
                                 merge_site *early, ledger *done, youden_error *error) {
    uint64_t threads = task->work->threads;
    youden_status status;
    do {
        TRY(read_own(task, point, part, done, error));
        const uint64_t left = shard_chunks(part, task->chunks) - done->done_count;
        threads = threads < left ? threads : left;
        ahead merging;
        ahead_start(&merging, task, left > 0 ? early : NULL);
        status =
            ahead_end(&merging, extend_chunks(task, done, part, (uint32_t)threads, error), error);
        threads /= 2;
    } while (status == YOUDEN_NO_MEMORY && threads > 0);
    return status;
}

static youden_status attempt(const stage_task *task, bool extend, bool first, bool *again,
                             youden_error *error) {
    merge_site site;
    ledger inputs = {0};
    *again = false;
    youden_status status = merge_site_open(task, &site, error);
    if (status == YOUDEN_OK && extend) {
        status = extend_rest(task, &site.point, (shard){0}, first ? &site : NULL, &inputs, error);
        status =
            status != YOUDEN_OK ? status : read_own(task, &site.point, (shard){0}, &inputs, error);
    } else if (status == YOUDEN_OK) {
        status = shards_gather(task, &site.point, &inputs, error);
    }
    status = status != YOUDEN_OK ? status : merge_and_seal(task, &site, &inputs, again, error);
    ledger_close(&inputs);
    return status;
}

static youden_status make(const stage_task *task, bool extend, youden_error *error) {
    youden_status status = YOUDEN_OK;
    bool again = true;
    for (int i = 0; again && i < MOST_ATTEMPTS; i++) {
        status = attempt(task, extend, i == 0, &again, error);
    }
    return status;
}

youden_status make_whole(const stage_task *task, youden_error *error) {
    return make(task, true, error);
}

youden_status make_from_shards(const stage_task *task, youden_error *error) {
    return make(task, false, error);
}

// A shard is run again in order to mend it, so it reads what it wrote before.
static youden_status work_on_shard(const stage_task *task, shard part, ledger *done,
                                   youden_error *error) {
    merge_point point;
    size_t spoilt;
    TRY(checkpoint_load(task, merge_folder(task).text, &point, error));
    TRY(read_own(task, &point, part, done, error));
    TRY(ledger_check_runs(done, &spoilt, error));
    TRY(extend_rest(task, &point, part, NULL, done, error));
    return io_sync(task->folder.text, error);
}

youden_status make_shard(const stage_task *task, shard part, youden_error *error) {
    const file_path folder = shard_folder(task->folder.text, part);
    TRY(io_make_folder(folder.text, error));
    file_lock lock;
    youden_status status = lock_take(&lock, lock_path(folder.text).text, 0, false, error);
    if (status == YOUDEN_BUSY) {
        char what[64];
        (void)snprintf(what, sizeof what, "shard %u/%u of level %u of ", part.index, part.of,
                       task->plan->level);
        return in_use(what, task->job, error);
    }
    TRY(status);
    ledger done = {0};
    status = work_on_shard(task, part, &done, error);
    ledger_close(&done);
    lock_release(&lock);
    return status;
}
