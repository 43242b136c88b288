#include "stages/engine/ledger.h"

#include <stdlib.h>

#include "storage/failure.h"
#include "storage/merger.h"

enum {
    ID_DIGITS = 16,
};

youden_status ledger_open(ledger *self, const stage_task *task, const merge_point *point,
                          uint64_t chunks, youden_error *error) {
    *self = (ledger){.task = task, .point = point, .chunks = chunks};
    self->done = calloc((size_t)(chunks / 8 + 1), 1);
    return self->done == NULL ? OUT_OF_MEMORY(error) : YOUDEN_OK;
}

void ledger_close(ledger *self) {
    for (size_t i = 0; i < self->count; i++) {
        batch_free(&self->batches[i]);
    }
    buffer_free(&self->store);
    free(self->done);
    *self = (ledger){0};
}

static const char *fault_of_lanes(const ledger *self, const batch *found) {
    for (lane_kind lane = 0; lane < LANES; lane++) {
        const batch_lane *runs = &found->lane[lane];
        const codec *records = lane_codec(self->task->kind, lane);
        uint64_t size;
        if (runs->ends.size > 0 && (records == NULL || runs->last_key.size != records->key_size)) {
            return "damaged";
        }
        if (checkpoint_needs(self->point, found, lane) &&
            (!io_exists(runs->path, &size) || size < lane_bytes(runs))) {
            return "damaged";
        }
    }
    return NULL;
}

static const char *fault_of(const ledger *self, const batch *found, shard part) {
    const char *difference = origin_difference(&self->task->origin, &found->origin);
    if (difference != NULL) {
        return difference;
    }
    if (found->part.of != part.of || found->cut.records != self->task->cut.records ||
        found->cut.parts != self->task->cut.parts) {
        return "from another split";
    }
    if (found->part.index != part.index) {
        return "from another shard";
    }
    for (size_t i = 0; i < numbers_in(&found->chunks); i++) {
        const uint64_t number = number_at(&found->chunks, i);
        if (number >= self->chunks || (i > 0 && number <= number_at(&found->chunks, i - 1))) {
            return "damaged";
        }
        if (ledger_has(self, number)) {
            return "doubled";
        }
    }
    return fault_of_lanes(self, found);
}

// Takes over what `found` holds.
static youden_status accept(ledger *self, batch *found, youden_error *error) {
    buffer_add(&self->store, (const uint8_t *)found, sizeof *found);
    if (self->store.failed) {
        return OUT_OF_MEMORY(error);
    }
    self->batches = (batch *)self->store.data;
    batch *added = &self->batches[self->count++];
    *found = (batch){0};
    for (size_t i = 0; i < numbers_in(&added->chunks); i++) {
        const uint64_t number = number_at(&added->chunks, i);
        self->done[number / 8] |= (uint8_t)(1U << number % 8);
        added->last_chunk = number;
    }
    self->done_count += numbers_in(&added->chunks);
    self->counted += added->counted;
    self->made += added->made;
    buffer_free(&added->chunks);
    return YOUDEN_OK;
}

static youden_status read_batch(ledger *self, const char *folder, uint64_t id, shard part,
                                const char **fault, youden_error *error) {
    batch found = {0};
    youden_status status = batch_read(folder, id, &found, error);
    *fault = status == YOUDEN_OK ? fault_of(self, &found, part) : "damaged";
    if (*fault == NULL) {
        status = accept(self, &found, error);
    }
    batch_free(&found);
    return status == YOUDEN_NO || status == YOUDEN_DAMAGED ? YOUDEN_OK : status;
}

// What follows the id in the name of a batch's file, or NULL for any other name.
static const char *batch_suffix(const char *name, uint64_t *id) {
    if (strspn(name, "0123456789abcdef") != ID_DIGITS || name[ID_DIGITS] != '.') {
        return NULL;
    }
    *id = strtoull(name, NULL, 16);
    return name + ID_DIGITS + 1;
}

static int compare_ids(const void *a, const void *b) {
    const uint64_t left = ((const batch *)a)->id;
    const uint64_t right = ((const batch *)b)->id;
    return (left > right) - (left < right);
}

