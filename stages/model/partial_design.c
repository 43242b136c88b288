#include "stages/model/partial_design.h"

#include "stages/model/random.h"
#include "stages/model/set.h"
#include "storage/failure.h"

// A hash of each column's surroundings, which no relabelling changes.
static void colour_columns(const partial_design *of, uint64_t *colour) {
    const uint32_t t = of->columns;
    uint32_t odd[MAX_N] = {0};
    uint8_t shared[MAX_N][MAX_N];
    for (uint32_t a = 0; a < t; a++) {
        colour[a] = 0;
        for (uint32_t b = 0; b < a; b++) {
            shared[a][b] = (uint8_t)set_size(of->column[a] & of->column[b]);
            odd[a] |= (shared[a][b] & 1U) << b;
            odd[b] |= (shared[a][b] & 1U) << a;
        }
    }
    for (uint32_t a = 0; a < t; a++) {
        for (uint32_t b = 0; b < a; b++) {
            const uint64_t pair = scramble(shared[a][b] * 64U + set_size(odd[a] & odd[b]) + 1);
            colour[a] += pair;
            colour[b] += pair;
        }
    }
}

void partial_design_graph(const partial_design *of, coloured_graph *out) {
    graph_start(out, of->columns + of->n);
    colour_columns(of, out->colour);
    for (uint32_t c = 0; c < of->columns; c++) {
        out->colour[c] >>= 1;
        for (uint32_t rest = of->column[c]; rest != 0; rest &= rest - 1) {
            graph_join(out, c, of->columns + set_first(rest));
        }
    }
    for (uint32_t s = 0; s < of->n; s++) {
        out->colour[of->columns + s] = UINT64_MAX;
    }
}

youden_status partial_design_canonical(const partial_design *from, partial_design *to,
                                       relabelling *map, group_order *order, youden_error *error) {
    const partial_design old = *from;
    coloured_graph graph;
    graph_labelling labelling;
    partial_design_graph(&old, &graph);
    TRY(graph_label(&graph, &labelling, NULL, error));
    relabelling found = {0};
    for (uint32_t s = 0; s < old.n; s++) {
        found.symbol[labelling.vertex_at[old.columns + s] - old.columns] = (uint8_t)s;
    }
    *to = (partial_design){.n = old.n, .columns = old.columns};
    for (uint32_t c = 0; c < old.columns; c++) {
        found.column[labelling.vertex_at[c]] = (uint8_t)c;
        to->column[c] = set_image(old.column[labelling.vertex_at[c]], found.symbol);
    }
    if (map != NULL) {
        *map = found;
    }
    if (order != NULL) {
        *order = labelling.order;
    }
    return YOUDEN_OK;
}
