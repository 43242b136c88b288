#include "stages/engine/survey.h"

#include <stdio.h>

#include "stages/model/random.h"
#include "storage/failure.h"

enum {
    OPEN_ATTEMPTS = 3,
};

level_label level_label_of(const youden_job *job, uint32_t level, bool count_only) {
    level_label label;
    (void)snprintf(label.name, sizeof label.name, "level %u (%s)", level,
                   job->plan.stage[level].name);
    (void)snprintf(label.advice, sizeof label.advice, "; mend it with: youden stage %s %u --redo%s",
                   job->quoted, level, count_only ? " --count-only" : "");
    return label;
}

static youden_status read_summary(const youden_job *job, uint32_t level, const char *suffix,
                                  level_summary *summary, byte_buffer *pieces,
                                  youden_error *error) {
    const file_path path = level_path(job, level, suffix);
    youden_status status = summary_read(path.text, summary, pieces, error);
    if (status == YOUDEN_OK) {
        level_origin expected = summary->origin;
        expected.job = job->id;
        expected.nauty = job->nauty;
        expected.level = level;
        const char *difference = origin_difference(&expected, &summary->origin);
        if (difference != NULL) {
            status = FAIL(error, YOUDEN_DAMAGED, "%s is %s", path.text, difference);
        }
    }
    if (status == YOUDEN_DAMAGED && error != NULL) {
        const level_label label = level_label_of(job, level, false);
        error_write(error, status, "%s is damaged: %s%s", label.name, error->message, label.advice);
    }
    return status;
}

static youden_status open_file(const youden_job *job, uint32_t level, const char *suffix,
                               level_file **out, youden_error *error) {
    level_summary summary;
    byte_buffer pieces = {0};
    youden_status status = read_summary(job, level, suffix, &summary, &pieces, error);
    if (status == YOUDEN_OK) {
        const level_label label = level_label_of(job, level, summary.origin.count_only);
        status = level_open(level_path(job, level, LEVEL_DATABASE).text, &summary, &pieces, &label,
                            out, error);
    }
    buffer_free(&pieces);
    return status;
}

// A level is sealed at the moment when its file takes its name. From then until the summary takes
// its own, the draft is the summary; before then, the draft does not fit the file.
static youden_status view_level(const youden_job *job, uint32_t level, level_view *view,
                                youden_error *error) {
    *view = (level_view){.state = YOUDEN_LEVEL_PENDING};
    level_file *file = NULL;
    if (open_file(job, level, LEVEL_DRAFT, &file, NULL) == YOUDEN_OK) {
        *view = (level_view){YOUDEN_LEVEL_SEALED, true, true, *level_summary_of(file)};
        level_close(file);
        return YOUDEN_OK;
    }
    const youden_status status =
        read_summary(job, level, LEVEL_SUMMARY, &view->summary, NULL, error);
    if (status != YOUDEN_OK) {
        view->summary = (level_summary){0};
        return status == YOUDEN_NO ? YOUDEN_OK : status;
    }
    view->known = true;
    if (view->summary.pruned) {
        view->state = YOUDEN_LEVEL_PRUNED;
    } else if (io_exists(level_path(job, level, LEVEL_DATABASE).text, NULL)) {
        view->state = YOUDEN_LEVEL_SEALED;
    }
    return YOUDEN_OK;
}

level_origin origin_now(const youden_job *job, const job_view *view, uint32_t level) {
    level_origin origin = {.job = job->id, .nauty = job->nauty, .level = level};
    for (uint32_t before = 1; before < level; before++) {
        const uint64_t digest = (uint64_t)summary_digest(&view->level[before].summary);
        if (before == job->plan.stage[level].input) {
            origin.input = digest;
        }
        if (level_is_kept(&job->plan, before)) {
            origin.kept = scramble(origin.kept + digest);
        }
    }
    return origin;
}