// Deletes the files of all batches but those from `first` on, which are sorted by id.
static youden_status remove_strays(const ledger *self, size_t first, const char *folder,
                                   const io_listing *listing, youden_error *error) {
    for (size_t i = 0; i < listing->count; i++) {
        batch named = {0};
        const char *suffix = batch_suffix(listing->names[i], &named.id);
        if (suffix != NULL && strcmp(suffix, MERGED_SUFFIX) != 0 &&
            (first == self->count || bsearch(&named, self->batches + first, self->count - first,
                                             sizeof named, compare_ids) == NULL)) {
            TRY(io_remove(path_in(folder, "%s", listing->names[i]).text, error));
        }
    }
    return YOUDEN_OK;
}

youden_status ledger_read(ledger *self, const char *folder, shard part, bool tidy,
                          const char **fault, youden_error *error) {
    const size_t first = self->count;
    const char *first_fault = NULL;
    io_listing listing;
    youden_status status = io_list(folder, &listing, error);
    for (size_t i = 0; status == YOUDEN_OK && i < listing.count; i++) {
        uint64_t id;
        const char *suffix = batch_suffix(listing.names[i], &id);
        const char *found = suffix != NULL && strcmp(suffix, BATCH_SPOILT) == 0 ? "damaged" : NULL;
        if (suffix != NULL && strcmp(suffix, BATCH_MANIFEST) == 0) {
            status = read_batch(self, folder, id, part, &found, error);
        }
        first_fault = first_fault != NULL ? first_fault : found;
    }
    if (self->count > first) {
        qsort(self->batches + first, self->count - first, sizeof *self->batches, compare_ids);
    }
    if (status == YOUDEN_OK && tidy) {
        status = remove_strays(self, first, folder, &listing, error);
    }
    io_listing_free(&listing);
    if (fault != NULL) {
        *fault = first_fault;
    }
    return status;
}

bool ledger_has_loose_records(const ledger *self) {
    for (size_t i = 0; i < self->count; i++) {
        if (self->batches[i].lane[LANE_RECORDS].ends.size > 0) {
            return true;
        }
    }
    return false;
}

youden_status ledger_read_all(ledger *self, bool tidy, youden_error *error) {
    const char *folder = self->task->folder.text;
    io_listing listing;
    youden_status status = io_list(folder, &listing, error);
    // Backwards, so that a plain run's batches come first, and never give way to a shard's.
    for (size_t i = listing.count; status == YOUDEN_OK && i-- > 0;) {
        shard part;
        if (shard_named(listing.names[i], &part)) {
            status = ledger_read(self, shard_folder(folder, part).text, part, tidy, NULL, error);
        }
    }
    io_listing_free(&listing);
    return status;
}

static youden_status check_batch(const ledger *self, const batch *which, youden_error *error) {
    stop_watcher stop = self->task->stop;
    for (lane_kind lane = 0; lane < LANES; lane++) {
        const bool needed = checkpoint_needs(self->point, which, lane);
        for (size_t i = 0; needed && i < numbers_in(&which->lane[lane].ends); i++) {
            const sorted_run run = lane_run(which, lane, i);
            TRY(stop.base.poll(&stop.base, error));
            TRY(run_check(&run, lane_codec(self->task->kind, lane)->key_size, error));
        }
    }
    return YOUDEN_OK;
}

youden_status ledger_check_runs(const ledger *self, size_t *spoilt, youden_error *error) {
    *spoilt = 0;
    for (size_t i = 0; i < self->count; i++) {
        const batch *which = &self->batches[i];
        youden_status status = check_batch(self, which, error);
        if (status == YOUDEN_DAMAGED) {
            const file_path folder = shard_folder(self->task->folder.text, which->part);
            status = io_rename(batch_path(folder.text, which->id, BATCH_MANIFEST).text,
                               batch_path(folder.text, which->id, BATCH_SPOILT).text, error);
            ++*spoilt;
        }
        TRY(status);
    }
    return YOUDEN_OK;
}
