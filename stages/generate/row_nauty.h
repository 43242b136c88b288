// Extends records by nauty, for a design whose group is too large to list.
#ifndef STAGES_GENERATE_ROW_NAUTY_H
#define STAGES_GENERATE_ROW_NAUTY_H

#include "stages/generate/row_codec.h"

// Gives the sink the canonical form of each extension of the first `placed` rows of `from` to
// the codec's depth, duplicates and all. `designs` is at the record's design.
youden_status row_nauty_extend(const row_codec *format, const design_source *designs,
                               const row_record *from, uint32_t placed, sink *out,
                               youden_error *error);

#endif
