#include "tools/slurm/chain.h"

#include <stdlib.h>

#include "tools/output.h"
#include "tools/problem.h"

enum {
    SMALL_INPUT = 100000, // records
    SMALL_COLUMN_LEVELS = 3,
    SMALL_ROW_LEVELS = 2,
};

bool same_step(const step *a, const step *b) {
    return a->kind == b->kind && a->level == b->level && a->shards == b->shards;
}

// Every level before this one is sealed, or is no longer needed.
static youden_status first_missing(const youden_job *job, const chain_request *request,
                                   uint32_t *first, youden_error *error) {
    const uint32_t levels = youden_job_levels(job);
    for (*first = (request->last < levels ? request->last : levels) + 1; *first > 1; --*first) {
        youden_level before;
        PASS(youden_job_level(job, *first - 1, &before, error));
        if (before.state == YOUDEN_LEVEL_SEALED && (request->count_only || !before.count_only)) {
            break;
        }
    }
    return YOUDEN_OK;
}

// Sizes are not known ahead, but the designs and their first rows are few beside the rest, and so
// are the first few ordered columns.
static uint32_t usual_shard_from(const youden_job *job) {
    const youden_parameters *parameters = youden_job_parameters(job);
    uint32_t small = parameters->one_design ? 1 : parameters->n; // the level of designs
    if (parameters->method == YOUDEN_METHOD_COLUMNS) {
        small = SMALL_COLUMN_LEVELS;
    } else if (parameters->method == YOUDEN_METHOD_DESIGNS) {
        small += SMALL_ROW_LEVELS;
    }
    return small < youden_job_levels(job) ? small + 1 : youden_job_levels(job);
}

// What is queued or under way keeps its shape, whatever this call asks for.
static youden_status choose_shard_from(const youden_job *job, const chain_request *request,
                                       const queue *waiting, uint32_t first, uint32_t *shard_from,
                                       youden_error *error) {
    *shard_from = request->shard_from ? request->shard_from : usual_shard_from(job);
    if (!request->shard_from && first > 1) {
        youden_level input;
        PASS(youden_job_level(job, first - 1, &input, error));
        *shard_from = input.records > SMALL_INPUT ? first : *shard_from;
    }
    const uint32_t levels = youden_job_levels(job);
    const uint32_t end = (request->last < levels ? request->last : levels) + 1;
    *shard_from = *shard_from < end ? *shard_from : end;
    for (uint32_t number = first; number < *shard_from; number++) {
        youden_level level;
        PASS(youden_job_level(job, number, &level, error));
        *shard_from = level.shards > 0 ? number : *shard_from;
    }
    for (size_t i = 0; i < waiting->count; i++) {
        const step *found = &waiting->entries[i].step;
        if (found->kind == STEP_LEVELS) {
            *shard_from = found->level + 1;
            break;
        }
        if (found->level >= first && found->level < *shard_from) {
            *shard_from = found->level;
        }
    }
    return YOUDEN_OK;
}

static bool is_queued(const queue *waiting, const step *sought, uint32_t shard) {
    for (size_t i = 0; i < waiting->count; i++) {
        const queued *entry = &waiting->entries[i];
        if (same_step(&entry->step, sought) && entry->shard == shard) {
            return true;
        }
    }
    return false;
}

static chain_link *add_link(chain *planned, step added) {
    chain_link *link = &planned->links[planned->count++];
    *link = (chain_link){.step = added};
    return link;
}

static bool sound_so_far(const chain *planned) {
    return planned->sound + 1 >= planned->count &&
           (planned->count < 2 || !planned->links[planned->count - 2].needed);
}

static void add_task(chain *planned, const queue *waiting, step added) {
    chain_link *link = add_link(planned, added);
    const bool sound = sound_so_far(planned);
    link->needed = !sound || !is_queued(waiting, &added, 0);
    planned->sound += sound;
}

static youden_status list_tasks(const youden_job *job, const queue *waiting, bool begun,
                                chain_link *link, FILE *list, youden_error *error) {
    uint32_t run = 0;
    for (uint32_t shard = 0; shard <= link->step.shards; shard++) {
        youden_level_state state = YOUDEN_LEVEL_PENDING;
        if (begun && shard < link->step.shards) {
            PASS(youden_job_shard(job, link->step.level, shard, &state, error));
        }
        if (shard < link->step.shards && state != YOUDEN_LEVEL_SEALED &&
            !is_queued(waiting, &link->step, shard)) {
            run++;
        } else if (run > 0) {
            (void)fprintf(list, "%s%u", link->needed ? "," : "", shard - run);
            if (run > 1) {
                (void)fprintf(list, "-%u", shard - 1);
            }
            link->needed = true;
            run = 0;
        }
    }
    return YOUDEN_OK;
}

static youden_status add_shards(const youden_job *job, const youden_level *level, uint32_t wanted,
                                const queue *waiting, chain *planned, youden_error *error) {
    chain_link *link = add_link(planned, (step){STEP_SHARDS, level->level, wanted});
    const bool sound = sound_so_far(planned);
    planned->sound += sound;
    const queue kept = sound ? *waiting : (queue){0};
    for (size_t i = 0; i < kept.count; i++) {
        const step *found = &kept.entries[i].step;
        if (found->kind == STEP_SHARDS && found->level == level->level) {
            link->step.shards = found->shards;
        }
    }
    link->step.shards = level->shards ? level->shards : link->step.shards;
    if (link->step.shards != wanted) {
        say("level %u keeps the split into %u shards that it already has", level->level,
            link->step.shards);
    }
    size_t size = 0;
    FILE *list = open_memstream(&link->tasks, &size);
    if (!list) {
        return NO_MEMORY(error);
    }
    const youden_status status = list_tasks(job, &kept, level->shards > 0, link, list, error);
    return fclose(list) != 0 && status == YOUDEN_OK ? NO_MEMORY(error) : status;
}

youden_status chain_plan(const youden_job *job, const chain_request *request, const queue *waiting,
                         chain *planned, youden_error *error) {
    *planned = (chain){.links = calloc(2 * (size_t)request->last + 1, sizeof *planned->links)};
    if (!planned->links) {
        return NO_MEMORY(error);
    }
    uint32_t first = 0;
    uint32_t shard_from = 0;
    PASS(first_missing(job, request, &first, error));
    PASS(choose_shard_from(job, request, waiting, first, &shard_from, error));
    if (first < shard_from) {
        add_task(planned, waiting, (step){STEP_LEVELS, shard_from - 1, 0});
        first = shard_from;
    }
    for (uint32_t number = first; number <= request->last; number++) {
        youden_level level;
        PASS(youden_job_level(job, number, &level, error));
        if (level.state == YOUDEN_LEVEL_SEALED && !level.count_only && planned->count == 0) {
            continue;
        }
        PASS(add_shards(job, &level, request->shards, waiting, planned, error));
        add_task(planned, waiting, (step){STEP_MERGE, number, 0});
    }
    return YOUDEN_OK;
}

void chain_free(chain *planned) {
    for (size_t i = 0; i < planned->count; i++) {
        free(planned->links[i].tasks);
    }
    free(planned->links);
}
