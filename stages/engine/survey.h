// The state of a job's levels, as their summaries give it.
#ifndef STAGES_ENGINE_SURVEY_H
#define STAGES_ENGINE_SURVEY_H

#include "stages/engine/job.h"
#include "storage/level_file.h"

typedef struct level_view {
    youden_level_state state; // pending, sealed, pruned or stale
    bool known;               // it has a summary; if it is pending too, its file is missing
    bool draft;               // it is sealed, but its summary has yet to be renamed
    level_summary summary;
} level_view;

typedef struct job_view {
    level_view level[MAX_STAGES + 1];
} job_view;

// Fills in levels 1 to `last`. Only damage to the summary of `last` is a failure: an earlier level
// whose summary cannot be read counts as pending.
youden_status job_survey(const youden_job *job, uint32_t last, job_view *view, youden_error *error);

// What `level` would be made from, given the levels before it.
level_origin origin_now(const youden_job *job, const job_view *view, uint32_t level);
// How messages name the level, and the command that mends it.
level_label level_label_of(const youden_job *job, uint32_t level, bool count_only);
// YOUDEN_NO, with what to run, unless the level is sealed.
youden_status level_require_sealed(const youden_job *job, uint32_t level, const level_view *view,
                                   youden_error *error);

static inline const codec *table_codec(const stage *kind, level_table table) {
    return table == TABLE_RECORDS ? kind->records : kind->totals;
}

// level_check with the key sizes of `kind`.
youden_status level_check_as(level_file *file, const stage *kind, watcher *watch,
                             youden_error *error);

#endif
