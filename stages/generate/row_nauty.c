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
    row_record longer = *from;
    while (row_walk_next(&walk, &longer.rows[placed])) {
        TRY(row_nauty_extend(format, designs, &longer, placed + 1, out, error));
        // A design with k = 2 is a union of cycles, and turning one of them swaps its halves. So
        // all its rows are alike.
        if (format->k == 2) {
            break;
        }
    }
    return YOUDEN_OK;
}
