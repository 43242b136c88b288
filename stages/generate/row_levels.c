#include "stages/generate/row_levels.h"

#include <stdio.h>
#include <stdlib.h>

#include "stages/generate/row_audit.h"
#include "stages/generate/row_extend.h"
#include "stages/generate/row_nauty.h"
#include "stages/generate/row_view.h"
#include "storage/failure.h"

enum {
    MOST_SIBLINGS = 1 << 15,
    EVEN_CHUNKS = 512, // enough to share out evenly
    MOST_PARTS = 1 << 12,
};

static const double SHORTEST_CHUNK_NS = 1e7;
static const double LONGEST_CHUNK_NS = 3e8;

typedef struct row_stage {
    stage base;
    const youden_parameters *parameters;
    sealed_level designs;
    row_codec format;
    row_codec input_format;
    uint32_t input_depth; // 0 where the input is the level of designs
    codec totals;
} row_stage;

typedef struct row_worker {
    worker base;
    const row_stage *kind;
    allowance memory;
    design_source designs;
    row_output out;
    row_search search;
    row_view view;
    row_audit audit;
    row_record waiting; // the first of the siblings that have been read and not yet extended
    TABLE(edge_set) last_rows;
    size_t siblings;
} row_worker;

// In these cases huge groups are common, and their path wants a merge after every row.
static bool mostly_symmetric(const youden_parameters *parameters) {
    return parameters->family == YOUDEN_FAMILY_LATIN || parameters->k + 1 >= parameters->n;
}

static youden_status extend_siblings(row_worker *self, const chunk *work, youden_error *error) {
    const row_siblings from = {self->waiting.rows, self->last_rows.at, self->siblings,
                               self->kind->input_depth};
    self->siblings = 0;
    return from.count == 0
               ? YOUDEN_OK
               : row_search_extend(&self->search, &from, work->part, work->parts, error);
}

static youden_status extend_record(row_worker *self, const chunk *work, const row_record *record,
                                   youden_error *error) {
    const uint32_t depth = self->kind->input_depth;
    if (self->siblings != 0 &&
        (self->siblings == MOST_SIBLINGS || record->design != self->waiting.design ||
         memcmp(record->rows, self->waiting.rows, (depth - 1) * sizeof(edge_set)) != 0)) {
        TRY(extend_siblings(self, work, error));
    }
    TRY(design_source_load(&self->designs, record->design, error));
    if (!group_is_listed(self->kind->format.k, self->designs.automorphisms)) {
        // No block may span this design's records, which reach the merge another way.
        TRY(row_output_flush(&self->out, error));
        return work->part != 0 ? YOUDEN_OK
                               : row_nauty_extend(&self->kind->format, &self->designs, record,
                                                  depth, self->out.sink, error);
    }
    if (depth == 0) {
        return row_search_first_rows(&self->search, error);
    }
    TRY(RESERVE(&self->memory, self->last_rows, self->siblings + 1, error));
    if (self->siblings == 0) {
        self->waiting = *record;
    }
    self->last_rows.at[self->siblings++] = record->rows[depth - 1];
    return YOUDEN_OK;
}

static youden_status extend_chunk(row_worker *self, const chunk *work, youden_error *error) {
    row_record record = {0};
    for (uint64_t i = 0; i < work->count; i++) {
        record.design = work->first + i;
        if (self->kind->input_depth != 0) {
            const uint8_t *bytes;
            TRY(level_cursor_next(work->input, &bytes, error));
            row_record_read(&self->kind->input_format, bytes, &record);
        }
        TRY(extend_record(self, work, &record, error));
    }
    TRY(extend_siblings(self, work, error));
    return row_output_flush(&self->out, error);
}

static youden_status extend(worker *base, const chunk *work, sink *out, youden_error *error) {
    row_worker *self = (row_worker *)base;
    if (self->out.encoder == NULL && !self->memory.setting.count_only) {
        TRY(row_encoder_new(&self->kind->format, &self->out.encoder, error));
    }
    self->out.sink = out;
    const youden_status status = extend_chunk(self, work, error);
    if (status != YOUDEN_OK) {
        self->siblings = 0;
        row_output_discard(&self->out);
    }
    return status;
}

static youden_status tally(worker *base, const uint8_t *bytes, sink *out, youden_error *error) {
    row_record record;
    row_record_read(&((row_worker *)base)->kind->format, bytes, &record);
    return row_total_add(out, record.design, record.order, 1, error);
}

static youden_status audit(worker *base, const payload *block, sink *totals, payload *again,
                           youden_error *error) {
    row_worker *self = (row_worker *)base;
    return row_audit_block(&self->audit, &self->kind->format, self->kind->parameters->family, block,
                           totals, again, error);
}

static youden_status show(worker *base, const uint8_t *bytes, youden_record *out,
                          youden_error *error) {
    row_worker *self = (row_worker *)base;
    return row_view_show(&self->kind->format, &self->designs, bytes, out, error);
}

static youden_status locate(worker *base, const youden_rectangle *rectangle, uint8_t *bytes,
                            youden_error *error) {
    row_worker *self = (row_worker *)base;
    return row_view_locate(&self->view, &self->kind->format, &self->designs, rectangle, bytes,
                           error);
}

