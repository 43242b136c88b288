#include "stages/model/factorisation.h"

#include "stages/model/graph.h"
#include "stages/model/row_sort.h"
#include "stages/model/set.h"
#include "storage/failure.h"

typedef struct orbit_name {
    uint32_t stabiliser;
    edge_set least;
} orbit_name;

static orbit_name orbit_of(const edge_group *group, edge_set row) {
    orbit_name name = {.least = row};
    for (uint32_t g = 0; g < group->order; g++) {
        const edge_set image = edges_image(row, element_image(group, g));
        name.stabiliser += image == row;
        name.least = image < name.least ? image : name.least;
    }
    return name;
}

static bool orbit_precedes(orbit_name a, orbit_name b) {
    return a.stabiliser != b.stabiliser ? a.stabiliser < b.stabiliser : a.least < b.least;
}

static int compare_rows(const edge_set *a, const edge_set *b, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (a[i] != b[i]) {
            return a[i] < b[i] ? -1 : 1;
        }
    }
    return 0;
}

uint32_t factorisation_by_group(const edge_group *group, uint32_t k, edge_set *rows) {
    orbit_name orbit[MAX_ROWS];
    orbit_name first = {.stabiliser = UINT32_MAX};
    for (uint32_t r = 0; r < k; r++) {
        orbit[r] = orbit_of(group, rows[r]);
        first = orbit_precedes(orbit[r], first) ? orbit[r] : first;
    }
    edge_set least[MAX_ROWS] = {~(edge_set)0};
    uint32_t order = 0;
    for (uint32_t r = 0; r < k; r++) {
        for (uint32_t g = 0; orbit[r].least == first.least && g < group->order; g++) {
            const uint8_t *element = element_image(group, g);
            if (edges_image(rows[r], element) != first.least) {
                continue;
            }
            edge_set image[MAX_ROWS];
            for (uint32_t i = 0; i < k; i++) {
                image[i] = edges_image(rows[(r + i) % k], element);
            }
            rows_sort(image + 1, k - 1);
            const int comparison = order == 0 ? -1 : compare_rows(image, least, k);
            if (comparison < 0) {
                memcpy(least, image, k * sizeof *image);
                order = 0;
            }
            order += comparison <= 0;
        }
    }
    memcpy(rows, least, k * sizeof *rows);
    return order;
}

// Marks each edge of two rows with the length of its cycle. Refinement alone tells
// nauty nothing about a Latin rectangle, and these cycles tell it much.
static void colour_by_cycles(const design_edges *edges, edge_set pair, uint64_t *edge_colour) {
    cycle_halves cycles;
    cycles_find(edges, pair, &cycles);
    for (uint32_t i = 0; i < cycles.count; i++) {
        const uint64_t length = edges_size(cycles.lower[i]);
        for (edge_set rest = cycles.lower[i] | cycles.upper[i]; rest != 0; rest &= rest - 1) {
            edge_colour[edges_first(rest)] += length * length * length;
        }
    }
}

// The vertices are the columns, the symbols, the rows and the rows' cells, in that order.
static void build_graph(const design_edges *edges, const edge_set *rows, uint32_t count,
                        coloured_graph *graph) {
    const uint32_t n = edges->n;
    uint64_t edge_colour[MAX_EDGES] = {0};
    for (uint32_t a = 0; a < count; a++) {
        for (uint32_t b = 0; b < a; b++) {
            colour_by_cycles(edges, rows[a] | rows[b], edge_colour);
        }
    }
    graph_start(graph, 2 * n + count + count * n);
    for (uint32_t v = n; v < 2 * n + count; v++) {
        graph->colour[v] = v < 2 * n ? 1 : 2;
    }
    for (uint32_t e = 0; e < edges->count; e++) {
        graph_join(graph, edges->column[e], n + edges->symbol[e]);
    }
    uint32_t cell = 2 * n + count;
    for (uint32_t r = 0; r < count; r++) {
        for (edge_set rest = rows[r]; rest != 0; rest &= rest - 1, cell++) {
            const uint32_t e = edges_first(rest);
            graph->colour[cell] = 3 + edge_colour[e];
            graph_join(graph, cell, edges->column[e]);
            graph_join(graph, cell, n + edges->symbol[e]);
            graph_join(graph, cell, 2 * n + r);
        }
    }
}

