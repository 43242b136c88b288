// Which classes of a run are self-conjugate.
//
// A duality is a permutation of a design's edges that swaps columns with symbols. A class is
// self-conjugate exactly if some duality permutes its rows. So the image of a leading row must
// be a leading row or miss them all. Few dualities pass that for two rows, and most runs have none
// left to try.
#ifndef STAGES_ANALYSE_CONJUGACY_H
#define STAGES_ANALYSE_CONJUGACY_H

#include "stages/analyse/class_run.h"

// A duality that suits the first d leading rows. It is one fixed duality, and then an automorphism.
typedef struct duality_node {
    edge_set image;  // of the last of those rows
    uint32_t parent; // the same duality's node for d - 1 rows
    uint32_t element;
} duality_node;

// Zero it before the first use.
typedef struct conjugacy {
    uint64_t serial; // of the design
    bool self_dual;
    uint8_t duality[MAX_EDGES];
    uint32_t settled;           // leading rows whose nodes are known
    uint32_t end[MAX_ROWS + 1]; // the nodes for d rows are end[d - 1] to end[d] - 1
    duality_node *nodes;
    size_t capacity;
} conjugacy;

void conjugacy_free(conjugacy *self);

// Lists the places in the run of its self-conjugate classes, in order. It must see every run.
youden_status conjugacy_test(conjugacy *self, run_design *of, const class_run *run,
                             uint16_t places[MAX_RUN], uint32_t *count, youden_error *error);

#endif
