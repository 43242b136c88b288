// What the stages of the count method have in common.
#ifndef STAGES_ANALYSE_COUNT_COUNT_STAGE_H
#define STAGES_ANALYSE_COUNT_COUNT_STAGE_H

#include "stages/analyse/count/search.h"
#include "stages/engine/plan.h"
#include "stages/generate/totals.h"
#include "stages/model/design.h"

enum {
    // A design's number, and then its F as the weight.
    FACTORISATIONS_RECORD_SIZE = DESIGN_NUMBER_SIZE + sizeof(uint128),
};

typedef struct count_stage {
    stage base;
    codec records;
    codec totals;
    const youden_job *job;
    stage_plan plan;
    uint32_t n;
    uint32_t k;
} count_stage;

// Sets all but the codecs, `cut` and `new_worker`.
youden_status count_stage_new(const youden_job *job, const stage_plan *plan, count_stage **out,
                              youden_error *error);

// Cuts by a sample of the input. `steps` gives a record's work in steps of the transfer matrix.
chunking cut_by_sample(const count_stage *kind, uint64_t input_records,
                       double (*steps)(const count_stage *kind, const uint8_t *record));

typedef struct sink_watcher {
    watcher base;
    sink *out;
} sink_watcher;

sink_watcher watch_sink(sink *out);

static inline search_share share_of(const chunk *work) {
    return (search_share){.part = work->part, .parts = work->parts};
}

// A cursor with the level that it reads.
typedef struct level_reader {
    sealed_level level;
    level_cursor *cursor;
} level_reader;

// Does nothing if the reader is open already. It starts as a zeroed struct.
youden_status level_reader_open(level_reader *reader, const youden_job *job, uint32_t level,
                                level_table table, youden_error *error);
void level_reader_close(level_reader *reader);

// Reads a record of the level of designs.
youden_status design_record_read(const uint8_t *record, const youden_parameters *parameters,
                                 design *out, uint128 *automorphisms, youden_error *error);
// The same by number. It opens `designs` if need be.
youden_status design_by_number(level_reader *designs, const youden_job *job, uint64_t number,
                               design *out, uint128 *automorphisms, youden_error *error);

// Adds `classes` classes of one autotopism order to a design's count of 1-factorisations.
// YOUDEN_DAMAGED unless the order divides that of the design's group.
youden_status add_orbits(uint128 *factorisations, uint128 automorphisms, uint128 order,
                         uint128 classes, youden_error *error);

// A level of weighted graphs, or with a depth of k the level of factorisations.
youden_status weighted_open(const youden_job *job, const stage_plan *plan, stage **out,
                            youden_error *error);
// Either of the last two levels.
youden_status classes_open(const youden_job *job, const stage_plan *plan, stage **out,
                           youden_error *error);

#endif
