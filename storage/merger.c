#include "storage/merger.h"

#include <inttypes.h>
#include <stdlib.h>
#include <xxhash.h>

#include "storage/failure.h"

// What a run of records needs beyond its reader.
typedef struct spill_state {
    decoder *records;
    byte_buffer unpacked;
    payload content;
    uint8_t record[MAX_RECORD_SIZE];
} spill_state;

typedef struct source {
    run_reader reader;
    spill_state *spill; // NULL for a run of ready blocks
    const uint8_t *key; // of what comes next
} source;

struct merger {
    const codec *records;
    source *sources;
    size_t source_count;
    size_t *heap; // of the sources that have more, least key first
    size_t heap_size;
    uint64_t bytes_left;
    block_unpacker unpacker;
    byte_buffer spill_bytes;
    byte_buffer block_bytes;
    stored_block block;
    uint8_t record[MAX_RECORD_SIZE];
};

youden_status run_list_add(run_list *list, const sorted_run *run, youden_error *error) {
    buffer_add(&list->store, (const uint8_t *)run, sizeof *run);
    if (list->store.failed) {
        return OUT_OF_MEMORY(error);
    }
    list->runs = (sorted_run *)list->store.data;
    list->count++;
    return YOUDEN_OK;
}

void run_list_free(run_list *list) {
    buffer_free(&list->store);
    *list = (run_list){0};
}

static int compare_keys(const merger *self, const uint8_t *a, const uint8_t *b) {
    return memcmp(a, b, self->records->key_size);
}

static const uint8_t *heap_key(const merger *self, size_t at) {
    return self->sources[self->heap[at]].key;
}

static void sift_down(merger *self, size_t at) {
    for (size_t child = 2 * at + 1; child < self->heap_size; at = child, child = 2 * at + 1) {
        if (child + 1 < self->heap_size &&
            compare_keys(self, heap_key(self, child + 1), heap_key(self, child)) < 0) {
            child++;
        }
        if (compare_keys(self, heap_key(self, at), heap_key(self, child)) <= 0) {
            return;
        }
        const size_t lower = self->heap[child];
        self->heap[child] = self->heap[at];
        self->heap[at] = lower;
    }
}

static youden_status take_block(merger *self, source *from, byte_buffer *store, stored_block *out,
                                youden_error *error) {
    const uint64_t begin = from->reader.rest.begin;
    TRY(run_take(&from->reader, store, out, error));
    self->bytes_left -= from->reader.rest.begin - begin;
    return YOUDEN_OK;
}

// Sets the source's key to that of its next record or block, or gives YOUDEN_END.
static youden_status advance(merger *self, source *from, youden_error *error) {
    spill_state *spill = from->spill;
    if (spill != NULL) {
        from->key = spill->record;
        const youden_status status = spill->records->next(spill->records, spill->record, error);
        if (status != YOUDEN_END) {
            return status;
        }
    }
    TRY(run_peek(&from->reader, self->records->key_size, error));
    if (spill == NULL) {
        from->key = from->reader.next.content.first_key;
        return YOUDEN_OK;
    }
    stored_block block;
    TRY(take_block(self, from, &self->spill_bytes, &block, error));
    TRY(block_unpack(&self->unpacker, &block, &spill->unpacked, &spill->content, error));
    TRY(spill->records->start(spill->records, &spill->content, error));
    return spill->records->next(spill->records, spill->record, error);
}

static youden_status advance_least(merger *self, youden_error *error) {
    const youden_status status = advance(self, &self->sources[self->heap[0]], error);
    if (status == YOUDEN_END) {
        self->heap[0] = self->heap[--self->heap_size];
    } else {
        TRY(status);
    }
    sift_down(self, 0);
    return YOUDEN_OK;
}

static youden_status advance_past(merger *self, source *from, merge_start start,
                                  youden_error *error) {
    const uint8_t *after = start.key;
    while (after != NULL && (from->spill == NULL || start.spills_merged)) {
        TRY(run_peek(&from->reader, self->records->key_size, error));
        if (compare_keys(self, from->reader.next.content.last_key, after) > 0) {
            break;
        }
        const uint64_t begin = from->reader.rest.begin;
        run_skip(&from->reader);
        self->bytes_left -= from->reader.rest.begin - begin;
    }
    TRY(advance(self, from, error));
    while (after != NULL && compare_keys(self, from->key, after) <= 0) {
        if (from->spill == NULL || !start.spills_merged) {
            return FAIL(error, YOUDEN_DAMAGED, "%s overlaps what was merged before",
                        from->reader.rest.path);
        }
        TRY(advance(self, from, error));
    }
    return YOUDEN_OK;
}

static youden_status add_source(merger *self, const sorted_run *run, bool spill, merge_start after,
                                youden_error *error) {
    source *added = &self->sources[self->source_count++];
    added->reader.rest = *run;
    self->bytes_left += run->end - run->begin;
    if (spill) {
        const codec plain = plain_codec(self->records->key_size, self->records->record_size);
        added->spill = calloc(1, sizeof *added->spill);
        if (added->spill == NULL) {
            return OUT_OF_MEMORY(error);
        }
        TRY(plain.new_decoder(&plain, &added->spill->records, error));
    }
    const youden_status status = advance_past(self, added, after, error);
    if (status == YOUDEN_OK) {
        self->heap[self->heap_size++] = self->source_count - 1;
    }
    return status == YOUDEN_END ? YOUDEN_OK : status;
}

