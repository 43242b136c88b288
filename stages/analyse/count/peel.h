// The ways to take rows out of a regular graph, up to its symmetry.
//
// Each row goes through the first edge that is left at column 0, so a 1-factorisation is met in
// one order of its rows. Choices that an automorphism of the work so far exchanges are tried once,
// with a weight. No group is listed, so it may be of any size.
#ifndef STAGES_ANALYSE_COUNT_PEEL_H
#define STAGES_ANALYSE_COUNT_PEEL_H

#include "stages/analyse/count/search.h"
#include "stages/model/partial_rectangle.h"

typedef struct peel_visitor peel_visitor;
struct peel_visitor {
    // `taken` has the rows so far and `rest` the edges left. They stand for `weight` isomorphic
    // choices, and the weights add up to all the choices. Isomorphic ones may still come again.
    youden_status (*visit)(peel_visitor *self, const partial_rectangle *taken, const design *rest,
                           uint128 weight, youden_error *error);
};

youden_status peel_rows(const design *graph, uint32_t rows, search_share share, watcher *watch,
                        peel_visitor *visitor, youden_error *error);

#endif
