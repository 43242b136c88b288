#include "stages/analyse/count/count_stage.h"

#include <stdlib.h>

#include "stages/analyse/count/transfer.h"
#include "stages/generate/design_record.h"

enum {
    MOST_PARTS = 1024,
    MOST_SPLIT_CHUNKS = 1 << 16,
    FEWEST_CHUNKS = 64,
    SAMPLES = 4,
};

static void close_stage(stage *self) {
    free(self);
}

youden_status count_stage_new(const youden_job *job, const stage_plan *plan, count_stage **out,
                              youden_error *error) {
    count_stage *self = malloc(sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const youden_parameters *parameters = youden_job_parameters(job);
    *self = (count_stage){.base = {.records = &self->records, .close = close_stage},
                          .job = job,
                          .plan = *plan,
                          .n = parameters->n,
                          .k = parameters->k};
    *out = self;
    return YOUDEN_OK;
}

static chunking cut_by_steps(double steps, uint64_t input_records) {
    if (steps <= STEPS_PER_CHUNK) {
        const uint64_t most = (uint64_t)(STEPS_PER_CHUNK / steps);
        const uint64_t even = input_records / FEWEST_CHUNKS + 1;
        return (chunking){.records = even < most ? even : most, .parts = 1};
    }
    const uint64_t most = MOST_SPLIT_CHUNKS / (input_records + MOST_SPLIT_CHUNKS / MOST_PARTS) + 1;
    const double wanted = steps / STEPS_PER_CHUNK + 1;
    return (chunking){.records = 1,
                      .parts = wanted < (double)most ? (uint32_t)wanted : (uint32_t)most};
}

// An input that cannot be read gives any cut, as the first chunk will then fail with the cause.
chunking cut_by_sample(const count_stage *kind, uint64_t input_records,
                       double (*steps)(const count_stage *kind, const uint8_t *record)) {
    level_reader input = {0};
    youden_status status =
        level_reader_open(&input, kind->job, kind->plan.input, TABLE_RECORDS, NULL);
    double most = 1;
    for (uint64_t back = 1; back <= input_records && status == YOUDEN_OK;
         back += input_records / SAMPLES + 1) {
        const uint8_t *record;
        status = level_cursor_seek(input.cursor, input_records - back, NULL);
        if (status == YOUDEN_OK &&
            (status = level_cursor_next(input.cursor, &record, NULL)) == YOUDEN_OK) {
            const double sampled = steps(kind, record);
            most = sampled > most ? sampled : most;
        }
    }
    level_reader_close(&input);
    return cut_by_steps(most, input_records);
}

static youden_status poll_sink(watcher *self, youden_error *error) {
    return sink_poll(((sink_watcher *)self)->out, error);
}

sink_watcher watch_sink(sink *out) {
    return (sink_watcher){.base = {poll_sink}, .out = out};
}

youden_status level_reader_open(level_reader *reader, const youden_job *job, uint32_t level,
                                level_table table, youden_error *error) {
    if (reader->cursor != NULL) {
        return YOUDEN_OK;
    }
    level_reader_close(reader);
    TRY(sealed_level_open(job, level, &reader->level, error));
    const stage *kind = reader->level.kind;
    return level_cursor_open(reader->level.file, table,
                             table == TABLE_RECORDS ? kind->records : kind->totals, &reader->cursor,
                             error);
}

void level_reader_close(level_reader *reader) {
    if (reader->cursor != NULL) {
        level_cursor_close(reader->cursor);
    }
    sealed_level_close(&reader->level);
    *reader = (level_reader){0};
}

youden_status design_record_read(const uint8_t *record, const youden_parameters *parameters,
                                 design *out, uint128 *automorphisms, youden_error *error) {
    const uint8_t *order = design_record_order(record, parameters->n);
    *out = (design){0};
    *automorphisms = small_group_order(order);
    if (!design_key_read(record, parameters->n, parameters->k, out) || *automorphisms == 0) {
        return FAIL(error, YOUDEN_DAMAGED, "a record in the level of designs is no design");
    }
    return YOUDEN_OK;
}

youden_status design_by_number(level_reader *designs, const youden_job *job, uint64_t number,
                               design *out, uint128 *automorphisms, youden_error *error) {
    TRY(level_reader_open(designs, job, job_plan_of(job)->designs, TABLE_RECORDS, error));
    if (number >= level_records(designs->level.file, TABLE_RECORDS)) {
        return FAIL(error, YOUDEN_DAMAGED, "a record names design %" PRIu64 ", which the job lacks",
                    number);
    }
    const uint8_t *record;
    TRY(level_cursor_seek(designs->cursor, number, error));
    TRY(level_cursor_next(designs->cursor, &record, error));
    return design_record_read(record, youden_job_parameters(job), out, automorphisms, error);
}

// A class is an orbit of the design's group on its 1-factorisations, and its autotopism group is
// the stabiliser.
youden_status add_orbits(uint128 *factorisations, uint128 automorphisms, uint128 order,
                         uint128 classes, youden_error *error) {
    if (order == 0 || automorphisms % order != 0) {
        return FAIL(error, YOUDEN_DAMAGED,
                    "an autotopism order does not divide the order of its design's group");
    }
    return add_product(factorisations, automorphisms / order, classes, error);
}
