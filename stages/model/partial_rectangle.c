#include "stages/model/partial_rectangle.h"

#include "stages/model/graph.h"
#include "stages/model/set.h"
#include "storage/failure.h"

uint32_t partial_rectangle_column(const partial_rectangle *of, uint32_t c) {
    uint32_t symbols = 0;
    for (uint32_t r = 0; r < of->k; r++) {
        symbols |= set_of(of->cell[c * of->k + r]);
    }
    return symbols;
}

// The vertices are the rows, the columns, the symbols and the cells, in that order.
static void build_graph(const partial_rectangle *of, coloured_graph *graph) {
    const uint32_t symbols = of->k + of->columns;
    const uint32_t cells = symbols + of->n;
    graph_start(graph, cells + of->k * of->columns);
    for (uint32_t v = 0; v < graph->vertices; v++) {
        graph->colour[v] = (uint64_t)(v >= of->k) + (v >= symbols) + (v >= cells);
    }
    for (uint32_t i = 0; i < of->k * of->columns; i++) {
        graph_join(graph, cells + i, i % of->k);
        graph_join(graph, cells + i, of->k + i / of->k);
        graph_join(graph, cells + i, symbols + of->cell[i]);
    }
}

youden_status partial_rectangle_canonical(const partial_rectangle *from, partial_rectangle *to,
                                          uint128 *order, youden_error *error) {
    const partial_rectangle old = *from;
    coloured_graph graph;
    graph_labelling labelling;
    build_graph(&old, &graph);
    TRY(graph_label(&graph, &labelling, NULL, error));

    *to = (partial_rectangle){.n = old.n, .k = old.k, .columns = old.columns};
    uint8_t name[MAX_N];
    uint32_t named = 0;
    for (uint32_t c = 0; c < old.columns; c++) {
        const uint32_t column = labelling.vertex_at[old.k + c] - old.k;
        for (uint32_t r = 0; r < old.k; r++) {
            const uint32_t symbol = old.cell[column * old.k + labelling.vertex_at[r]];
            if (!set_has(named, symbol)) {
                name[symbol] = (uint8_t)set_size(named);
                named |= set_of(symbol);
            }
            to->cell[c * old.k + r] = name[symbol];
        }
    }
    if (order != NULL) {
        *order = group_order_value(&labelling.order);
    }
    return YOUDEN_OK;
}
