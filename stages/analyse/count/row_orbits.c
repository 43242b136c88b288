#include "stages/analyse/count/row_orbits.h"

#include <stdlib.h>

#include "stages/model/graph.h"
#include "stages/model/set.h"

enum {
    ORBIT_BYTES = 112, // an item, its rank and class, and its copies in the search for covers
    POLL_NODES = 1 << 16,
    UNRANKED = INT32_MAX,
};

// What it means to put an edge in the row.
typedef struct edge_choice {
    uint128 orbit;
    uint128 row;    // the edges that come into the row with it
    uint128 barred; // those that then cannot
    uint32_t columns;
} edge_choice;

typedef struct orbit_search {
    row_orbits *found;
    size_t room;
    size_t most;
    uint64_t nodes;
    edge_choice choice[MAX_EDGES];
    uint128 at_column[MAX_N];
    uint128 at_symbol[MAX_N];
    watcher *watch;
    youden_error *error;
} orbit_search;

typedef struct orbit_class {
    uint32_t size;
    uint32_t leader;
} orbit_class;

static void map_edges(const edge_table *edges, const uint8_t *column, const uint8_t *symbol,
                      uint8_t *image) {
    for (uint32_t e = 0; e < edges->n * edges->k; e++) {
        image[e] = edges->edge_at[column[edges->column[e]]][symbol[edges->symbol[e]]];
    }
}

static void number_edges(const design *of, const relabelling *map, edge_table *edges) {
    *edges = (edge_table){.n = of->n, .k = of->k};
    for (uint32_t c = 0, e = 0; c < of->n; c++) {
        for (uint32_t rest = of->column[c]; rest != 0; rest &= rest - 1, e++) {
            edges->column[e] = (uint8_t)c;
            edges->symbol[e] = (uint8_t)set_first(rest);
            edges->edge_at[c][set_first(rest)] = (uint8_t)e;
        }
    }
    map_edges(edges, map->column, map->symbol, edges->image);
}

static uint128 edges_image(uint128 edges, const uint8_t *image) {
    uint128 result = 0;
    for (; edges != 0; edges &= edges - 1) {
        result |= edge_bit(image[first_edge(edges)]);
    }
    return result;
}

// A fixed row takes an edge's whole orbit, which must be a matching. A moved row takes one edge of
// a full orbit, and leaves the others to its images. Returns the edges that can be taken at all.
static uint128 prepare_choices(orbit_search *search, bool fixed) {
    const edge_table *edges = &search->found->edges;
    uint128 usable = 0;
    for (uint32_t e = 0; e < edges->n * edges->k; e++) {
        edge_choice choice = {0};
        bool fits = fixed || edges->image[e] != e;
        for (uint32_t at = e; (choice.orbit & edge_bit(at)) == 0; at = edges->image[at]) {
            choice.orbit |= edge_bit(at);
            if (fixed || at == e) {
                fits &= (choice.barred & edge_bit(at)) == 0;
                choice.row |= edge_bit(at);
                choice.columns |= set_of(edges->column[at]);
                choice.barred |=
                    search->at_column[edges->column[at]] | search->at_symbol[edges->symbol[at]];
            }
        }
        choice.barred |= choice.orbit;
        search->choice[e] = choice;
        usable |= fits ? edge_bit(e) : 0;
    }
    for (uint32_t i = 0; i < edges->n; i++) {
        if ((usable & search->at_column[i]) == 0 || (usable & search->at_symbol[i]) == 0) {
            return 0;
        }
    }
    return usable;
}

// Past the budget it only counts, to say what is needed.
static youden_status keep_orbit(orbit_search *search, row_orbit orbit) {
    row_orbits *found = search->found;
    if (found->count == search->room && search->room < search->most) {
        const size_t room = 2 * search->room + 64;
        search->room = room < search->most ? room : search->most;
        row_orbit *longer = realloc(found->item, search->room * sizeof *longer);
        if (longer == NULL) {
            return OUT_OF_MEMORY(search->error);
        }
        found->item = longer;
    }
    if (found->count < search->room) {
        found->item[found->count] = orbit;
    }
    found->count++;
    return YOUDEN_OK;
}