youden_status merger_open(const codec *records, const run_list *spills, const run_list *ready,
                          merge_start after, merger **out, youden_error *error) {
    merger *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const size_t count = spills->count + ready->count;
    self->records = records;
    self->sources = calloc(count + 1, sizeof *self->sources);
    self->heap = calloc(count + 1, sizeof *self->heap);
    youden_status status = self->sources && self->heap ? YOUDEN_OK : OUT_OF_MEMORY(error);
    for (size_t i = 0; status == YOUDEN_OK && i < count; i++) {
        const bool spill = i < spills->count;
        status = add_source(self, spill ? &spills->runs[i] : &ready->runs[i - spills->count], spill,
                            after, error);
    }
    if (status != YOUDEN_OK) {
        merger_close(self);
        return status;
    }
    for (size_t at = self->heap_size / 2; at-- > 0;) {
        sift_down(self, at);
    }
    *out = self;
    return YOUDEN_OK;
}

static youden_status overlap(youden_error *error) {
    return FAIL(error, YOUDEN_FAILED, "a stage made a block that overlaps its other output");
}

youden_status merger_next(merger *self, merged_item *item, youden_error *error) {
    if (self->heap_size == 0) {
        return YOUDEN_END;
    }
    source *least = &self->sources[self->heap[0]];
    if (least->spill == NULL) {
        TRY(take_block(self, least, &self->block_bytes, &self->block, error));
        TRY(advance_least(self, error));
        *item = (merged_item){.block = &self->block};
        const bool alone = self->heap_size == 0 ||
                           compare_keys(self, self->block.content.last_key, heap_key(self, 0)) < 0;
        return alone ? YOUDEN_OK : overlap(error);
    }
    memcpy(self->record, least->key, self->records->record_size);
    TRY(advance_least(self, error));
    while (self->heap_size > 0 && compare_keys(self, self->record, heap_key(self, 0)) == 0) {
        if (self->sources[self->heap[0]].spill == NULL) {
            return overlap(error);
        }
        if (self->records->combine != NULL) {
            TRY(self->records->combine(self->records, self->record, heap_key(self, 0), error));
        }
        TRY(advance_least(self, error));
    }
    *item = (merged_item){.record = self->record};
    return YOUDEN_OK;
}

uint64_t merger_bytes_left(const merger *self) {
    return self->bytes_left;
}

void merger_close(merger *self) {
    if (self == NULL) {
        return;
    }
    for (size_t i = 0; i < self->source_count; i++) {
        spill_state *spill = self->sources[i].spill;
        if (spill != NULL) {
            if (spill->records != NULL) {
                spill->records->free(spill->records);
            }
            buffer_free(&spill->unpacked);
            free(spill);
        }
        run_reader_free(&self->sources[i].reader);
    }
    block_unpacker_free(&self->unpacker);
    buffer_free(&self->spill_bytes);
    buffer_free(&self->block_bytes);
    free(self->sources);
    free(self->heap);
    free(self);
}

static youden_status merge_into_file(const codec *records, const run_list *group, const char *path,
                                     uint64_t id, watcher *watch, youden_error *error) {
    merger *from = NULL;
    TRY(merger_open(records, group, &(run_list){0}, (merge_start){0}, &from, error));
    run_writer to;
    block_packer packer = {0};
    merged_item item;
    youden_status status = run_create(&to, path, id, error);
    while (status == YOUDEN_OK && (status = merger_next(from, &item, error)) == YOUDEN_OK &&
           (status = watch->poll(watch, error)) == YOUDEN_OK) {
        status = run_add_record(&to, records, &packer, item.record, error);
    }
    if (status == YOUDEN_END) {
        status = run_flush(&to, records, &packer, error);
    }
    block_packer_free(&packer);
    merger_close(from);
    TRY(run_close(&to, status, error));
    return io_sync(path, error);
}

static uint64_t group_id(const run_list *group) {
    uint64_t id = 0;
    for (size_t i = 0; i < group->count; i++) {
        const uint64_t run[] = {group->runs[i].id, group->runs[i].begin, group->runs[i].end};
        id = XXH3_64bits_withSeed(run, sizeof run, id);
    }
    return id;
}

youden_status merger_reduce(const codec *records, run_list *spills, size_t fan_in,
                            const char *folder, io_listing *made, watcher *watch,
                            youden_error *error) {
    if (spills->count <= fan_in) {
        return YOUDEN_OK;
    }
    made->names = calloc(spills->count, sizeof *made->names);
    if (made->names == NULL) {
        return OUT_OF_MEMORY(error);
    }
    // The list is a queue: a group leaves at the front, and its merger joins at the back.
    size_t first = 0;
    while (spills->count - first > fan_in) {
        const size_t excess = spills->count - first - fan_in + 1;
        const run_list group = {.runs = spills->runs + first,
                                .count = excess < fan_in ? excess : fan_in};
        sorted_run run = {.id = group_id(&group)};
        const file_path path = path_in(folder, "%016" PRIx64 "." MERGED_SUFFIX, run.id);
        if (!io_exists(path.text, NULL)) {
            const file_path draft = path_in(folder, "merged.new");
            TRY(merge_into_file(records, &group, draft.text, run.id, watch, error));
            TRY(io_rename(draft.text, path.text, error));
        }
        run.path = made->names[made->count++] = strdup(path.text);
        if (run.path == NULL) {
            return OUT_OF_MEMORY(error);
        }
        (void)io_exists(path.text, &run.end);
        first += group.count;
        TRY(run_list_add(spills, &run, error));
    }
    spills->count -= first;
    spills->store.size = spills->count * sizeof *spills->runs;
    memmove(spills->runs, spills->runs + first, spills->store.size);
    return YOUDEN_OK;
}
