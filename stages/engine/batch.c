#include "stages/engine/batch.h"

#include <inttypes.h>
#include <stdlib.h>

#include "storage/envelope.h"
#include "storage/failure.h"

static const char BATCH_KIND[] = "YDNBATCH";

file_path batch_path(const char *folder, uint64_t id, const char *suffix) {
    return path_in(folder, "%016" PRIx64 ".%s", id, suffix);
}

file_path lane_path(const char *folder, uint64_t id, lane_kind lane) {
    static const char *const suffixes[LANES] = {"blocks.run", "records.run", "totals.run"};
    return batch_path(folder, id, suffixes[lane]);
}

uint64_t lane_bytes(const batch_lane *lane) {
    return lane->ends.size == 0 ? 0 : number_at(&lane->ends, numbers_in(&lane->ends) - 1);
}

sorted_run lane_run(const batch *from, lane_kind lane, size_t i) {
    const byte_buffer *ends = &from->lane[lane].ends;
    return (sorted_run){.path = from->lane[lane].path,
                        .id = lane_id(from->id, lane),
                        .begin = i == 0 ? 0 : number_at(ends, i - 1),
                        .end = number_at(ends, i)};
}

static void add_list(byte_buffer *to, const byte_buffer *list, size_t item_size) {
    buffer_add_u64(to, list->size / item_size);
    buffer_add(to, list->data, list->size);
    to->failed = to->failed || list->failed;
}

youden_status batch_write(const batch *from, const char *folder, youden_error *error) {
    byte_buffer built = {0};
    const size_t start = envelope_begin(&built, BATCH_KIND);
    origin_write(&from->origin, &built);
    buffer_add_u64(&built, from->cut.records);
    buffer_add_u32(&built, from->cut.parts);
    buffer_add_u32(&built, from->part.index);
    buffer_add_u32(&built, from->part.of);
    buffer_add_u64(&built, from->id);
    buffer_add_u64(&built, from->counted);
    buffer_add_u64(&built, from->made);
    add_list(&built, &from->chunks, sizeof(uint64_t));
    for (lane_kind lane = 0; lane < LANES; lane++) {
        add_list(&built, &from->lane[lane].ends, sizeof(uint64_t));
        add_list(&built, &from->lane[lane].last_key, 1);
    }
    envelope_end(&built, start);
    const file_path draft = batch_path(folder, from->id, "new");
    TRY(envelope_save(&built, draft.text, error));
    return io_rename(draft.text, batch_path(folder, from->id, BATCH_MANIFEST).text, error);
}

static bool parse_list(byte_parser *from, byte_buffer *list, size_t item_size) {
    const size_t size = parse_length(from, item_size) * item_size;
    if (size > 0 && buffer_reset(list, size) != NULL) {
        parse_bytes(from, list->data, size);
    }
    return !list->failed;
}

bool batch_parse(byte_parser *body, batch *to) {
    to->origin = origin_parse(body);
    to->cut.records = parse_u64(body);
    to->cut.parts = parse_u32(body);
    to->part.index = parse_u32(body);
    to->part.of = parse_u32(body);
    to->id = parse_u64(body);
    to->counted = parse_u64(body);
    to->made = parse_u64(body);
    bool held = parse_list(body, &to->chunks, sizeof(uint64_t));
    for (lane_kind lane = 0; lane < LANES; lane++) {
        held = held && parse_list(body, &to->lane[lane].ends, sizeof(uint64_t)) &&
               parse_list(body, &to->lane[lane].last_key, 1);
    }
    return held;
}

youden_status batch_read(const char *folder, uint64_t id, batch *to, youden_error *error) {
    const file_path path = batch_path(folder, id, BATCH_MANIFEST);
    byte_buffer store = {0};
    byte_parser body;
    youden_status status = envelope_load(path.text, BATCH_KIND, &store, &body, error);
    if (status == YOUDEN_OK && !batch_parse(&body, to)) {
        status = OUT_OF_MEMORY(error);
    }
    buffer_free(&store);
    TRY(status);
    if (!parsed_whole(&body) || to->id != id) {
        return FAIL(error, YOUDEN_DAMAGED, "%s is malformed", path.text);
    }
    for (lane_kind lane = 0; lane < LANES; lane++) {
        if (to->lane[lane].ends.size > 0 &&
            (to->lane[lane].path = strdup(lane_path(folder, id, lane).text)) == NULL) {
            return OUT_OF_MEMORY(error);
        }
    }
    return YOUDEN_OK;
}

void batch_free(batch *self) {
    buffer_free(&self->chunks);
    for (lane_kind lane = 0; lane < LANES; lane++) {
        buffer_free(&self->lane[lane].ends);
        buffer_free(&self->lane[lane].last_key);
        free(self->lane[lane].path);
    }
    *self = (batch){0};
}
