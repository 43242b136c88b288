#include "stages/model/partial_design.h"

#include "stages/model/colours.h"
#include "storage/failure.h"

typedef struct design_colours {
    uint32_t column[COLOURS];
    uint32_t symbol[COLOURS];
    uint32_t distinct;      // among the columns
    uint8_t order[COLOURS]; // of the columns, once all are distinct
} design_colours;

// Passes colours from columns to symbols and back, for as long as that tells more columns apart.
static void refine(const partial_design *of, design_colours *colours) {
    colours->distinct = colour_order(colours->column, of->columns, colours->order);
    for (uint32_t before = 0; before < colours->distinct && colours->distinct < of->columns;) {
        before = colours->distinct;
        for (uint32_t c = 0; c < of->columns; c++) {
            const uint32_t mixed = colour_mix(colours->column[c]);
            for (uint32_t rest = of->column[c]; rest != 0; rest &= rest - 1) {
                colours->symbol[set_first(rest)] += mixed;
            }
        }
        for (uint32_t s = 0; s < of->n; s++) {
            colours->symbol[s] = colour_mix(colours->symbol[s]);
        }
        for (uint32_t c = 0; c < of->columns; c++) {
            for (uint32_t rest = of->column[c]; rest != 0; rest &= rest - 1) {
                colours->column[c] += colours->symbol[set_first(rest)];
            }
        }
        colours->distinct = colour_order(colours->column, of->columns, colours->order);
    }
}

// A regular graph looks the same from every vertex until its short cycles are counted.
static void colour_by_cycles(const partial_design *of, design_colours *colours) {
    uint32_t odd[MAX_N] = {0};
    uint8_t shared[MAX_N][MAX_N];
    for (uint32_t a = 0; a < of->columns; a++) {
        for (uint32_t b = 0; b < a; b++) {
            shared[a][b] = (uint8_t)set_size(of->column[a] & of->column[b]);
            odd[a] |= (shared[a][b] & 1U) << b;
            odd[b] |= (shared[a][b] & 1U) << a;
        }
    }
    for (uint32_t a = 0; a < of->columns; a++) {
        for (uint32_t b = 0; b < a; b++) {
            const uint32_t pair = colour_mix(shared[a][b] * 64U + set_size(odd[a] & odd[b]));
            colours->column[a] += colour_mix(pair);
            colours->column[b] += colour_mix(pair);
        }
    }
}

// nauty is slow on a graph with several components, unless colours tell the unlike ones apart.
static void colour_by_component(const partial_design *of, design_colours *colours) {
    for (uint32_t left = set_below(of->columns); left != 0;) {
        uint32_t component = 0;
        uint32_t symbols = 0;
        uint32_t sum = 0;
        for (uint32_t added = left & -left; added != 0;) {
            component |= added;
            for (; added != 0; added &= added - 1) {
                symbols |= of->column[set_first(added)];
                sum += colour_mix(colours->column[set_first(added)]);
            }
            for (uint32_t rest = left & ~component; rest != 0; rest &= rest - 1) {
                added |= (of->column[set_first(rest)] & symbols) != 0 ? rest & -rest : 0;
            }
        }
        left &= ~component;
        for (; component != 0; component &= component - 1) {
            colours->column[set_first(component)] += colour_mix(sum);
        }
    }
}

static design_colours colours_of(const partial_design *of) {
    design_colours colours = {0};
    colour_by_cycles(of, &colours);
    refine(of, &colours);
    if (colours.distinct < of->columns) {
        colour_by_component(of, &colours);
    }
    return colours;
}

static void build_graph(const partial_design *of, const design_colours *colours,
                        coloured_graph *out) {
    graph_start(out, of->columns + of->n);
    for (uint32_t c = 0; c < of->columns; c++) {
        out->colour[c] = colours->column[c];
        for (uint32_t rest = of->column[c]; rest != 0; rest &= rest - 1) {
            graph_join(out, c, of->columns + set_first(rest));
        }
    }
    for (uint32_t s = 0; s < of->n; s++) {
        out->colour[of->columns + s] = UINT64_C(1) << 32 | colours->symbol[s];
    }
}

void partial_design_graph(const partial_design *of, coloured_graph *out) {
    const design_colours colours = colours_of(of);
    build_graph(of, &colours, out);
}

// With the columns in `order`, numbers the symbols of earlier columns first. Returns in how many
// ways that can be done, as symbols in the same columns may trade numbers.
static group_order number_symbols(const partial_design *of, const uint8_t *order, uint8_t *number) {
    uint32_t word[MAX_N] = {0};
    for (uint32_t c = 0; c < of->columns; c++) {
        for (uint32_t rest = of->column[order[c]]; rest != 0; rest &= rest - 1) {
            word[set_first(rest)] |= set_of(MAX_N - 1 - c);
        }
    }
    group_order ways = group_order_one();
    uint8_t twins[MAX_N] = {0};
    for (uint32_t s = 0; s < of->n; s++) {
        uint32_t rank = 0;
        for (uint32_t x = 0; x < MAX_N; x++) {
            rank += word[x] > word[s];
        }
        number[s] = (uint8_t)(rank + twins[rank]++);
        if (twins[rank] > 1) {
            group_order_multiply(&ways, twins[rank]);
        }
    }
    return ways;
}

youden_status partial_design_canonical(const partial_design *from, partial_design *to,
                                       relabelling *map, group_order *order, youden_error *error) {
    const partial_design old = *from;
    const design_colours colours = colours_of(&old);
    const bool rigid_columns = colours.distinct == old.columns;
    graph_labelling labelling;
    if (!rigid_columns) {
        coloured_graph graph;
        build_graph(&old, &colours, &graph);
        TRY(graph_label(&graph, &labelling, NULL, error));
    }
    const uint8_t *column_at = rigid_columns ? colours.order : labelling.vertex_at;
    relabelling found = {0};
    const group_order twins = number_symbols(&old, column_at, found.symbol);
    *to = (partial_design){.n = old.n, .columns = old.columns};
    for (uint32_t c = 0; c < old.columns; c++) {
        found.column[column_at[c]] = (uint8_t)c;
        to->column[c] = set_image(old.column[column_at[c]], found.symbol);
    }
    if (map != NULL) {
        *map = found;
    }
    if (order != NULL) {
        *order = rigid_columns ? twins : labelling.order;
    }
    return YOUDEN_OK;
}