static youden_status extend_row(orbit_search *search, row_orbit so_far, uint128 usable,
                                uint32_t columns) {
    if (columns == 0) {
        return keep_orbit(search, so_far);
    }
    if (++search->nodes % POLL_NODES == 0) {
        TRY(search->watch->poll(search->watch, search->error));
    }
    for (uint128 rest = usable & search->at_column[set_first(columns)]; rest != 0;
         rest &= rest - 1) {
        const edge_choice *choice = &search->choice[first_edge(rest)];
        const row_orbit longer = {so_far.edges | choice->orbit, so_far.row | choice->row};
        TRY(extend_row(search, longer, usable & ~choice->barred, columns & ~choice->columns));
    }
    return YOUDEN_OK;
}

static youden_status search_orbits(orbit_search *search, bool fixed) {
    const edge_table *edges = &search->found->edges;
    uint128 usable = prepare_choices(search, fixed);
    for (uint32_t e = 0; e < edges->k; e++) {
        const edge_choice *choice = &search->choice[e];
        if ((usable & edge_bit(e)) != 0) {
            TRY(extend_row(search, (row_orbit){choice->orbit, choice->row},
                           usable & ~choice->barred, set_below(edges->n) & ~choice->columns));
        }
        usable &= ~choice->orbit;
    }
    return YOUDEN_OK;
}

// As words, read from edge 0 on.
static int compare_rows(const void *a, const void *b) {
    const uint128 row = ((const row_orbit *)a)->row;
    const uint128 differing = row ^ ((const row_orbit *)b)->row;
    return differing == 0 ? 0 : (row & differing & -differing) != 0 ? -1 : 1;
}

static const row_orbit *orbit_of(const row_orbits *orbits, uint128 row) {
    row_orbit wanted = {.row = row};
    for (uint128 next = edges_image(row, orbits->edges.image); next != row;
         next = edges_image(next, orbits->edges.image)) {
        wanted.row = first_edge(next) < first_edge(wanted.row) ? next : wanted.row;
    }
    return bsearch(&wanted, orbits->item, orbits->count, sizeof wanted, compare_rows);
}

// Generators for the automorphisms of the design with an arrow from each vertex to its image.
// They come back as permutations of the edges.
static youden_status find_centraliser(const edge_table *edges, const relabelling *map,
                                      graph_group *group, youden_error *error) {
    const uint32_t n = edges->n;
    coloured_graph graph;
    graph_start(&graph, 6 * n);
    for (uint32_t e = 0; e < n * edges->k; e++) {
        graph_join(&graph, edges->column[e], n + edges->symbol[e]);
    }
    for (uint32_t v = 0; v < 2 * n; v++) {
        graph.colour[v] = v / n;
        graph.colour[2 * n + v] = 2;
        graph.colour[4 * n + v] = 3;
        graph_join(&graph, v, 2 * n + v);
        graph_join(&graph, 2 * n + v, 4 * n + v);
        graph_join(&graph, 4 * n + v, v < n ? map->column[v] : n + map->symbol[v - n]);
    }
    graph_labelling labelling;
    TRY(graph_label(&graph, &labelling, group, error));
    for (uint32_t g = 0; g < group->generators; g++) {
        relabelling generator = {0};
        for (uint32_t i = 0; i < n; i++) {
            generator.column[i] = group->generator[g][i];
            generator.symbol[i] = (uint8_t)(group->generator[g][n + i] - n);
        }
        map_edges(edges, generator.column, generator.symbol, group->generator[g]);
    }
    return YOUDEN_OK;
}

