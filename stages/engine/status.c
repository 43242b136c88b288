// A level's state, as callers of the library see it.
#include <inttypes.h>
#include <stdio.h>

#include "stages/engine/shards.h"
#include "storage/failure.h"
#include "storage/lock.h"

const char *youden_level_state_name(youden_level_state state) {
    static const char *const names[] = {"pending", "running", "partial",
                                        "sealed",  "pruned",  "stale"};
    return (size_t)state < sizeof names / sizeof *names ? names[state] : "unknown";
}

static void describe_summary(const youden_job *job, const level_view *view, youden_level *info) {
    const level_summary *summary = &view->summary;
    info->count_only = summary->origin.count_only;
    info->records = summary->records;
    if (!summary->pruned) {
        (void)io_exists(level_path(job, info->level, LEVEL_DATABASE).text, &info->bytes);
    }
    if (!info->count_only) {
        const uint128 digest = summary_digest(summary);
        (void)snprintf(info->digest, sizeof info->digest, "%016" PRIx64 "%016" PRIx64,
                       (uint64_t)(digest >> 64), (uint64_t)digest);
    }
}

youden_status youden_job_level(const youden_job *job, uint32_t level, youden_level *info,
                               youden_error *error) {
    job_view all;
    split found;
    TRY(job_check_level(job, level, error));
    // Asked first, so that a level which is sealed meanwhile shows as that, and not as pending.
    const bool locked = lock_is_held(lock_path(job->dir).text, level);
    TRY(job_survey(job, level, &all, error));
    TRY(split_find(job, level, false, &found, error));
    const level_view *view = &all.level[level];
    *info = (youden_level){.level = level, .state = view->state, .shards = found.shards};
    (void)snprintf(info->name, sizeof info->name, "%s", job->plan.stage[level].name);
    (void)snprintf(info->path, sizeof info->path, "%.60s",
                   strrchr(level_path(job, level, LEVEL_DATABASE).text, '/') + 1);
    if (view->state != YOUDEN_LEVEL_PENDING) {
        describe_summary(job, view, info);
    }
    if (view->state == YOUDEN_LEVEL_SEALED && info->bytes != view->summary.bytes) {
        sealed_level opened; // which words the damage, unless the level has just been replaced
        TRY(sealed_level_open(job, level, &opened, error));
        sealed_level_close(&opened);
    } else if (view->state != YOUDEN_LEVEL_SEALED && locked) {
        info->state = YOUDEN_LEVEL_RUNNING;
    } else if (view->state == YOUDEN_LEVEL_PENDING &&
               (io_exists(work_path(job, level, false).text, NULL) ||
                io_exists(work_path(job, level, true).text, NULL))) {
        info->state = YOUDEN_LEVEL_PARTIAL;
    }
    return YOUDEN_OK;
}