// A level without a summary says nothing against those that were made from it.
static bool is_stale(const youden_job *job, const job_view *view, uint32_t level) {
    const uint32_t input = job->plan.stage[level].input;
    bool all_kept_known = true;
    for (uint32_t before = 1; before < level; before++) {
        const bool kept = level_is_kept(&job->plan, before);
        if ((kept || before == input) && view->level[before].state == YOUDEN_LEVEL_STALE) {
            return true;
        }
        all_kept_known = all_kept_known && (!kept || view->level[before].known);
    }
    const level_origin now = origin_now(job, view, level);
    const level_origin *then = &view->level[level].summary.origin;
    return (view->level[input].known && now.input != then->input) ||
           (all_kept_known && now.kept != then->kept);
}

youden_status job_survey(const youden_job *job, uint32_t last, job_view *view,
                         youden_error *error) {
    youden_status status = YOUDEN_OK;
    memset(view, 0, sizeof *view);
    for (uint32_t level = 1; level <= last; level++) {
        status = view_level(job, level, &view->level[level], level == last ? error : NULL);
        if (view->level[level].known && is_stale(job, view, level)) {
            view->level[level].state = YOUDEN_LEVEL_STALE;
        }
    }
    return status;
}

youden_status level_require_sealed(const youden_job *job, uint32_t level, const level_view *view,
                                   youden_error *error) {
    if (view->state == YOUDEN_LEVEL_SEALED) {
        return YOUDEN_OK;
    }
    const char *why = view->known ? "has lost its file" : "is not made yet";
    if (view->state != YOUDEN_LEVEL_PENDING) {
        why = view->state == YOUDEN_LEVEL_PRUNED
                  ? "was pruned"
                  : "is stale: a level that it came from has changed";
    }
    const level_label label = level_label_of(job, level, false);
    if (view->known && view->state != YOUDEN_LEVEL_STALE) {
        return FAIL(error, YOUDEN_NO, "%s %s; make it again with: youden stage %s %u", label.name,
                    why, job->quoted, level);
    }
    if (level > job->plan.levels) {
        return FAIL(error, YOUDEN_NO, "%s %s; make it with: youden analyse %s", label.name, why,
                    job->quoted);
    }
    const youden_parameters *with = &job->parameters;
    const bool count = with->method == YOUDEN_METHOD_COUNT;
    return FAIL(error, YOUDEN_NO,
                "%s %s; make it with: youden %s %u %u --family %s%s%s%s%s --dir %s", label.name,
                why, count ? "count" : "run", with->n, with->k, youden_family_name(with->family),
                with->method == YOUDEN_METHOD_COLUMNS ? " --method columns" : "",
                with->exhaustive ? " --exhaustive" : "", with->every_level ? " --every-level" : "",
                with->one_design ? " --blocks FILE" : "", job->quoted);
}

static youden_status open_sealed_file(const youden_job *job, uint32_t level, level_file **out,
                                      youden_error *error) {
    job_view view;
    TRY(job_survey(job, level, &view, error));
    TRY(level_require_sealed(job, level, &view.level[level], error));
    return open_file(job, level, view.level[level].draft ? LEVEL_DRAFT : LEVEL_SUMMARY, out, error);
}

youden_status sealed_level_open(const youden_job *job, uint32_t level, sealed_level *out,
                                youden_error *error) {
    *out = (sealed_level){0};
    TRY(job_check_level(job, level, error));
    // A writer that seals the level anew can come between our reading of its two files.
    youden_status status = YOUDEN_NO;
    for (int i = 0; i < OPEN_ATTEMPTS && (status == YOUDEN_NO || status == YOUDEN_DAMAGED); i++) {
        status = open_sealed_file(job, level, &out->file, error);
    }
    const stage_plan *plan = &job->plan.stage[level];
    status = status != YOUDEN_OK ? status : plan->open(job, plan, &out->kind, error);
    if (status != YOUDEN_OK) {
        out->kind = NULL;
        sealed_level_close(out);
    }
    return status;
}

void sealed_level_close(sealed_level *level) {
    if (level->kind != NULL) {
        level->kind->close(level->kind);
    }
    level_close(level->file);
    *level = (sealed_level){0};
}

youden_status level_check_as(level_file *file, const stage *kind, watcher *watch,
                             youden_error *error) {
    const size_t key_size[LEVEL_TABLES] = {kind->records->key_size,
                                           kind->totals != NULL ? kind->totals->key_size : 0};
    return level_check(file, key_size, watch, error);
}
