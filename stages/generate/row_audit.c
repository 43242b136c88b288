#include "stages/generate/row_audit.h"

#include <inttypes.h>

#include "stages/generate/row_output.h"
#include "storage/failure.h"

// The test of a row, which owes nothing to the codec. Edges are numbered k to a column, and can be
// numbered k to a symbol; a row has one edge in each stretch of k, both ways.
typedef struct row_test {
    edge_set starts; // of the stretches
    edge_set ends;
    uint8_t by_symbol[MAX_EDGES];
    uint8_t by_column[MAX_EDGES];
} row_test;

typedef struct block_walk {
    const row_codec *format;
    row_test test;
    row_record before;
    edge_set left[MAX_ROWS + 1]; // by that many rows of `before`
    uint64_t asymmetric;
} block_walk;

static void row_test_build(const design_edges *edges, row_test *out) {
    uint8_t seen[MAX_N] = {0};
    out->starts = 0;
    for (uint32_t e = 0; e < edges->count; e++) {
        const uint32_t symbol = edges->symbol[e];
        out->by_symbol[e] = (uint8_t)(symbol * edges->k + seen[symbol]++);
        out->by_column[out->by_symbol[e]] = (uint8_t)e;
        out->starts |= e % edges->k == 0 ? edge_bit(e) : 0;
    }
    out->ends = out->starts << (edges->k - 1);
}

// Taking 1 from an empty stretch sets its top bit, and from one with two edges leaves one of them.
static inline bool one_in_each(const row_test *test, edge_set set) {
    return ((set - test->starts) & (set | test->ends)) == 0;
}

static youden_status add_asymmetric(block_walk *walk, sink *totals, youden_error *error) {
    const uint64_t classes = walk->format->finished ? walk->asymmetric : 0;
    walk->asymmetric = 0;
    return classes == 0 ? YOUDEN_OK : row_total_add(totals, walk->before.design, 1, classes, error);
}

static youden_status enter_design(block_walk *walk, const design_source *designs,
                                  youden_family family, youden_error *error) {
    if (!design_in_family(&designs->blocks, family)) {
        return FAIL(error, YOUDEN_DAMAGED, "its design is not of the job's family");
    }
    row_test_build(&designs->edges, &walk->test);
    walk->before = (row_record){.design = designs->number};
    walk->left[0] = designs->edges.all;
    return YOUDEN_OK;
}

static youden_status check_rows(block_walk *walk, const row_record *record, youden_error *error) {
    const row_codec *format = walk->format;
    const row_test *test = &walk->test;
    uint32_t r = 0;
    while (r + 1 < format->depth && record->rows[r] == walk->before.rows[r]) {
        r++;
    }
    if (record->rows[r] <= walk->before.rows[r]) {
        return FAIL(error, YOUDEN_DAMAGED, "it is out of order, or a duplicate");
    }
    for (; r < format->depth; r++) {
        const edge_set row = walk->before.rows[r] = record->rows[r];
        walk->left[r + 1] = walk->left[r] ^ row;
        // What k - 1 rows leave of a k-regular design is a row.
        const bool sound =
            r + 1 == format->k
                ? row == walk->left[r]
                : (row & ~walk->left[r]) == 0 && one_in_each(test, row) &&
                      one_in_each(test, format->kernel->image(row, test->by_symbol, test->by_column,
                                                              format->n * format->k));
        if (!sound) {
            return FAIL(error, YOUDEN_DAMAGED, "its row %u is not Latin", r);
        }
    }
    return YOUDEN_OK;
}

static youden_status check_record(block_walk *walk, const row_reader *reader, youden_family family,
                                  sink *totals, youden_error *error) {
    const row_record *record = &reader->record;
    if (reader->position == 1 || record->design > walk->before.design) {
        TRY(add_asymmetric(walk, totals, error));
        TRY(enter_design(walk, &reader->designs, family, error));
    } else if (record->design < walk->before.design) {
        return FAIL(error, YOUDEN_DAMAGED, "it is out of order");
    }
    TRY(check_rows(walk, record, error));
    if (record->order == 1) {
        walk->asymmetric++;
        return YOUDEN_OK;
    }
    if (!walk->format->finished || reader->designs.automorphisms % record->order != 0) {
        return FAIL(error, YOUDEN_DAMAGED, "its autotopism order is impossible in its design");
    }
    return row_total_add(totals, record->design, record->order, 1, error);
}

youden_status row_audit_block(row_audit *self, const row_codec *format, youden_family family,
                              const payload *block, sink *totals, payload *again,
                              youden_error *error) {
    if (self->reader == NULL) {
        TRY(row_reader_new(format, &self->reader, error));
    }
    if (self->encoder == NULL) {
        TRY(row_encoder_new(format, &self->encoder, error));
    }
    row_reader *reader = self->reader;
    block_walk walk = {.format = format};
    youden_status status = reader->base.start(&reader->base, block, error);
    // Ascending records take no more bytes than they came in, so they fit the encoder.
    while (status == YOUDEN_OK && (status = row_reader_next(reader, error)) == YOUDEN_OK) {
        status = check_record(&walk, reader, family, totals, error);
        if (status == YOUDEN_OK) {
            status =
                row_encoder_add(self->encoder, &reader->record, row_reader_rank(reader), error);
        } else {
            error_place(error, "record %" PRIu64 " of the block", reader->position - 1);
        }
    }
    encoder *writer = row_encoder_base(self->encoder);
    writer->finish(writer, again);
    return status == YOUDEN_END ? add_asymmetric(&walk, totals, error) : status;
}

void row_audit_free(row_audit *self) {
    if (self->reader != NULL) {
        self->reader->base.free(&self->reader->base);
    }
    row_encoder_free(self->encoder);
}