static void free_worker(worker *base) {
    row_worker *self = (row_worker *)base;
    row_encoder_free(self->out.encoder);
    row_audit_free(&self->audit);
    row_search_free(&self->search);
    row_view_free(&self->view);
    design_source_close(&self->designs);
    free(self->last_rows.at);
    free(self);
}

static youden_status new_worker(const stage *base, const worker_setting *setting, worker **out,
                                youden_error *error) {
    const row_stage *kind = (const row_stage *)base;
    const row_codec *format = &kind->format;
    row_worker *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    self->base = (worker){.extend = extend,
                          .tally = format->finished ? tally : NULL,
                          .audit = audit,
                          .show = show,
                          .locate = format->finished ? locate : NULL,
                          .free = free_worker};
    self->kind = kind;
    self->memory.setting = *setting;
    self->memory.setting.count_only &= format->finished;
    self->out.format = format;
    self->search.format = format;
    self->search.out = &self->out;
    self->search.memory = &self->memory;
    self->search.designs = &self->designs;
    const youden_status status =
        design_source_open(&self->designs, &kind->designs, format->n, format->k, error);
    if (status != YOUDEN_OK) {
        free_worker(&self->base);
        return status;
    }
    *out = &self->base;
    return YOUDEN_OK;
}

// Roughly how many rows a regular design has: the share of the n! permutations that fit, corrected
// for every vertex having the same degree.
static double typical_rows(uint32_t n, uint32_t degree) {
    double rows = 1;
    for (uint32_t c = 1; c <= n; c++) {
        rows *= (double)c * degree / n;
        for (uint32_t i = 1; i < n; i++) {
            rows *= (double)n / (n - 1) * (i < degree ? (degree - 1.0) / degree : 1);
        }
    }
    return rows;
}

// Only the size of chunks depends on these costs.
static double nanoseconds_per_record(const row_stage *self) {
    const uint32_t n = self->format.n;
    const uint32_t k = self->format.k;
    double found = 1;
    for (uint32_t depth = self->input_depth; depth < self->format.depth && depth + 1 < k; depth++) {
        found *= typical_rows(n, k - depth) / (k - depth);
    }
    if (k <= 2 || mostly_symmetric(self->parameters)) {
        return 2e4 + (k == n ? 2e4 : 2e3) * found;
    }
    const double set_up = self->input_depth == 0   ? 5e3 + 50 * typical_rows(n, k)
                          : self->input_depth == 1 ? 2 * typical_rows(n, k)
                                                   : 100;
    return set_up + found * (self->format.finished ? 6 : 100);
}

static chunking cut(const stage *base, uint64_t input_records) {
    const row_stage *self = (const row_stage *)base;
    const double each = nanoseconds_per_record(self);
    // The last row is no choice, and a batch of third-last rows makes no node that could be split.
    const bool divisible = self->input_depth != 0 && self->input_depth + 3 <= self->format.k;
    if (each > 2 * LONGEST_CHUNK_NS && divisible) {
        const double parts = each / LONGEST_CHUNK_NS;
        return (chunking){1, parts < MOST_PARTS ? (uint32_t)parts : MOST_PARTS};
    }
    double length = each * (double)input_records / EVEN_CHUNKS;
    length = length < SHORTEST_CHUNK_NS ? SHORTEST_CHUNK_NS : length;
    length = length > LONGEST_CHUNK_NS ? LONGEST_CHUNK_NS : length;
    return (chunking){1 + (uint64_t)(length / each), 1};
}

static void close_stage(stage *base) {
    sealed_level_close(&((row_stage *)base)->designs);
    free(base);
}

static youden_status prepare(row_stage *self, const youden_job *job, const stage_plan *plan,
                             youden_error *error) {
    const job_plan *whole = job_plan_of(job);
    const uint32_t n = self->parameters->n;
    const uint32_t k = self->parameters->k;
    TRY(row_codec_build(&self->format, &self->designs, n, k, plan->depth, error));
    if (plan->input != whole->designs) {
        self->input_depth = whole->stage[plan->input].depth;
        TRY(row_codec_build(&self->input_format, &self->designs, n, k, self->input_depth, error));
    }
    self->totals = totals_codec(DESIGN_NUMBER_SIZE);
    self->base = (stage){.records = &self->format.base,
                         .totals = self->format.finished ? &self->totals : NULL,
                         .cut = cut,
                         .new_worker = new_worker,
                         .close = close_stage};
    return sealed_level_open(job, whole->designs, &self->designs, error);
}

static youden_status open_stage(const youden_job *job, const stage_plan *plan, stage **out,
                                youden_error *error) {
    row_stage *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    self->parameters = youden_job_parameters(job);
    const youden_status status = prepare(self, job, plan, error);
    if (status != YOUDEN_OK) {
        close_stage(&self->base);
        return status;
    }
    *out = &self->base;
    return YOUDEN_OK;
}

void row_levels_plan(const youden_parameters *parameters, job_plan *plan) {
    // For k <= 4 the records with two rows are about as many as the finished ones.
    const bool every = parameters->every_level || mostly_symmetric(parameters);
    for (uint32_t depth = 1; depth < parameters->k; depth++) {
        if (every || depth == 1 || (depth == 2 && parameters->k > 4)) {
            char name[32];
            (void)snprintf(name, sizeof name, "%u row%s", depth, depth == 1 ? "" : "s");
            plan_append(plan, name, depth, open_stage);
        }
    }
    plan_append(plan, "rectangles", parameters->k, open_stage);
}
