#include "stages/generate/row_nauty.h"

#include "stages/model/row_walk.h"
#include "storage/failure.h"

static youden_status add_canonical(const row_codec *format, const design_source *designs,
                                   row_record record, sink *out, youden_error *error) {
    TRY(factorisation_by_nauty(&designs->blocks, &designs->edges, record.rows, format->depth,
                               &record.order, error));
    uint8_t bytes[MAX_RECORD_SIZE];
    row_record_write(format, &record, bytes);
    TRY(sink_record(out, bytes, error));
    return sink_poll(out, error);
}

// Whether finding the symmetries costs less than trying every row.
static bool many_cycles(const design_edges *edges, edge_set two_regular) {
    cycle_halves cycles;
    cycles_find(edges, two_regular, &cycles);
    return cycles.count > 2;
}

// Whether no symmetry makes the row smaller. If one does, the walk passes over the rows like it.
static bool seems_least(const row_symmetries *symmetries, edge_set row, row_walk *walk) {
    uint32_t column = MAX_N;
    for (uint32_t g = 0; g < symmetries->count; g++) {
        const edge_set image = edges_image(row, symmetries->image[g]);
        if (image < row) {
            const uint32_t source =
                lowest_source(symmetries->preimage[g], edges_last(image ^ row), walk->edges->count);
            column = walk->edges->column[source] < column ? walk->edges->column[source] : column;
        }
    }
    if (column != MAX_N) {
        row_walk_abandon(walk, column);
    }
    return column == MAX_N;
}

youden_status row_nauty_extend(const row_codec *format, const design_source *designs,
                               const row_record *from, uint32_t placed, sink *out,
                               youden_error *error) {
    if (placed == format->depth) {
        return add_canonical(format, designs, *from, out, error);
    }
    edge_set left = designs->edges.all;
    for (uint32_t r = 0; r < placed; r++) {
        left ^= from->rows[r];
    }
    // Every completion has a row through any given edge, so one edge of column 0 is enough.
    const edge_set leads = left & designs->edges.of_column[0];
    row_walk walk;
    row_walk_start(&walk, &designs->edges, left ^ (leads & (leads - 1)));
    // Rows that a symmetry of the record exchanges give one class, and the least of them will do.
    row_symmetries symmetries;
    symmetries.count = 0;
    if (placed + 2 < format->k || (placed + 2 == format->k && many_cycles(&designs->edges, left))) {
        TRY(row_symmetries_find(&designs->edges, from->rows, placed, edges_first(leads),
                                &symmetries, error));
    }
    row_record longer = *from;
    while (row_walk_next(&walk, &longer.rows[placed])) {
        if (seems_least(&symmetries, longer.rows[placed], &walk)) {
            TRY(row_nauty_extend(format, designs, &longer, placed + 1, out, error));
        }
    }
    return YOUDEN_OK;
}
