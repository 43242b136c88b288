// The levels of weighted graphs, and the level that adds them up to each design's F.
//
// For every design and at every level, F is the sum over its records of the weight times the
// graph's own F. A graph that the transfer matrix counts sooner as it is passes on unchanged.
#include <stdlib.h>

#include "stages/analyse/count/count_stage.h"
#include "stages/analyse/count/factorisations.h"
#include "stages/generate/design_record.h"

enum {
    REMOVAL_BYTES = 1 << 20,
    CHOICE_STEPS = 50000, // to choose a method
};

static const double FAR_STEPS = 1e11;

// The graph leads the key, so that one count serves all the designs that have it.
typedef struct graph_record {
    weighted_graph left;
    uint64_t design;
} graph_record;

typedef struct weighted_worker {
    worker base;
    const count_stage *stage;
    uint64_t memory;
    transfer *tables;
} weighted_worker;

typedef struct graph_writer {
    graph_visitor base;
    uint64_t design;
    sink *out;
} graph_writer;

// The stage is the one that adds up F, and not one of weighted graphs.
static bool counts(const count_stage *kind) {
    return kind->plan.depth == kind->k;
}

static size_t graph_key_size(uint32_t n) {
    return 1 + design_key_size(n) + DESIGN_NUMBER_SIZE;
}

static youden_status write_graph(graph_visitor *base, const weighted_graph *found,
                                 youden_error *error) {
    const graph_writer *self = (const graph_writer *)base;
    const size_t key_size = graph_key_size(found->graph.n);
    uint8_t record[MAX_RECORD_SIZE];
    record[0] = (uint8_t)found->graph.k;
    design_key_write(&found->graph, record + 1);
    put_u64(record + key_size - DESIGN_NUMBER_SIZE, self->design);
    put_u128(record + key_size, found->weight);
    return sink_record(self->out, record, error);
}

static youden_status read_graph(const count_stage *kind, const uint8_t *record, graph_record *out,
                                youden_error *error) {
    const size_t key_size = graph_key_size(kind->n);
    *out = (graph_record){.left.weight = get_u128(record + key_size),
                          .design = get_u64(record + key_size - DESIGN_NUMBER_SIZE)};
    if (record[0] == 0 || record[0] > kind->k || out->left.weight == 0 ||
        !design_key_read(record + 1, kind->n, record[0], &out->left.graph)) {
        return FAIL(error, YOUDEN_DAMAGED, "a record is no regular graph with a weight");
    }
    return YOUDEN_OK;
}

// The input has designs, whose number the caller gives, or weighted graphs.
static youden_status read_input(const count_stage *kind, const uint8_t *record, uint64_t number,
                                graph_record *out, youden_error *error) {
    if (kind->plan.input != job_plan_of(kind->job)->designs) {
        return read_graph(kind, record, out, error);
    }
    *out = (graph_record){.left.weight = 1, .design = number};
    uint128 automorphisms;
    return design_record_read(record, youden_job_parameters(kind->job), &out->left.graph,
                              &automorphisms, error);
}

static youden_status next_graph(const count_stage *kind, const chunk *work, uint64_t number,
                                graph_record *out, youden_error *error) {
    const uint8_t *record;
    TRY(level_cursor_next(work->input, &record, error));
    return read_input(kind, record, number, out, error);
}

static youden_status remove_rows(worker *base, const chunk *work, sink *out, youden_error *error) {
    const count_stage *kind = ((weighted_worker *)base)->stage;
    sink_watcher watch = watch_sink(out);
    for (uint64_t i = 0; i < work->count; i++) {
        graph_record from;
        TRY(next_graph(kind, work, work->first + i, &from, error));
        // A graph that an earlier level passed on would be passed on again.
        bool pays = false;
        if (from.left.graph.k + kind->plan.depth == kind->k + 1) {
            TRY(removal_pays(&from.left.graph, &pays, error));
        }
        graph_writer writer = {.base = {write_graph}, .design = from.design, .out = out};
        if (pays) {
            TRY(remove_row(&from.left, share_of(work), &watch.base, &writer.base, error));
        } else if (work->part == 0) {
            weighted_graph same = from.left;
            TRY(graph_form(&from.left.graph, &same.graph, error));
            TRY(write_graph(&writer.base, &same, error));
        }
        TRY(sink_poll(out, error));
    }
    return YOUDEN_OK;
}

