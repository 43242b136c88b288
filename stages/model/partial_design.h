// The first columns of a design, and their canonical form.
#ifndef STAGES_MODEL_PARTIAL_DESIGN_H
#define STAGES_MODEL_PARTIAL_DESIGN_H

#include "stages/model/design.h"
#include "stages/model/graph.h"

typedef struct partial_design {
    uint32_t n;
    uint32_t columns;
    uint32_t column[MAX_N];
} partial_design;

// Column c is vertex c, and symbol s is vertex `columns` + s.
void partial_design_graph(const partial_design *of, coloured_graph *out);

// As design_canonical, which is the case of n columns. `to` may be `from`. Symbols of earlier
// columns get smaller numbers, and symbols that lie in the same columns keep their order.
youden_status partial_design_canonical(const partial_design *from, partial_design *to,
                                       relabelling *map, group_order *order, youden_error *error);

#endif
