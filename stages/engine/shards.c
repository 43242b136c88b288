#include "stages/engine/shards.h"

#include <stdio.h>
#include <stdlib.h>

#include "storage/failure.h"
#include "storage/lock.h"

enum {
    MOST_SPLITS = 16, // further ones are ignored
    NAMES_SIZE = 520,
};

typedef struct split_count {
    uint32_t shards;
    uint32_t present;
} split_count;

typedef struct split_list {
    split_count split[MOST_SPLITS]; // the most complete first
    size_t count;
} split_list;

static int compare_splits(const void *a, const void *b) {
    const split_count *left = a;
    const split_count *right = b;
    const uint64_t ours = (uint64_t)left->present * right->shards;
    const uint64_t theirs = (uint64_t)right->present * left->shards;
    return ours != theirs ? (ours < theirs) - (ours > theirs)
                          : (left->shards < right->shards) - (left->shards > right->shards);
}

static youden_status list_splits(const char *folder, split_list *list, youden_error *error) {
    *list = (split_list){0};
    io_listing listing;
    TRY(io_list(folder, &listing, error));
    for (size_t i = 0; i < listing.count; i++) {
        shard part;
        if (!shard_named(listing.names[i], &part) || part.of == 0) {
            continue;
        }
        size_t at = 0;
        while (at < list->count && list->split[at].shards != part.of) {
            at++;
        }
        if (at < MOST_SPLITS) {
            list->count += at == list->count;
            list->split[at].shards = part.of;
            list->split[at].present++;
        }
    }
    io_listing_free(&listing);
    qsort(list->split, list->count, sizeof *list->split, compare_splits);
    return YOUDEN_OK;
}

youden_status split_find(const youden_job *job, uint32_t level, bool count_only, split *found,
                         youden_error *error) {
    *found = (split){.count_only = count_only};
    for (int other = 0; other < 2 && found->shards == 0; other++) {
        const bool counting = count_only != (other == 1);
        split_list list;
        TRY(list_splits(work_path(job, level, counting).text, &list, error));
        if (list.count > 0) {
            *found = (split){list.split[0].shards, counting};
        }
    }
    return YOUDEN_OK;
}

bool split_running(const youden_job *job, uint32_t level, file_path *folder) {
    bool running = false;
    for (int counting = 0; counting < 2 && !running; counting++) {
        const file_path work = work_path(job, level, counting == 1);
        io_listing listing;
        (void)io_list(work.text, &listing, NULL);
        for (size_t i = 0; i < listing.count && !running; i++) {
            *folder = path_in(work.text, "%s", listing.names[i]);
            running = lock_is_held(lock_path(folder->text).text, 0);
        }
        io_listing_free(&listing);
    }
    return running;
}

// Adds the shard's batches. `fault` gets the words after "it is", or NULL if the shard is right.
static youden_status read_shard(ledger *inputs, shard part, const char **fault,
                                youden_error *error) {
    const file_path folder = shard_folder(inputs->task->folder.text, part);
    const uint64_t before = inputs->done_count;
    *fault = "missing";
    if (part.of == 0 || io_exists(folder.text, NULL)) {
        TRY(ledger_read(inputs, folder.text, part, false, fault, error));
        if (*fault == NULL && inputs->done_count - before != shard_chunks(part, inputs->chunks)) {
            *fault = "unfinished";
        }
    }
    return YOUDEN_OK;
}

typedef struct wording {
    char text[NAMES_SIZE];
    size_t length;
} wording;

static void add_words(wording *to, const char *before, const char *words) {
    const size_t room = sizeof to->text - to->length;
    if (strlen(before) + strlen(words) + sizeof " ..." < room) {
        to->length += (size_t)snprintf(to->text + to->length, room, "%s%s", before, words);
    } else if (room > sizeof " ...") {
        (void)snprintf(to->text + to->length, room, " ...");
        to->length = sizeof to->text;
    }
}

// Such as "shard 2/16 is damaged", or "shards 0/16, 3/16 to 9/16 are missing".
static void name_shards(wording *to, const char **faults, uint32_t shards, const char *fault) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < shards; i++) {
        count += faults[i] != NULL && strcmp(faults[i], fault) == 0;
    }
    add_words(to, to->length > 0 ? "; " : "", count == 1 ? "shard" : "shards");
    const char *before = " ";
    for (uint32_t i = 0; i < shards; i++) {
        uint32_t end = i;
        while (end < shards && faults[end] != NULL && strcmp(faults[end], fault) == 0) {
            end++;
        }
        if (end == i) {
            continue;
        }
        end = end - i > 8 ? end : i + 1;
        char words[64];
        const int length = snprintf(words, sizeof words, "%u/%u", i, shards);
        if (end > i + 1) {
            (void)snprintf(words + length, sizeof words - (size_t)length, " to %u/%u", end - 1,
                           shards);
        }
        add_words(to, before, words);
        before = ", ";
        memset(faults + i, 0, (end - i) * sizeof *faults);
    }
    add_words(to, count == 1 ? " is " : " are ", fault);
}

