#include "tests/support/toy_job.h"

#include <unistd.h>

#include "stages/generate/totals.h"
#include "stages/model/random.h"
#include "storage/failure.h"
#include "tests/support/unit.h"

enum {
    NUMBER_SIZE = 8,
    WEIGHTED_SIZE = NUMBER_SIZE + 16,
    ITEM_KEY_SIZE = NUMBER_SIZE + 4,
    ITEM_SIZE = ITEM_KEY_SIZE + 32, // the rest is noise, which zstd cannot shrink
    PARTS = 3,
    TARGETS = 6, // of each number, in level 2
    LABELS = 3,
};

toy_setting toy;
atomic_uint toy_chunks_run;

typedef struct toy_stage {
    stage base;
    uint32_t level;
    codec records;
    codec totals;
} toy_stage;

typedef struct toy_worker {
    worker base;
    const toy_stage *kind;
    encoder *blocks;
} toy_worker;

static uint64_t target_of(uint64_t number, uint64_t turn) {
    return scramble(number * TARGETS + turn + toy.salt) % toy.numbers;
}

static void write_item(uint64_t number, uint128 weight, uint32_t i, uint8_t item[ITEM_SIZE]) {
    random_source noise = {number ^ (uint64_t)weight << 20 ^ (uint64_t)i << 40};
    put_u64(item, number);
    put_u32(item + NUMBER_SIZE, i);
    for (size_t at = ITEM_KEY_SIZE; at < ITEM_SIZE; at += 8) {
        put_u64(item + at, random_word(&noise));
    }
}

static youden_status tally(worker *self, const uint8_t *item, sink *out, youden_error *error) {
    (void)self;
    const uint8_t label = (uint8_t)((get_u64(item) + toy.label_shift) % LABELS);
    return totals_add(out, &label, 1, 1 + item[ITEM_KEY_SIZE] % 2, 1, error);
}

static youden_status check(worker *self, const uint8_t *record, youden_error *error) {
    (void)self;
    if (toy.first_refused != 0 && get_u64(record) >= toy.first_refused) {
        return FAIL(error, YOUDEN_DAMAGED, "it is refused");
    }
    return YOUDEN_OK;
}

static youden_status make_numbers(const chunk *work, sink *out, youden_error *error) {
    for (uint32_t number = toy.numbers; number-- > 0;) {
        uint8_t record[NUMBER_SIZE];
        put_u64(record, number);
        if (number % PARTS == work->part || number % 2 == 0) {
            TRY(sink_record(out, record, error));
        }
    }
    return YOUDEN_OK;
}

static youden_status make_weights(const uint8_t *from, sink *out, youden_error *error) {
    for (uint64_t turn = 0; turn < TARGETS; turn++) {
        uint8_t record[WEIGHTED_SIZE];
        put_u64(record, target_of(get_u64(from), turn));
        put_u128(record + NUMBER_SIZE, get_u64(from) + 1);
        TRY(sink_record(out, record, error));
    }
    return YOUDEN_OK;
}

static youden_status make_items(toy_worker *self, const uint8_t *from, sink *out,
                                youden_error *error) {
    const uint64_t number = get_u64(from);
    const bool loose =
        number % 3 == 0 && (number >= toy.first_loose || (number == 0 && toy.loose_at_end));
    uint8_t item[ITEM_SIZE];
    for (uint32_t i = 0; loose && i < 2 * toy.items; i++) {
        write_item(number, get_u128(from + NUMBER_SIZE), (2 * toy.items - i) % toy.items, item);
        TRY(sink_record(out, item, error));
    }
    for (uint32_t i = 0; !loose && i < toy.items; i++) {
        write_item(number, get_u128(from + NUMBER_SIZE), i, item);
        TRY(self->blocks->add(self->blocks, item, error));
        TRY(tally(&self->base, item, out, error));
    }
    payload block;
    self->blocks->finish(self->blocks, &block);
    return sink_block(out, &block, error);
}

