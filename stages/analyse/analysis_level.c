#include "stages/analyse/analysis_level.h"

#include <stdlib.h>

#include "stages/analyse/analysis_record.h"
#include "stages/analyse/array_tally.h"
#include "stages/analyse/conjugacy.h"
#include "stages/model/set.h"
#include "storage/failure.h"
#include "youden/rectangle.h"

enum {
    CHUNKS = 64,
    SMALLEST_CHUNK = 1 << 12,
    LARGEST_CHUNK = 1 << 24,
    LARGEST_CHUNK_OF_CELLS = 1 << 16, // where each record needs canonical forms
    RUNS_PER_POLL = 1 << 10,
    MIX_SLOTS = 32,
};

typedef struct analysis_stage {
    stage base;
    const youden_job *job;
    codec arrays;
    codec findings;
} analysis_stage;

typedef struct analysis_worker {
    worker base;
    const youden_job *job;
    const youden_parameters *parameters;
    uint64_t memory;
    array_tally *arrays;
    class_reader reader;
    compatibility columns;
    finding mix[MIX_SLOTS]; // these three count within the chunk in hand
    uint64_t unpaired;
    uint32_t mixes;
    bool opened;
    bool paired;
    uint64_t judged; // the serial of the design that `paired` is about
    conjugacy conjugates;
    youden_derived derived;
} analysis_worker;

static youden_status flush_mixes(analysis_worker *self, sink *out, youden_error *error) {
    while (self->mixes > 0) {
        TRY(finding_add(out, self->mix[--self->mixes], error));
    }
    return YOUDEN_OK;
}

static youden_status count_mix(analysis_worker *self, uint64_t subject, uint32_t classes, sink *out,
                               youden_error *error) {
    uint32_t at = 0;
    while (at < self->mixes && self->mix[at].subject != subject) {
        at++;
    }
    if (at == MIX_SLOTS) {
        TRY(flush_mixes(self, out, error));
        at = 0;
    }
    if (at == self->mixes) {
        self->mix[self->mixes++] = (finding){.tag = TAG_MIX, .subject = subject};
    }
    self->mix[at].weight += classes;
    return YOUDEN_OK;
}

static youden_status find_conjugates(analysis_worker *self, sink *out, youden_error *error) {
    const class_run *run = &self->reader.run;
    run_design *of = &self->reader.design;
    uint16_t places[MAX_RUN];
    uint32_t count;
    TRY(conjugacy_test(&self->conjugates, of, run, places, &count, error));
    for (uint32_t i = 0; i < count; i++) {
        TRY(finding_add(out, (finding){TAG_SELF_CONJUGATE, run->first + places[i], 0, 1}, error));
    }
    if (self->judged != of->serial) {
        const design dual = design_dual(&of->blocks);
        self->judged = of->serial;
        self->paired = self->parameters->one_design
                           ? self->conjugates.self_dual
                           : design_in_family(&dual, self->parameters->family);
    }
    self->unpaired += self->paired ? 0 : run->count;
    return YOUDEN_OK;
}

static youden_status find_arrays(analysis_worker *self, sink *out, youden_error *error) {
    const class_run *run = &self->reader.run;
    run_design *of = &self->reader.design;
    compatible_class found[MAX_RUN];
    const uint32_t count = compatible_classes(&self->columns, of, run, found);
    for (uint32_t i = 0; i < count; i++) {
        uint64_t mix = 0;
        for (youden_array_kind kind = YOUDEN_ARRAY_TRIPLE; kind < YOUDEN_ARRAY_KINDS; kind++) {
            if (found[i].columns[kind] == 0) {
                continue;
            }
            mix |= mix_subject(kind, set_size(found[i].columns[kind]));
            if (kind != YOUDEN_ARRAY_DOUBLE) {
                const finding yields = {TAG_YIELDS + kind, run->first + found[i].place, 0, 1};
                TRY(finding_add(out, yields, error));
            }
        }
        edge_set rows[MAX_ROWS];
        run_rows(run, of->edges.k, found[i].place, rows);
        TRY(count_mix(self, mix, 1, out, error));
        TRY(array_tally_add(self->arrays, of, rows, &found[i], out, error));
    }
    return count < run->count ? count_mix(self, 0, run->count - count, out, error) : YOUDEN_OK;
}

// For a run of one class, which is what a class with a symmetry always is.
static youden_status find_orbits(analysis_worker *self, bool plane, sink *out,
                                 youden_error *error) {
    const class_run *run = &self->reader.run;
    youden_rectangle *rectangle = &self->derived.array;
    youden_symmetry symmetry;
    TRY(run_symmetry(&self->reader, rectangle, &symmetry, error));
    if (plane) {
        TRY(finding_add(out, (finding){TAG_COLUMN_ORBITS, run->first, symmetry.column_orbits, 1},
                        error));
    }
    if (symmetry.column_orbits > 1) {
        return YOUDEN_OK;
    }
    youden_development development;
    TRY(youden_rectangle_development(rectangle, &development, error));
    return finding_add(out, (finding){TAG_TRANSITIVE, run->first, development, run->order}, error);
}

