#include "stages/analyse/count/symmetric.h"

#include <stdlib.h>

#include "stages/analyse/count/peel.h"
#include "stages/analyse/count/pieces.h"
#include "stages/analyse/count/walk_form.h"

enum {
    POLL_WORK = 1 << 22, // in candidates looked at
    FORM_WORK = 1 << 10,
};

typedef struct candidates {
    piece *item;
    size_t room;
} candidates;

struct symmetric_search {
    uint64_t memory;
    design graph; // to which `symmetries` belong; n is 0 if there is none
    prime_symmetries symmetries;
    const prime_symmetry *listed; // to which `pool` belong, or NULL
    pieces pool;
    candidates at_depth[MAX_N];
};

typedef struct cover_search {
    symmetric_search *tables;
    piece chosen[MAX_N];
    search_share share;
    uint64_t passed; // branches at which the parts divide the search
    uint64_t work;
    watcher *watch;
    class_visitor *visitor;
    youden_error *error;
} cover_search;

typedef struct listing {
    peel_visitor visitor;
    class_visitor *next;
} listing;

youden_status symmetric_new(uint64_t memory, symmetric_search **out, youden_error *error) {
    *out = calloc(1, sizeof **out);
    if (*out == NULL) {
        return OUT_OF_MEMORY(error);
    }
    (*out)->memory = memory;
    return YOUDEN_OK;
}

static void forget_pieces(symmetric_search *self) {
    pieces_release(&self->pool);
    self->listed = NULL;
    for (size_t depth = 0; depth < MAX_N; depth++) {
        free(self->at_depth[depth].item);
        self->at_depth[depth] = (candidates){0};
    }
}

static void forget_design(symmetric_search *self) {
    forget_pieces(self);
    free(self->symmetries.item);
    self->symmetries = (prime_symmetries){0};
    self->graph.n = 0;
}

void symmetric_free(symmetric_search *self) {
    if (self != NULL) {
        forget_design(self);
        free(self);
    }
}

static youden_status emit_cover(cover_search *search, uint32_t depth) {
    const design_edges *edges = &search->tables->pool.edges;
    partial_rectangle found = {.n = edges->n, .k = edges->k, .columns = edges->n};
    for (uint32_t d = 0, r = 0; d < depth; d++) {
        const edge_set row = search->chosen[d].row;
        uint8_t edge[MAX_N] = {0};
        uint32_t c = 0;
        for (edge_set rest = row; rest != 0; rest &= rest - 1) {
            edge[c++] = (uint8_t)edges_first(rest);
        }
        do {
            for (c = 0; c < edges->n; c++) {
                found.cell[edges->column[edge[c]] * edges->k + r] = edges->symbol[edge[c]];
                edge[c] = search->tables->pool.image[edge[c]];
            }
            r++;
        } while ((row & edge_bit(edge[0])) == 0);
    }
    partial_rectangle form;
    const uint128 order = walk_form(&found, &form);
    if (order % search->tables->listed->prime != 0) {
        return FAIL(search->error, YOUDEN_FAILED,
                    "a rectangle lacks the symmetry that it was built with");
    }
    search->work += FORM_WORK;
    return search->visitor->visit(search->visitor, &form, order, search->error);
}

static youden_status reserve(candidates *list, size_t room, youden_error *error) {
    if (room > list->room) {
        free(list->item);
        list->item = malloc(room * sizeof *list->item);
        list->room = list->item == NULL ? 0 : room;
    }
    return list->item == NULL ? OUT_OF_MEMORY(error) : YOUDEN_OK;
}

// The `count` candidates at this depth lie within `open`, so those with its first edge lead.
static youden_status cover(cover_search *search, uint32_t depth, size_t count, edge_set open) {
    if (open == 0) {
        return emit_cover(search, depth);
    }
    const piece *list = search->tables->at_depth[depth].item;
    candidates *next = &search->tables->at_depth[depth + 1];
    size_t leading = 0;
    while (leading < count && (list[leading].edges & open & -open) != 0) {
        leading++;
    }
    TRY(reserve(next, count - leading + 1, search->error));
    piece *kept = next->item;
    for (size_t i = 0; i < leading; i++) {
        if (depth == 1 && search->passed++ % search->share.parts != search->share.part) {
            continue;
        }
        const edge_set taken = list[i].edges;
        size_t left = 0;
        for (size_t j = leading; j < count; j++) {
            kept[left] = list[j];
            left += (list[j].edges & taken) == 0;
        }
        search->chosen[depth] = list[i];
        if (left > 0 || taken == open) {
            TRY(cover(search, depth + 1, left, open ^ taken));
        }
        search->work += count;
        if (search->work > POLL_WORK) {
            search->work = 0;
            TRY(search->watch->poll(search->watch, search->error));
        }
    }
    return YOUDEN_OK;
}