static youden_status extend(worker *base, const chunk *work, sink *out, youden_error *error) {
    toy_worker *self = (toy_worker *)base;
    atomic_fetch_add(&toy_chunks_run, 1);
    if (work->input == NULL) {
        return make_numbers(work, out, error);
    }
    const uint8_t *from = NULL;
    for (uint64_t i = 0; i < work->count; i++) {
        TRY(level_cursor_next(work->input, &from, error));
        TRY(self->kind->level == 2                   ? make_weights(from, out, error)
            : get_u64(from) == 0 && toy.loose_at_end ? YOUDEN_OK
                                                     : make_items(self, from, out, error));
    }
    if (self->kind->level < TOY_LEVELS) {
        return YOUDEN_OK;
    }
    if (toy.pause > 0) {
        (void)usleep(toy.pause);
    }
    if (toy.loose_at_end && level_cursor_next(work->input, &from, error) == YOUDEN_END) {
        TRY(level_cursor_seek(work->input, 0, error));
        TRY(level_cursor_next(work->input, &from, error));
        return make_items(self, from, out, error);
    }
    return YOUDEN_OK;
}

static void free_worker(worker *base) {
    toy_worker *self = (toy_worker *)base;
    self->blocks->free(self->blocks);
    free(self);
}

static youden_status new_worker(const stage *base, const worker_setting *setting, worker **out,
                                youden_error *error) {
    encoder *blocks = NULL;
    toy_worker *self = setting->memory < toy.needs_memory ? NULL : malloc(sizeof *self);
    if (self == NULL || base->records->new_encoder(base->records, &blocks, error) != YOUDEN_OK) {
        free(self);
        return OUT_OF_MEMORY(error);
    }
    *self = (toy_worker){{.extend = extend, .tally = tally, .check = check, .free = free_worker},
                         (const toy_stage *)base,
                         blocks};
    *out = &self->base;
    return YOUDEN_OK;
}

static chunking cut(const stage *base, uint64_t input_records) {
    (void)input_records;
    return (chunking){toy.chunk, ((const toy_stage *)base)->level == 1 ? PARTS : 1};
}

static void close_stage(stage *base) {
    free(base);
}

