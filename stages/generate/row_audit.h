// Checks blocks of row records, looking only at the rows that change from one record to the next.
#ifndef STAGES_GENERATE_ROW_AUDIT_H
#define STAGES_GENERATE_ROW_AUDIT_H

#include "stages/generate/row_encoder.h"
#include "stages/generate/row_reader.h"

// Zero it before the first use.
typedef struct row_audit {
    row_reader *reader;
    row_encoder *encoder;
} row_audit;

// As worker.audit.
youden_status row_audit_block(row_audit *self, const row_codec *format, youden_family family,
                              const payload *block, sink *totals, payload *again,
                              youden_error *error);
void row_audit_free(row_audit *self);

#endif