youden_status factorisation_by_nauty(const design *of, const design_edges *edges, edge_set *rows,
                                     uint32_t count, uint128 *order, youden_error *error) {
    const uint32_t n = of->n;
    coloured_graph graph;
    graph_labelling labelling;
    build_graph(edges, rows, count, &graph);
    TRY(graph_label(&graph, &labelling, NULL, error));
    *order = group_order_value(&labelling.order);

    // The labelled copy depends on the class alone, and so does its way back to the design.
    relabelling there;
    for (uint32_t i = 0; i < n; i++) {
        there.column[labelling.vertex_at[i]] = (uint8_t)i;
        there.symbol[labelling.vertex_at[n + i] - n] = (uint8_t)i;
    }
    design copy = {.n = n, .k = of->k};
    for (uint32_t c = 0; c < n; c++) {
        copy.column[there.column[c]] = set_image(of->column[c], there.symbol);
    }
    design home;
    relabelling back;
    TRY(design_canonical(&copy, &home, &back, NULL, error));
    if (memcmp(home.column, of->column, n * sizeof *of->column) != 0) {
        return FAIL(error, YOUDEN_DAMAGED, "a stored design is not in this nauty's canonical form");
    }
    uint8_t image[MAX_EDGES];
    for (uint32_t e = 0; e < edges->count; e++) {
        image[e] = edges->joining[back.column[there.column[edges->column[e]]]]
                                 [back.symbol[there.symbol[edges->symbol[e]]]];
    }
    for (uint32_t r = 0; r < count; r++) {
        rows[r] = edges_image(rows[r], image);
    }
    rows_sort(rows, count);
    return YOUDEN_OK;
}

youden_status row_symmetries_find(const design_edges *edges, const edge_set *rows, uint32_t count,
                                  uint32_t fixed, row_symmetries *out, youden_error *error) {
    const uint32_t n = edges->n;
    coloured_graph graph;
    graph_labelling labelling;
    graph_group group;
    build_graph(edges, rows, count, &graph);
    graph.colour[edges->column[fixed]] = UINT32_MAX;
    graph.colour[n + edges->symbol[fixed]] = UINT32_MAX - 1;
    TRY(graph_label(&graph, &labelling, &group, error));
    out->count = group.generators < MAX_SYMMETRIES ? group.generators : MAX_SYMMETRIES;
    for (uint32_t g = 0; g < out->count; g++) {
        const uint8_t *vertex = group.generator[g];
        for (uint32_t e = 0; e < edges->count; e++) {
            const uint8_t image =
                edges->joining[vertex[edges->column[e]]][vertex[n + edges->symbol[e]] - n];
            out->image[g][e] = image;
            out->preimage[g][image] = (uint8_t)e;
        }
    }
    return YOUDEN_OK;
}

design design_of_cells(const uint8_t *cells, size_t stride, uint32_t n, uint32_t k) {
    design of = {.n = n, .k = k};
    for (uint32_t r = 0; r < k; r++) {
        for (uint32_t c = 0; c < n; c++) {
            of.column[c] |= set_of(cells[r * stride + c]);
        }
    }
    return of;
}

void rows_of_cells(const uint8_t *cells, size_t stride, const relabelling *map,
                   const design_edges *edges, edge_set *rows) {
    for (uint32_t r = 0; r < edges->k; r++) {
        rows[r] = 0;
        for (uint32_t c = 0; c < edges->n; c++) {
            rows[r] |= edge_bit(edges->joining[map->column[c]][map->symbol[cells[r * stride + c]]]);
        }
    }
}

void normal_form_build(const design_edges *edges, edge_set first_row, normal_form *out) {
    uint32_t leading = 0;
    for (edge_set rest = edges->of_column[0]; rest != 0; rest &= rest - 1) {
        leading |= set_of(edges->symbol[edges_first(rest)]);
    }
    // Column 0 reads 0..k-1, and then the first row puts the columns in order.
    const uint32_t corner = edges->symbol[edges_last(first_row)];
    uint8_t name[MAX_N] = {0};
    uint8_t next_leading = 1;
    uint8_t next_other = (uint8_t)edges->k;
    for (uint32_t s = 0; s < edges->n; s++) {
        if (s != corner) {
            name[s] = set_has(leading, s) ? next_leading++ : next_other++;
        }
    }
    *out = (normal_form){0};
    for (uint32_t below = 0; first_row != 0; first_row &= first_row - 1, below++) {
        const uint8_t column = name[edges->symbol[edges_first(first_row)]];
        out->source[column] = (uint8_t)below;
        for (uint32_t e = below * edges->k; e < (below + 1) * edges->k; e++) {
            out->column[e] = column;
            out->symbol[e] = name[edges->symbol[e]];
        }
    }
}