static youden_status open_stage(const youden_job *job, const stage_plan *plan, stage **out,
                                youden_error *error) {
    (void)job;
    toy_stage *self = malloc(sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const codec records[TOY_LEVELS] = {plain_codec(NUMBER_SIZE, NUMBER_SIZE),
                                       weighted_codec(NUMBER_SIZE, WEIGHTED_SIZE),
                                       plain_codec(ITEM_KEY_SIZE, ITEM_SIZE)};
    *self = (toy_stage){{&self->records, plan->level == TOY_LEVELS ? &self->totals : NULL, cut,
                         new_worker, close_stage},
                        plan->level,
                        records[plan->level - 1],
                        totals_codec(1)};
    *out = &self->base;
    return YOUDEN_OK;
}

youden_status toy_create(const char *dir, youden_job **job) {
    const youden_parameters any = {.n = 7, .k = 3, .method = YOUDEN_METHOD_COLUMNS};
    TRY(youden_job_create(dir, &any, job, &test_error));
    job_plan *plan = &(*job)->plan;
    *plan = (job_plan){.levels = TOY_LEVELS};
    plan_append(plan, "numbers", 0, open_stage)->kept = true;
    plan_append(plan, "weights", 0, open_stage);
    plan_append(plan, "items", 0, open_stage);
    (*job)->tuning = (job_tuning){.batch_seconds = 0,
                                  .merge_seconds = 60,
                                  .ahead_seconds = toy.pause > 0 ? toy.pause / 1e6 : 60,
                                  .block_bytes = 128,
                                  .least_commit_bytes = 6000,
                                  .most_commit_bytes = 6000,
                                  .most_sorter_bytes = 8192,
                                  .most_fan_in = 3};
    return YOUDEN_OK;
}

youden_job *toy_job(const char *dir) {
    youden_job *job = NULL;
    assert_ok(toy_create(dir, &job));
    return job;
}

typedef struct table_reader {
    sealed_level level;
    level_cursor *cursor; // NULL where the level has no records to read
} table_reader;

static table_reader open_table(const youden_job *job, uint32_t level, level_table table) {
    table_reader from = {0};
    youden_level info;
    assert_ok(youden_job_level(job, level, &info, &test_error));
    if (level == TOY_LEVELS || info.state == YOUDEN_LEVEL_SEALED) {
        assert_ok(sealed_level_open(job, level, &from.level, &test_error));
        const stage *kind = from.level.kind;
        if (table == TABLE_TOTALS || !info.count_only) {
            assert_ok(level_cursor_open(from.level.file, table,
                                        table == TABLE_TOTALS ? kind->totals : kind->records,
                                        &from.cursor, &test_error));
        }
    }
    return from;
}

static void expect(const table_reader *from, const uint8_t *record, size_t size) {
    const uint8_t *found = NULL;
    if (from->cursor != NULL) {
        assert_ok(level_cursor_next(from->cursor, &found, &test_error));
        assert_memory_equal(found, record, size);
    }
}

static void expect_end(table_reader *from) {
    const uint8_t *found;
    assert_true(from->cursor == NULL ||
                level_cursor_next(from->cursor, &found, NULL) == YOUDEN_END);
    level_cursor_close(from->cursor);
    sealed_level_close(&from->level);
}

static void expect_totals(const youden_job *job, uint64_t classes[LABELS][2]) {
    table_reader totals = open_table(job, TOY_LEVELS, TABLE_TOTALS);
    uint64_t sum = 0;
    for (size_t i = 0; i < (size_t)2 * LABELS; i++) {
        uint8_t total[1 + 2 * sizeof(uint128)] = {(uint8_t)(i / 2)};
        put_u128(total + 1, 1 + i % 2);
        put_u128(total + 1 + sizeof(uint128), classes[i / 2][i % 2]);
        if (classes[i / 2][i % 2] > 0) {
            expect(&totals, total, sizeof total);
        }
        sum += classes[i / 2][i % 2];
    }
    expect_end(&totals);
    youden_level info;
    assert_ok(youden_job_level(job, TOY_LEVELS, &info, &test_error));
    assert_int_equal(info.records, sum);
}

void assert_toy_right(const youden_job *job) {
    uint64_t *weight = calloc(toy.numbers + 1, sizeof *weight);
    require(weight != NULL);
    for (uint64_t i = 0; i < (uint64_t)toy.numbers * TARGETS; i++) {
        weight[target_of(i / TARGETS, i % TARGETS)] += i / TARGETS + 1;
    }
    table_reader level[TOY_LEVELS];
    for (uint32_t i = 0; i < TOY_LEVELS; i++) {
        level[i] = open_table(job, i + 1, TABLE_RECORDS);
    }
    uint64_t classes[LABELS][2] = {{0}};
    for (uint64_t number = 0; number < toy.numbers; number++) {
        uint8_t record[ITEM_SIZE];
        put_u64(record, number);
        put_u128(record + NUMBER_SIZE, weight[number]);
        expect(&level[0], record, NUMBER_SIZE);
        if (weight[number] > 0) {
            expect(&level[1], record, WEIGHTED_SIZE);
        }
        for (uint32_t i = 0; weight[number] > 0 && i < toy.items; i++) {
            write_item(number, weight[number], i, record);
            expect(&level[2], record, ITEM_SIZE);
            classes[number % LABELS][record[ITEM_KEY_SIZE] % 2]++;
        }
    }
    for (uint32_t i = 0; i < TOY_LEVELS; i++) {
        expect_end(&level[i]);
    }
    free(weight);
    expect_totals(job, classes);
}
