// A design: the columns of a rectangle as sets, which is a bipartite graph.
#ifndef STAGES_MODEL_DESIGN_H
#define STAGES_MODEL_DESIGN_H

#include "stages/model/group_order.h"
#include "youden/error.h"
#include "youden/types.h"

enum {
    MAX_N = YOUDEN_MAX_JOB_N,
    MAX_EDGES = YOUDEN_MAX_CELLS,
};

typedef struct design {
    uint32_t n;
    uint32_t k;
    uint32_t column[MAX_N]; // bit s: the column holds symbol s
} design;

// Takes column c to column[c], and symbol s to symbol[s].
typedef struct relabelling {
    uint8_t column[MAX_N];
    uint8_t symbol[MAX_N];
} relabelling;

// The form in which the level of designs holds `from`. `map` takes `from` to `to`, and `order` is
// that of the automorphism group. Either may be NULL.
youden_status design_canonical(const design *from, design *to, relabelling *map,
                               uint8_t order[GROUP_ORDER_SIZE], youden_error *error);

// Lists all `order` automorphisms, the identity first. The caller knows `order` already.
youden_status design_automorphisms(const design *of, relabelling *elements, uint64_t order,
                                   youden_error *error);

// Swaps the roles of columns and symbols.
design design_dual(const design *of);
bool design_connected(const design *of);
bool design_in_family(const design *of, youden_family family);

// Differs between builds of nauty that label graphs differently.
uint64_t nauty_fingerprint(void);

#endif
