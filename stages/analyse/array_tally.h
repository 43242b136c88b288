// Counts the derived arrays that one thread meets, by isotopism class.
//
// Millions of columns may yield a few thousand classes, so a canonical form is found once and then
// remembered. It is remembered under a relabelled copy of the array. Any relabelling is sound; one
// that the design's group picks makes most copies of a class equal.
#ifndef STAGES_ANALYSE_ARRAY_TALLY_H
#define STAGES_ANALYSE_ARRAY_TALLY_H

#include "stages/analyse/compatible.h"

typedef struct array_tally array_tally;

youden_status array_tally_new(uint32_t n, uint32_t k, uint64_t memory, array_tally **out,
                              youden_error *error);
void array_tally_free(array_tally *self);

// Counts the arrays of one class. It may pass counts on to make room.
youden_status array_tally_add(array_tally *self, run_design *of, const edge_set *rows,
                              const compatible_class *found, sink *out, youden_error *error);
// Passes on the counts so far, or drops them if `out` is NULL. The forms stay.
youden_status array_tally_flush(array_tally *self, sink *out, youden_error *error);

#endif
