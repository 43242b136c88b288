// The classes of a design whose autotopism group is not trivial.
#ifndef STAGES_ANALYSE_COUNT_SYMMETRIC_H
#define STAGES_ANALYSE_COUNT_SYMMETRIC_H

#include "stages/analyse/count/search.h"
#include "stages/model/partial_rectangle.h"

typedef struct counted_design {
    design graph;
    uint128 automorphisms;
    uint128 factorisations;
} counted_design;

typedef struct class_visitor class_visitor;
struct class_visitor {
    // `form` is walk_form's. A class may come more than once.
    youden_status (*visit)(class_visitor *self, const partial_rectangle *form, uint128 order,
                           youden_error *error);
};

// One thread's tables. They are kept for the next share of the same design.
typedef struct symmetric_search symmetric_search;

youden_status symmetric_new(uint64_t memory, symmetric_search **out, youden_error *error);
void symmetric_free(symmetric_search *self);

youden_status symmetric_classes(symmetric_search *self, const counted_design *of,
                                search_share share, watcher *watch, class_visitor *visitor,
                                youden_error *error);

#endif