// Gives every item in the class of `first` that number as its rank. `leader` serves as the queue.
static youden_status trace_class(orbit_search *search, const graph_group *group, uint32_t first,
                                 uint32_t *size) {
    row_orbits *orbits = search->found;
    orbits->rank[first] = orbits->leader[0] = first;
    *size = 1;
    for (uint32_t done = 0; done < *size; done++) {
        for (uint32_t g = 0; g < group->generators; g++) {
            const uint128 row = orbits->item[orbits->leader[done]].row;
            const row_orbit *image = orbit_of(orbits, edges_image(row, group->generator[g]));
            if (image == NULL) {
                return FAIL(search->error, YOUDEN_FAILED, "the image of an orbit of rows is lost");
            }
            if (orbits->rank[image - orbits->item] == UNRANKED) {
                orbits->rank[image - orbits->item] = first;
                orbits->leader[(*size)++] = (uint32_t)(image - orbits->item);
            }
        }
        if (++search->nodes % (POLL_NODES / 16) == 0) {
            TRY(search->watch->poll(search->watch, search->error));
        }
    }
    return YOUDEN_OK;
}

static int compare_classes(const void *a, const void *b) {
    const orbit_class *first = a;
    const orbit_class *second = b;
    if (first->size != second->size) {
        return first->size > second->size ? -1 : 1;
    }
    return (first->leader > second->leader) - (first->leader < second->leader);
}

static youden_status rank_orbits(orbit_search *search, const relabelling *map, orbit_class *class) {
    row_orbits *orbits = search->found;
    graph_group group;
    TRY(find_centraliser(&orbits->edges, map, &group, search->error));
    qsort(orbits->item, orbits->count, sizeof *orbits->item, compare_rows);
    for (size_t i = 0; i < orbits->count; i++) {
        orbits->rank[i] = UNRANKED;
    }
    for (uint32_t i = 0; i < orbits->count; i++) {
        if (orbits->rank[i] == UNRANKED) {
            class[orbits->classes].leader = i;
            TRY(trace_class(search, &group, i, &class[orbits->classes++].size));
        }
    }
    qsort(class, orbits->classes, sizeof *class, compare_classes);
    for (uint32_t rank = 0; rank < orbits->classes; rank++) {
        orbits->leader[class[rank].leader] = rank; // for the moment, the other way round
    }
    for (size_t i = 0; i < orbits->count; i++) {
        orbits->rank[i] = orbits->leader[orbits->rank[i]];
    }
    for (uint32_t rank = 0; rank < orbits->classes; rank++) {
        orbits->leader[rank] = class[rank].leader;
    }
    return YOUDEN_OK;
}

youden_status symmetry_orbits_list(const design *of, const prime_symmetry *symmetry, uint64_t memory,
                              watcher *watch, row_orbits *out, youden_error *error) {
    *out = (row_orbits){0};
    number_edges(of, &symmetry->map, &out->edges);
    const uint64_t most = memory / ORBIT_BYTES < UNRANKED ? memory / ORBIT_BYTES : UNRANKED;
    orbit_search search = {.found = out, .most = most, .watch = watch, .error = error};
    for (uint32_t e = 0; e < of->n * of->k; e++) {
        search.at_column[out->edges.column[e]] |= edge_bit(e);
        search.at_symbol[out->edges.symbol[e]] |= edge_bit(e);
    }
    TRY(search_orbits(&search, true));
    if (symmetry->prime <= of->k) {
        TRY(search_orbits(&search, false));
    }
    if (out->count > most) {
        return needs_memory("the search for symmetric classes", out->count * ORBIT_BYTES, error);
    }
    if (out->count == 0) {
        return YOUDEN_OK;
    }
    out->rank = malloc(out->count * sizeof *out->rank);
    out->leader = malloc(out->count * sizeof *out->leader);
    orbit_class *class = malloc(out->count * sizeof *class);
    const youden_status status = out->rank == NULL || out->leader == NULL || class == NULL
                                     ? (youden_status)OUT_OF_MEMORY(error)
                                     : rank_orbits(&search, &symmetry->map, class);
    free(class);
    return status;
}

void row_orbits_release(row_orbits *orbits) {
    free(orbits->item);
    free(orbits->rank);
    free(orbits->leader);
    *orbits = (row_orbits){0};
}
