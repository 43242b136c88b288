// Row records as rectangles, and rectangles as row records.
#ifndef STAGES_GENERATE_ROW_VIEW_H
#define STAGES_GENERATE_ROW_VIEW_H

#include "stages/generate/row_codec.h"

// Zero it before the first use.
typedef struct row_view {
    edge_group group;
    uint64_t listed; // one more than the number of the design whose group that is
} row_view;

// As the members of `worker` with these names. Each moves `designs` to the record's design.
youden_status row_view_show(const row_codec *format, design_source *designs, const uint8_t *bytes,
                            youden_record *out, youden_error *error);
youden_status row_view_locate(row_view *view, const row_codec *format, design_source *designs,
                              const youden_rectangle *rectangle, uint8_t *bytes,
                              youden_error *error);

void row_view_free(row_view *view);

#endif
