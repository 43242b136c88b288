#include "stages/analyse/count/peel.h"

#include "stages/model/graph.h"
#include "stages/model/set.h"
#include "storage/failure.h"

enum {
    POLL_ROWS = 256,
};

typedef struct peeling {
    design rest;
    partial_rectangle taken;
    uint32_t rows;
    uint32_t shared_at; // the number of rows at which the parts divide the search
    uint64_t passed;    // nodes with that many rows
    uint64_t finished;  // rows
    search_share share;
    watcher *watch;
    peel_visitor *visitor;
    youden_error *error;
} peeling;

// A row under way.
typedef struct open_row {
    uint32_t row;
    uint32_t columns; // that it still lacks
    uint32_t symbols;
    uint128 weight;
    bool symmetric; // the last look found automorphisms, so another is worth its cost
} open_row;

// size[s] is the size of symbol s's orbit if s is the least in it, and else 0, under the group
// that fixes `column` and each row so far.
static youden_status symbol_orbits(const peeling *search, open_row *at, uint32_t column,
                                   uint8_t *size) {
    const uint32_t n = search->taken.n;
    coloured_graph graph;
    graph_start(&graph, 2 * n + (at->row + 1) * n - set_size(at->columns));
    uint32_t cell = 2 * n;
    for (uint32_t c = 0; c < n; c++) {
        graph.colour[c] = c == column ? 0 : 1;
        graph.colour[n + c] = 2;
        for (uint32_t rest = search->rest.column[c]; rest != 0; rest &= rest - 1) {
            graph_join(&graph, c, n + set_first(rest));
        }
        for (uint32_t r = 0; r < at->row + !set_has(at->columns, c); r++, cell++) {
            graph.colour[cell] = 3 + r;
            graph_join(&graph, cell, c);
            graph_join(&graph, cell, n + search->taken.cell[c * search->taken.k + r]);
        }
    }
    graph_labelling labelling;
    TRY(graph_label(&graph, &labelling, NULL, search->error));
    memset(size, 0, n);
    for (uint32_t s = 0; s < n; s++) {
        size[labelling.orbit[n + s] - n]++;
    }
    at->symmetric = group_order_value(&labelling.order) != 1;
    return YOUDEN_OK;
}

static uint32_t tightest_column(const peeling *search, const open_row *at) {
    uint32_t best = 0;
    uint32_t fewest = MAX_N + 1;
    for (uint32_t rest = at->columns; rest != 0 && fewest > 1; rest &= rest - 1) {
        const uint32_t choices = set_size(search->rest.column[set_first(rest)] & at->symbols);
        best = choices < fewest ? set_first(rest) : best;
        fewest = choices < fewest ? choices : fewest;
    }
    return best;
}

static youden_status fill_row(peeling *search, open_row at, bool any_symmetry);

static youden_status next_row(peeling *search, uint32_t rows, uint128 weight, bool symmetric) {
    if (++search->finished % POLL_ROWS == 0) {
        TRY(search->watch->poll(search->watch, search->error));
    }
    if (rows == search->shared_at && search->passed++ % search->share.parts != search->share.part) {
        return YOUDEN_OK;
    }
    if (rows == search->rows) {
        search->rest.k = search->taken.k - rows;
        return search->visitor->visit(search->visitor, &search->taken, &search->rest, weight,
                                      search->error);
    }
    const uint32_t all = set_below(search->taken.n);
    return fill_row(search, (open_row){rows, all, all, weight, symmetric}, false);
}

// `any_symmetry`: some look in this row found automorphisms.
static youden_status fill_row(peeling *search, open_row at, bool any_symmetry) {
    if (at.columns == 0) {
        return next_row(search, at.row + 1, at.weight, any_symmetry || at.symmetric);
    }
    const bool first = set_has(at.columns, 0);
    const uint32_t c = first ? 0 : tightest_column(search, &at);
    uint32_t choices = search->rest.column[c] & at.symbols;
    choices = first ? choices & -choices : choices;
    uint8_t size[MAX_N];
    const bool by_orbits = at.symmetric && (choices & (choices - 1)) != 0;
    if (by_orbits) {
        TRY(symbol_orbits(search, &at, c, size));
    }
    for (; choices != 0; choices &= choices - 1) {
        const uint32_t s = set_first(choices);
        if (by_orbits && size[s] == 0) {
            continue;
        }
        open_row next = at;
        next.columns ^= set_of(c);
        next.symbols ^= set_of(s);
        next.weight *= by_orbits ? size[s] : 1;
        search->taken.cell[c * search->taken.k + at.row] = (uint8_t)s;
        search->rest.column[c] ^= set_of(s);
        TRY(fill_row(search, next, any_symmetry || (by_orbits && at.symmetric)));
        search->rest.column[c] ^= set_of(s);
    }
    return YOUDEN_OK;
}

youden_status peel_rows(const design *graph, uint32_t rows, search_share share, watcher *watch,
                        peel_visitor *visitor, youden_error *error) {
    peeling search = {.rest = *graph,
                      .taken = {.n = graph->n, .k = graph->k, .columns = graph->n},
                      .rows = rows,
                      .shared_at = (rows + 2) / 3,
                      .share = share,
                      .watch = watch,
                      .visitor = visitor,
                      .error = error};
    return next_row(&search, 0, 1, true);
}
