#include "stages/engine/checkpoint.h"

#include "storage/envelope.h"
#include "storage/failure.h"

#define CHECKPOINT_FILE "checkpoint"

static const char CHECKPOINT_KIND[] = "YDNMERGE";

bool checkpoint_parse(byte_parser *body, level_origin *origin, merge_point *point) {
    *origin = origin_parse(body);
    point->saved = true;
    point->table = parse_u32(body) == 0 ? TABLE_RECORDS : TABLE_TOTALS;
    point->has_key = parse_u32(body) != 0;
    point->loose_merged = parse_u32(body) != 0;
    parse_bytes(body, point->key, sizeof point->key);
    point->dropped = parse_u64(body);
    point->tallies = parse_u64(body);
    point->tally_ids = parse_u64(body);
    mark_parse(body, &point->mark);
    return parsed_whole(body);
}

youden_status checkpoint_load(const stage_task *task, const char *folder, merge_point *point,
                              youden_error *error) {
    byte_buffer store = {0};
    byte_parser body;
    level_origin origin;
    uint64_t built;
    const youden_status status =
        envelope_load(path_in(folder, CHECKPOINT_FILE).text, CHECKPOINT_KIND, &store, &body, error);
    if (status != YOUDEN_OK || !checkpoint_parse(&body, &origin, point) ||
        origin_difference(&task->origin, &origin) != NULL ||
        !io_exists(path_in(folder, BUILD_FILE).text, &built) || built < point->mark.bytes) {
        *point = (merge_point){0};
    }
    buffer_free(&store);
    return status == YOUDEN_NO || status == YOUDEN_DAMAGED ? YOUDEN_OK : status;
}

youden_status checkpoint_remove(const char *folder, youden_error *error) {
    const file_path path = path_in(folder, CHECKPOINT_FILE);
    if (!io_exists(path.text, NULL)) {
        return YOUDEN_OK;
    }
    TRY(io_remove(path.text, error));
    return io_sync(folder, error);
}

void checkpoint_plan(const stage_task *task, const char *folder, const merge_point *point,
                     chore *steps) {
    byte_buffer built = {0};
    const size_t start = envelope_begin(&built, CHECKPOINT_KIND);
    origin_write(&task->origin, &built);
    buffer_add_u32(&built, point->table);
    buffer_add_u32(&built, point->has_key);
    buffer_add_u32(&built, point->loose_merged);
    buffer_add(&built, point->key, sizeof point->key);
    buffer_add_u64(&built, point->dropped);
    buffer_add_u64(&built, point->tallies);
    buffer_add_u64(&built, point->tally_ids);
    mark_write(&point->mark, &built);
    envelope_end(&built, start);

    const file_path draft = path_in(folder, CHECKPOINT_FILE ".new");
    chore_plan_sync(steps, path_in(folder, BUILD_FILE).text);
    chore_plan_save(steps, draft.text, built.data, built.size);
    chore_plan_sync(steps, draft.text);
    chore_plan_rename(steps, draft.text, path_in(folder, CHECKPOINT_FILE).text);
    chore_plan_sync(steps, folder);
    steps->planned.failed = steps->planned.failed || built.failed;
    buffer_free(&built);
}

bool checkpoint_needs(const merge_point *point, const batch *from, lane_kind lane) {
    const batch_lane *runs = &from->lane[lane];
    if (runs->ends.size == 0 || lane == LANE_TOTALS) {
        return runs->ends.size > 0;
    }
    return point->table == TABLE_RECORDS &&
           (!point->has_key || (lane == LANE_RECORDS && !point->loose_merged) ||
            memcmp(runs->last_key.data, point->key, runs->last_key.size) > 0);
}