// The centraliser takes a cover's piece of least rank to the leader of that rank. So it is enough
// to start from each leader, and to go on with pieces of no lower rank.
static youden_status cover_from(cover_search *search, uint32_t rank) {
    const pieces *pool = &search->tables->pool;
    const piece first = pool->item[pool->leader[rank]];
    candidates *list = &search->tables->at_depth[1];
    TRY(reserve(list, pool->count, search->error));
    size_t count = 0;
    for (size_t i = 0; i < pool->count; i++) {
        list->item[count] = pool->item[i];
        count += (pool->rank[i] >= rank) & ((pool->item[i].edges & first.edges) == 0);
    }
    search->chosen[0] = first;
    TRY(cover(search, 1, count, pool->edges.all ^ first.edges));
    return search->watch->poll(search->watch, search->error);
}

static youden_status fixed_by(cover_search *search, const prime_symmetry *symmetry,
                              search_share share) {
    symmetric_search *self = search->tables;
    if (self->listed != symmetry) {
        forget_pieces(self);
        TRY(pieces_list(&self->graph, symmetry, self->memory, search->watch, &self->pool,
                        search->error));
        self->listed = symmetry;
    }
    // The leaders are dealt out to the parts. Parts that get the same one share its second choice.
    const uint32_t hands = self->pool.classes < share.parts ? self->pool.classes : share.parts;
    if (hands == 0) {
        return YOUDEN_OK;
    }
    const uint32_t hand = share.part % hands;
    search->share = (search_share){share.part / hands, (share.parts - hand + hands - 1) / hands};
    search->passed = 0;
    for (uint32_t rank = hand; rank < self->pool.classes; rank += hands) {
        TRY(cover_from(search, rank));
    }
    return YOUDEN_OK;
}

static youden_status keep_symmetric(peel_visitor *visitor, const partial_rectangle *taken,
                                    const design *rest, uint128 weight, youden_error *error) {
    (void)rest, (void)weight;
    class_visitor *next = ((listing *)visitor)->next;
    partial_rectangle form;
    const uint128 order = walk_form(taken, &form);
    return order == 1 ? YOUDEN_OK : next->visit(next, &form, order, error);
}

youden_status symmetric_classes(symmetric_search *self, const counted_design *of,
                                search_share share, watcher *watch, class_visitor *visitor,
                                youden_error *error) {
    if (of->automorphisms == 1) {
        return YOUDEN_OK;
    }
    // A design with more automorphisms than factorisations has few classes: list them all.
    if (of->factorisations <= of->automorphisms ||
        !prime_symmetries_known(&of->graph, of->automorphisms)) {
        listing all = {.visitor = {keep_symmetric}, .next = visitor};
        return peel_rows(&of->graph, of->graph.k, share, watch, &all.visitor, error);
    }
    if (memcmp(&self->graph, &of->graph, sizeof self->graph) != 0) {
        forget_design(self);
        TRY(prime_symmetries_find(&of->graph, of->automorphisms, self->memory, &self->symmetries,
                                  error));
        self->graph = of->graph;
    }
    // Each symmetry is cut into as many shares as there are parts, and a part takes shares that
    // follow one another, so that it seldom has to list the pieces of more than one.
    cover_search search = {.tables = self, .watch = watch, .visitor = visitor, .error = error};
    const size_t count = self->symmetries.count;
    for (size_t cut = share.part * count; cut < (share.part + 1) * count; cut++) {
        const search_share within = {(uint32_t)(cut % share.parts), share.parts};
        TRY(fixed_by(&search, &self->symmetries.item[cut / share.parts], within));
    }
    return YOUDEN_OK;
}