static youden_status open_input(analysis_worker *self, youden_error *error) {
    const youden_parameters *parameters = self->parameters;
    // A plane has the largest group, and stores no arrays.
    const uint64_t for_arrays = is_plane_job(parameters) ? 0 : self->memory / 2;
    self->opened = true;
    TRY(class_reader_open(&self->reader, self->job, self->memory - for_arrays, error));
    return array_tally_new(parameters->n, parameters->k, for_arrays, &self->arrays, error);
}

static youden_status extend(worker *base, const chunk *work, sink *out, youden_error *error) {
    analysis_worker *self = (analysis_worker *)base;
    if (!self->opened) {
        TRY(open_input(self, error));
    }
    const uint32_t n = self->parameters->n;
    const bool plane = is_plane_job(self->parameters);
    const class_run *run = &self->reader.run;
    const uint64_t end = work->first + work->count;
    self->unpaired = self->mixes = 0;
    TRY(array_tally_flush(self->arrays, NULL, error));
    for (uint64_t first = work->first, runs = 1; first < end; first += run->count, runs++) {
        TRY(class_reader_read(&self->reader, first, end, error));
        TRY(find_conjugates(self, out, error));
        TRY(plane ? count_mix(self, mix_subject(YOUDEN_ARRAY_DOUBLE, n), run->count, out, error)
                  : find_arrays(self, out, error));
        if ((plane && run->order > 1) || run_may_be_transitive(&self->reader)) {
            TRY(find_orbits(self, plane, out, error));
        }
        TRY(runs % RUNS_PER_POLL == 0 ? sink_poll(out, error) : YOUDEN_OK);
    }
    TRY(finding_add(out, (finding){.tag = TAG_UNPAIRED, .weight = self->unpaired}, error));
    TRY(flush_mixes(self, out, error));
    return array_tally_flush(self->arrays, out, error);
}

static youden_status check(worker *base, const uint8_t *record, youden_error *error) {
    analysis_worker *self = (analysis_worker *)base;
    const uint32_t n = self->parameters->n, k = self->parameters->k;
    const uint8_t *counts = record + array_key_size(n, k);
    youden_array_properties properties;
    array_key_read(record, n, k, &self->derived);
    if (youden_array_check(&self->derived.array, &properties, NULL) != YOUDEN_OK ||
        properties.kind == YOUDEN_ARRAY_NONE || properties.kind != record[0]) {
        return FAIL(error, YOUDEN_DAMAGED, "an array is not of the kind that its record gives");
    }
    if (get_u64(counts) == 0 || get_u64(counts) > get_u64(counts + sizeof(uint64_t))) {
        return FAIL(error, YOUDEN_DAMAGED, "an array's counts are impossible");
    }
    return YOUDEN_OK;
}

static void free_worker(worker *base) {
    analysis_worker *self = (analysis_worker *)base;
    if (self->opened) {
        class_reader_close(&self->reader);
    }
    conjugacy_free(&self->conjugates);
    array_tally_free(self->arrays);
    free(self);
}

static youden_status new_worker(const stage *base, const worker_setting *setting, worker **out,
                                youden_error *error) {
    analysis_worker *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    self->base = (worker){.extend = extend, .check = check, .free = free_worker};
    self->job = ((const analysis_stage *)base)->job;
    self->parameters = youden_job_parameters(self->job);
    self->memory = setting->memory;
    *out = &self->base;
    return YOUDEN_OK;
}

// Each chunk passes on the counts of all the arrays that it met, so chunks are few.
static chunking cut(const stage *base, uint64_t input_records) {
    const youden_parameters *parameters =
        youden_job_parameters(((const analysis_stage *)base)->job);
    const bool by_forms =
        parameters->method == YOUDEN_METHOD_COLUMNS || parameters->k == parameters->n;
    const uint64_t largest = by_forms ? LARGEST_CHUNK_OF_CELLS : LARGEST_CHUNK;
    const uint64_t records = input_records / CHUNKS + SMALLEST_CHUNK;
    return (chunking){.records = records < largest ? records : largest, .parts = 1};
}

static void close_stage(stage *base) {
    free(base);
}

static youden_status open_stage(const youden_job *job, const stage_plan *plan, stage **out,
                                youden_error *error) {
    (void)plan;
    analysis_stage *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const youden_parameters *parameters = youden_job_parameters(job);
    const size_t key_size = array_key_size(parameters->n, parameters->k);
    self->job = job;
    self->arrays = weighted_codec(key_size, key_size + sizeof(uint128));
    self->findings = weighted_codec(FINDING_KEY_SIZE, FINDING_SIZE);
    self->base = (stage){.records = &self->arrays,
                         .totals = &self->findings,
                         .cut = cut,
                         .new_worker = new_worker,
                         .close = close_stage};
    *out = &self->base;
    return YOUDEN_OK;
}

void analysis_level_plan(const youden_parameters *parameters, job_plan *plan) {
    if (parameters->method != YOUDEN_METHOD_COUNT && parameters->n * parameters->k <= MAX_EDGES) {
        plan_append(plan, "analysis", 0, open_stage);
    }
}
