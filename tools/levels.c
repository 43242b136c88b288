#include "tools/levels.h"

#include "tools/problem.h"
#include "tools/progress.h"

figure job_title(const youden_parameters *parameters) {
    static const char *const names[] = {"Youden", "near Youden", "triple-intersection", "Latin"};
    figure title;
    (void)snprintf(title.text, sizeof title.text, "%u x %u %s rectangles%s", parameters->k,
                   parameters->n, names[parameters->family],
                   parameters->one_design ? " of one given design" : "");
    return title;
}

json_t *json_parameters(const youden_parameters *parameters) {
    return json_pack("{sIsIssssso*so*so*}", "n", (json_int_t)parameters->n, "k",
                     (json_int_t)parameters->k, "family", youden_family_name(parameters->family),
                     "method", youden_method_name(parameters->method), "exhaustive",
                     parameters->exhaustive ? json_true() : NULL, "every_level",
                     parameters->every_level ? json_true() : NULL, "one_design",
                     parameters->one_design ? json_true() : NULL);
}

bool level_has_totals(const youden_level *level) {
    return level->state == YOUDEN_LEVEL_SEALED || level->state == YOUDEN_LEVEL_PRUNED;
}

static youden_status append_shards(const youden_job *job, const youden_level *level, json_t *shards,
                                   youden_error *error) {
    for (uint32_t shard = 0; shard < level->shards; shard++) {
        youden_level_state state = YOUDEN_LEVEL_PENDING;
        PASS(youden_job_shard(job, level->level, shard, &state, error));
        if (json_array_append_new(shards, json_pack("{sIss}", "shard", (json_int_t)shard, "state",
                                                    youden_level_state_name(state)))) {
            return NO_MEMORY(error);
        }
    }
    return YOUDEN_OK;
}

static youden_status describe_level(const youden_job *job, uint32_t number, json_t *entry,
                                    youden_error *error) {
    youden_level level;
    PASS(youden_job_level(job, number, &level, error));
    PASS(json_extend(entry,
                     json_pack("{sIsssssIsIss?ssso*}", "level", (json_int_t)number, "name",
                               level.name, "state", youden_level_state_name(level.state), "records",
                               (json_int_t)level.records, "bytes", (json_int_t)level.bytes,
                               "digest", level.digest[0] ? level.digest : NULL, "path", level.path,
                               "count_only", level.count_only ? json_true() : NULL),
                     error));
    if (level.shards == 0) {
        return YOUDEN_OK;
    }
    PASS(json_extend(entry, json_pack("{s[]}", "shards"), error));
    return append_shards(job, &level, json_object_get(entry, "shards"), error);
}

static youden_status print_shards(const youden_job *job, const youden_level *level,
                                  youden_error *error) {
    uint32_t first = 0;
    youden_level_state run = YOUDEN_LEVEL_PENDING;
    for (uint32_t shard = 0; shard <= level->shards; shard++) {
        youden_level_state state = run;
        if (shard < level->shards) {
            PASS(youden_job_shard(job, level->level, shard, &state, error));
        }
        if (shard > 0 && (state != run || shard == level->shards)) {
            printf("%7sshard %u", "", first);
            if (shard - 1 > first) {
                printf(" to %u", shard - 1);
            }
            printf(" of %u: %s\n", level->shards, youden_level_state_name(run));
            first = shard;
        }
        run = state;
    }
    return YOUDEN_OK;
}

static youden_status print_rows(const youden_job *job, uint32_t first, uint32_t last,
                                youden_error *error) {
    printf("level  %-20s %-8s %15s %9s  %s\n", "name", "state", "records", "size", "digest");
    for (uint32_t number = first; number <= last; number++) {
        youden_level level;
        PASS(youden_job_level(job, number, &level, error));
        printf("%5u  %-20s ", number, level.name);
        const char *state = youden_level_state_name(level.state);
        if (level_has_totals(&level)) {
            printf("%-8s %15s %9s  %.12s\n", state, grouped(level.records).text,
                   size_figure((double)level.bytes).text,
                   level.count_only ? "only counted" : level.digest);
        } else {
            puts(state);
        }
        PASS(print_shards(job, &level, error));
    }
    return YOUDEN_OK;
}

// Prints and releases a document that was filled with the outcome `status`.
static youden_status print_filled(json_t *document, youden_status status, youden_error *error) {
    if (status != YOUDEN_OK) {
        json_decref(document);
        return status;
    }
    return print_json(document, error);
}

youden_status print_level(const youden_job *job, uint32_t level, bool json, youden_error *error) {
    progress_clear();
    if (!json) {
        return print_rows(job, level, level, error);
    }
    json_t *document = json_parameters(youden_job_parameters(job));
    return print_filled(document, describe_level(job, level, document, error), error);
}

static json_t *json_estimate(const youden_estimate *estimate) {
    if (!estimate->known) {
        return json_null();
    }
    return json_pack("{sfsfsfsfsb}", "classes", estimate->classes, "standard_error",
                     estimate->error, "bytes", estimate->bytes, "core_seconds",
                     estimate->core_seconds, "lower_bound", estimate->lower_bound);
}

static youden_status describe_job(const youden_job *job, const char *dir, bool complete,
                                  const youden_estimate *estimate, json_t *document,
                                  youden_error *error) {
    PASS(json_extend(document,
                     json_pack("{so?sbs[]s[]so*}", "dir", json_string(dir), "complete", complete,
                               "levels", "analysis", "estimate",
                               estimate ? json_estimate(estimate) : NULL),
                     error));
    for (uint32_t level = 1; level <= youden_job_stages(job); level++) {
        json_t *entry = json_object();
        const char *list = level <= youden_job_levels(job) ? "levels" : "analysis";
        if (json_array_append_new(json_object_get(document, list), entry)) {
            return NO_MEMORY(error);
        }
        PASS(describe_level(job, level, entry, error));
    }
    return YOUDEN_OK;
}

static void print_estimate(const youden_estimate *estimate) {
    if (!estimate->known) {
        printf("\nNo estimate yet: the sample met no design.\n");
        return;
    }
    printf("\nEstimate from a sample%s:\n",
           estimate->lower_bound ? " of the designs seen so far, so a lower bound" : "");
    printf("  classes    %.3g (standard error %.2g)\n", estimate->classes, estimate->error);
    printf("  on disk    %s\n", size_figure(estimate->bytes).text);
    printf("  core time  %s\n", duration_figure(estimate->core_seconds).text);
}

youden_status print_levels(const youden_job *job, const char *dir, const youden_estimate *estimate,
                           bool json, youden_error *error) {
    progress_clear();
    const youden_parameters *parameters = youden_job_parameters(job);
    const uint32_t levels = youden_job_levels(job);
    youden_level last;
    PASS(youden_job_level(job, levels, &last, error));
    const bool complete = last.state == YOUDEN_LEVEL_SEALED;
    if (json) {
        json_t *document = json_parameters(parameters);
        return print_filled(document, describe_job(job, dir, complete, estimate, document, error),
                            error);
    }
    printf("%s: %s by the %s method, %s\n\n", dir, job_title(parameters).text,
           youden_method_name(parameters->method), complete ? "complete" : "not complete");
    PASS(print_rows(job, 1, levels, error));
    if (complete && youden_job_stages(job) > levels) {
        printf("\nAnalysis:\n");
        PASS(print_rows(job, levels + 1, youden_job_stages(job), error));
    }
    if (estimate) {
        print_estimate(estimate);
    }
    return YOUDEN_OK;
}
