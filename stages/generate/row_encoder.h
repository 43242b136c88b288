// Writes blocks of row records, from the search as it finds them or from whole records.
#ifndef STAGES_GENERATE_ROW_ENCODER_H
#define STAGES_GENERATE_ROW_ENCODER_H

#include "stages/generate/row_codec.h"

typedef struct row_encoder row_encoder;

youden_status row_encoder_new(const row_codec *format, row_encoder **out, youden_error *error);

// Harmless on NULL.
void row_encoder_free(row_encoder *self);

// For `size` and `finish`.
encoder *row_encoder_base(row_encoder *self);

// `rank` is that of the second-last row, where the codec is ranked, and else 0.
youden_status row_encoder_add(row_encoder *self, const row_record *record, uint32_t rank,
                              youden_error *error);

// Adds at least one class, each with autotopism order 1, after the leading rows of `shared`.
// `rows` holds the third-last rows, gathered by `space`; all have column 0's lowest free edge.
youden_status row_encoder_add_batch(row_encoder *self, const row_record *shared,
                                    const row_list *rows, edge_set space, const completions *found,
                                    youden_error *error);

#endif
