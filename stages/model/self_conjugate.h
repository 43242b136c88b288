// Ordering the blocks of a design so that the rectangle is self-conjugate.
#ifndef STAGES_MODEL_SELF_CONJUGATE_H
#define STAGES_MODEL_SELF_CONJUGATE_H

#include "stages/model/wide_design.h"

// A bounded search, for a connected design. YOUDEN_NO if it finds no such order, which proves
// nothing. It does not try past MAX_SEARCH_N columns.
youden_status order_self_conjugate(const wide_design *of, random_source *random,
                                   youden_rectangle *rectangle, youden_error *error);

#endif
