#include "stages/analyse/class_run.h"

#include <inttypes.h>
#include <stdlib.h>

#include "storage/failure.h"

youden_status class_reader_open(class_reader *self, const youden_job *job, uint64_t memory,
                                youden_error *error) {
    const uint32_t k = youden_job_parameters(job)->k;
    self->design = (run_design){.memory = memory};
    self->run = (class_run){.depth = k > TAIL_ROWS ? k - TAIL_ROWS : 0};
    self->number = UINT64_MAX;
    return browser_open(&self->level, job, 0, error);
}

void class_reader_close(class_reader *self) {
    browser_close(&self->level);
    free(self->design.elements);
}

// In the columns method each record has its design in a labelling of its own.
static youden_status read_cells(class_reader *self, youden_error *error) {
    const youden_parameters *parameters = youden_job_parameters(self->level.job);
    const youden_record *record = &self->level.record;
    TRY(browser_next(&self->level, error));
    run_design *own = &self->design;
    own->blocks =
        design_of_cells((const uint8_t *)record->cell, MAX_N, parameters->n, parameters->k);
    own->serial++;
    design_edges_build(&own->blocks, &own->edges);
    relabelling same;
    for (uint32_t i = 0; i < MAX_N; i++) {
        same.column[i] = same.symbol[i] = (uint8_t)i;
    }
    rows_of_cells((const uint8_t *)record->cell, MAX_N, &same, &own->edges, self->rows);
    self->run.order = count_value(record->autotopism_order);
    self->run.kept = 0;
    self->run.leading = self->rows;
    self->run.tails = self->rows + self->run.depth;
    return YOUDEN_OK;
}

static void take_design(class_reader *self, const design_source *source) {
    run_design *own = &self->design;
    own->blocks = source->blocks;
    own->edges = source->edges;
    own->serial++;
    own->order = group_is_listed(source->blocks.k, source->automorphisms)
                     ? (uint32_t)source->automorphisms
                     : 0;
    self->number = source->number;
    self->run.kept = 0;
}

youden_status class_reader_read(class_reader *self, uint64_t first, uint64_t end,
                                youden_error *error) {
    class_run *run = &self->run;
    row_reader *rows = self->level.rows;
    self->level.position = run->first = first;
    run->count = 1;
    if (rows == NULL) {
        return read_cells(self, error);
    }
    TRY(browser_next_rows(&self->level, error));
    run->order = rows->record.order;
    // Compared here, as the reader starts afresh with every block.
    for (run->kept = 0;
         run->kept < run->depth && self->rows[run->kept] == rows->record.rows[run->kept];) {
        run->kept++;
    }
    for (uint32_t r = run->kept; r < run->depth; r++) {
        self->rows[r] = rows->record.rows[r];
    }
    run->leading = self->rows;
    run->tails = rows->record.rows + run->depth;

    if (rows->record.design != self->number) {
        take_design(self, &rows->designs);
    }
    if (rows->format->ranked && run->order == 1) {
        // The reader has decoded these already.
        uint64_t more = rows->ahead - rows->taken;
        more = more < row_reader_plain_ahead(rows) ? more : row_reader_plain_ahead(rows);
        run->count += (uint32_t)(more < end - first - 1 ? more : end - first - 1);
        run->tails = (const edge_set *)rows->last_rows + (size_t)TAIL_ROWS * (rows->taken - 1);
    }
    return YOUDEN_OK;
}

youden_status run_design_list(run_design *of, youden_error *error) {
    if (of->listed == of->serial) {
        return YOUDEN_OK;
    }
    const uint64_t bytes = of->order * sizeof *of->elements;
    if (bytes > of->memory) {
        return FAIL(error, YOUDEN_NO_MEMORY,
                    "a design's group needs %" PRIu64 "M more for each thread; raise --memory or "
                    "lower --threads",
                    ((bytes - of->memory) >> 19) + 1);
    }
    free(of->elements);
    of->listed = 0;
    of->elements = malloc(bytes);
    if (of->elements == NULL) {
        return OUT_OF_MEMORY(error);
    }
    TRY(design_automorphisms(&of->blocks, of->elements, of->order, error));
    of->listed = of->serial;
    return YOUDEN_OK;
}

void rectangle_of_rows(const design_edges *edges, const edge_set *rows, youden_rectangle *to) {
    to->rows = edges->k;
    to->columns = edges->n;
    for (uint32_t r = 0; r < edges->k; r++) {
        for (edge_set rest = rows[r]; rest != 0; rest &= rest - 1) {
            const uint32_t edge = edges_first(rest);
            to->cells[r * edges->n + edges->column[edge]] = edges->symbol[edge];
        }
    }
}

youden_status run_symmetry(const class_reader *self, youden_rectangle *rectangle,
                           youden_symmetry *symmetry, youden_error *error) {
    edge_set rows[MAX_ROWS];
    run_rows(&self->run, self->design.edges.k, 0, rows);
    rectangle_of_rows(&self->design.edges, rows, rectangle);
    return youden_array_canonical(rectangle, NULL, symmetry, error);
}