static youden_status write_count(const graph_record *of, uint128 factorisations, sink *out,
                                 youden_error *error) {
    uint128 weight = 0;
    TRY(add_product(&weight, of->left.weight, factorisations, error));
    uint8_t record[FACTORISATIONS_RECORD_SIZE];
    put_u64(record, of->design);
    put_u128(record + DESIGN_NUMBER_SIZE, weight);
    return weight == 0 ? YOUDEN_OK : sink_record(out, record, error);
}

// Records with one graph are neighbours, and all belong to the chunk that has the first of them.
static youden_status count_graphs(worker *base, const chunk *work, sink *out, youden_error *error) {
    weighted_worker *self = (weighted_worker *)base;
    if (self->tables == NULL) {
        TRY(transfer_new(self->memory > REMOVAL_BYTES ? self->memory - REMOVAL_BYTES : 0,
                         &self->tables, error));
    }
    sink_watcher watch = watch_sink(out);
    weighted_graph counted = {.weight = 1};
    uint128 factorisations = 0;
    bool owned = false;
    uint64_t number = work->first - (work->first > 0);
    TRY(level_cursor_seek(work->input, number, error));
    for (; owned || number < work->first + work->count; number++) {
        graph_record from;
        const youden_status status = next_graph(self->stage, work, number, &from, error);
        if (status != YOUDEN_OK) {
            return status == YOUDEN_END ? YOUDEN_OK : status;
        }
        if (memcmp(&counted.graph, &from.left.graph, sizeof counted.graph) != 0) {
            counted.graph = from.left.graph;
            factorisations = 0;
            owned = number >= work->first && number < work->first + work->count;
            TRY(owned ? factorisations_add(self->tables, &counted, share_of(work), &watch.base,
                                           &factorisations, error)
                      : YOUDEN_OK);
        }
        TRY(write_count(&from, factorisations, out, error));
    }
    return YOUDEN_OK;
}

static youden_status check_graph(worker *base, const uint8_t *record, youden_error *error) {
    graph_record found;
    return read_graph(((weighted_worker *)base)->stage, record, &found, error);
}

static youden_status check_count(worker *base, const uint8_t *record, youden_error *error) {
    (void)base;
    return get_u128(record + DESIGN_NUMBER_SIZE) == 0
               ? FAIL(error, YOUDEN_DAMAGED, "a design is stored with no 1-factorisation")
               : YOUDEN_OK;
}

static void free_worker(worker *base) {
    transfer_free(((weighted_worker *)base)->tables);
    free(base);
}

static youden_status new_worker(const stage *base, const worker_setting *setting, worker **out,
                                youden_error *error) {
    const count_stage *kind = (const count_stage *)base;
    weighted_worker *self = malloc(sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    *self = (weighted_worker){.base = {.extend = counts(kind) ? count_graphs : remove_rows,
                                       .check = counts(kind) ? check_count : check_graph,
                                       .free = free_worker},
                              .stage = kind,
                              .memory = setting->memory};
    *out = &self->base;
    return YOUDEN_OK;
}

// Rows are removed at length only where the transfer matrix is far out of reach.
static double graph_steps(const count_stage *kind, const uint8_t *record) {
    graph_record of;
    const double steps =
        read_input(kind, record, 0, &of, NULL) == YOUDEN_OK ? expected_steps(&of.left.graph) : 1;
    if (counts(kind)) {
        return steps;
    }
    return steps < FAR_STEPS ? steps / 1000 + CHOICE_STEPS : FAR_STEPS / 1000;
}

static chunking cut(const stage *base, uint64_t input_records) {
    return cut_by_sample((const count_stage *)base, input_records, graph_steps);
}

youden_status weighted_open(const youden_job *job, const stage_plan *plan, stage **out,
                            youden_error *error) {
    count_stage *self;
    TRY(count_stage_new(job, plan, &self, error));
    const size_t key_size = counts(self) ? DESIGN_NUMBER_SIZE : graph_key_size(self->n);
    self->records = weighted_codec(key_size, key_size + sizeof(uint128));
    self->base.cut = cut;
    self->base.new_worker = new_worker;
    *out = &self->base;
    return YOUDEN_OK;
}
