// Takes the records that one thread finds in order, and hands the sink their blocks and totals.
#ifndef STAGES_GENERATE_ROW_OUTPUT_H
#define STAGES_GENERATE_ROW_OUTPUT_H

#include "stages/generate/row_encoder.h"

typedef struct row_output {
    const row_codec *format;
    row_encoder *encoder; // NULL where records are only counted
    sink *sink;
    uint64_t design;
    uint64_t asymmetric; // records of that design with order 1 that the totals lack
} row_output;

// The first two are as in row_encoder.h.
youden_status row_output_add(row_output *out, const row_record *record, uint32_t rank,
                             youden_error *error);
youden_status row_output_add_batch(row_output *out, const row_record *shared, const row_list *rows,
                                   edge_set space, const completions *found, youden_error *error);

// Hands over all that is held back.
youden_status row_output_flush(row_output *out, youden_error *error);
// Drops it, after a failure.
void row_output_discard(row_output *out);

youden_status row_total_add(sink *out, uint64_t design_number, uint128 order, uint64_t classes,
                            youden_error *error);

#endif