static youden_status name_other_splits(const stage_task *task, uint32_t shards, bool count_only,
                                       wording *to, youden_error *error) {
    const bool same_kind = count_only == task->origin.count_only;
    io_listing listing;
    TRY(io_list(work_path(task->job, task->plan->level, count_only).text, &listing, error));
    for (size_t i = 0; i < listing.count; i++) {
        shard part;
        if (shard_named(listing.names[i], &part) && part.of > 0 &&
            (part.of != shards || !same_kind)) {
            char words[96];
            (void)snprintf(words, sizeof words, "shard %u/%u is from %s", part.index, part.of,
                           same_kind    ? "another split"
                           : count_only ? "a run with --count-only"
                                        : "a run without --count-only");
            add_words(to, "; ", words);
        }
    }
    io_listing_free(&listing);
    return YOUDEN_OK;
}

static youden_status refuse(const stage_task *task, const char **faults, uint32_t shards,
                            youden_error *error) {
    wording names = {0};
    uint32_t first = shards;
    for (uint32_t i = 0; i < shards; i++) {
        if (faults[i] != NULL) {
            first = first < i ? first : i;
            name_shards(&names, faults, shards, faults[i]);
        }
    }
    TRY(name_other_splits(task, shards, false, &names, error));
    TRY(name_other_splits(task, shards, true, &names, error));
    const uint32_t level = task->plan->level;
    return FAIL(
        error, YOUDEN_NO,
        "level %u is not merged: %s; run each such shard, as in: youden stage %s %u --shard "
        "%u/%u%s%s",
        level, names.text, task->job->quoted, level, first, shards,
        task->origin.count_only ? " --count-only" : "", task->work->redo ? " --redo" : "");
}

static youden_status gather_split(const stage_task *task, const merge_point *point, uint32_t shards,
                                  ledger *inputs, youden_error *error) {
    ledger_close(inputs);
    TRY(ledger_open(inputs, task, point, task->chunks, error));
    const char **faults = calloc(shards + 1U, sizeof *faults);
    if (faults == NULL) {
        return OUT_OF_MEMORY(error);
    }
    youden_status status = YOUDEN_OK;
    bool right = true;
    for (uint32_t i = 0; status == YOUDEN_OK && (i == 0 || i < shards); i++) {
        status = read_shard(inputs, (shard){i, shards}, &faults[i], error);
        right = right && faults[i] == NULL;
    }
    if (status == YOUDEN_OK && !right && shards > 0) {
        status = refuse(task, faults, shards, error);
    } else if (status == YOUDEN_OK && !right) {
        status = FAIL(error, YOUDEN_NO,
                      "level %u is not merged: every shard is missing; run them with `youden stage "
                      "%s %u --shard I/M`, or leave out --shard to run the whole stage",
                      task->plan->level, task->job->quoted, task->plan->level);
    }
    free(faults);
    return status;
}

youden_status shards_gather(const stage_task *task, const merge_point *point, ledger *inputs,
                            youden_error *error) {
    split_list list;
    TRY(list_splits(task->folder.text, &list, error));
    youden_status status = gather_split(task, point, list.split[0].shards, inputs, error);
    for (size_t i = 1; status == YOUDEN_NO && i < list.count; i++) {
        if (list.split[i].present == list.split[i].shards &&
            gather_split(task, point, list.split[i].shards, inputs, NULL) == YOUDEN_OK) {
            status = YOUDEN_OK;
        }
    }
    return status;
}

static youden_status shard_is_right(const youden_job *job, const job_view *view, uint32_t level,
                                    shard part, bool count_only, bool *right, youden_error *error) {
    static const youden_work idle = {0};
    stage_task task;
    merge_point point;
    ledger batches = {0};
    const char *fault = NULL;
    TRY(task_open(&task, job, view, level, count_only, &idle, error));
    youden_status status = checkpoint_load(&task, merge_folder(&task).text, &point, error);
    status =
        status != YOUDEN_OK ? status : ledger_open(&batches, &task, &point, task.chunks, error);
    status = status != YOUDEN_OK ? status : read_shard(&batches, part, &fault, error);
    *right = fault == NULL;
    ledger_close(&batches);
    task_close(&task);
    return status;
}

youden_status youden_job_shard(const youden_job *job, uint32_t level, uint32_t index,
                               youden_level_state *state, youden_error *error) {
    job_view view;
    split found;
    TRY(job_check_level(job, level, error));
    (void)job_survey(job, level, &view, NULL); // a damaged level may be being mended in shards
    TRY(split_find(job, level, false, &found, error));
    const youden_level_state whole = view.level[level].state;
    if (found.shards == 0) {
        const bool made = whole == YOUDEN_LEVEL_SEALED || whole == YOUDEN_LEVEL_PRUNED;
        *state = made ? YOUDEN_LEVEL_SEALED : YOUDEN_LEVEL_PENDING;
        return YOUDEN_OK;
    }
    const shard part = {index, found.shards};
    const file_path folder = shard_folder(work_path(job, level, found.count_only).text, part);
    if (!io_exists(folder.text, NULL) || lock_is_held(lock_path(folder.text).text, 0)) {
        *state = io_exists(folder.text, NULL) ? YOUDEN_LEVEL_RUNNING : YOUDEN_LEVEL_PENDING;
        return YOUDEN_OK;
    }
    bool right = false;
    const youden_status status =
        shard_is_right(job, &view, level, part, found.count_only, &right, error);
    *state = status == YOUDEN_OK && right ? YOUDEN_LEVEL_SEALED : YOUDEN_LEVEL_PARTIAL;
    return status == YOUDEN_NO ? YOUDEN_OK : status;
}
