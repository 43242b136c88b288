#include "stages/analyse/count/pieces.h"

#include <stdlib.h>

#include "stages/model/graph.h"
#include "stages/model/set.h"

enum {
    PIECE_BYTES = 112, // an item, its rank and class, and its copies in the search for covers
    POLL_NODES = 1 << 16,
    UNRANKED = INT32_MAX,
};

// What it means to put an edge in the row.
typedef struct edge_choice {
    edge_set orbit;
    edge_set row;    // the edges that come into the row with it
    edge_set barred; // those that then cannot
    uint32_t columns;
} edge_choice;

typedef struct piece_search {
    pieces *found;
    size_t room;
    size_t most;
    uint64_t nodes;
    edge_choice choice[MAX_EDGES];
    watcher *watch;
    youden_error *error;
} piece_search;

typedef struct piece_class {
    uint32_t size;
    uint32_t leader;
} piece_class;

static void map_edges(const design_edges *edges, const uint8_t *column, const uint8_t *symbol,
                      uint8_t *image) {
    for (uint32_t e = 0; e < edges->count; e++) {
        image[e] = edges->joining[column[edges->column[e]]][symbol[edges->symbol[e]]];
    }
}

// A fixed row takes an edge's whole orbit, which must be a matching. A moved row takes one edge of
// a full orbit, and leaves the others to its images. Returns the edges that can be taken at all.
static edge_set prepare_choices(piece_search *search, bool fixed) {
    const design_edges *edges = &search->found->edges;
    const uint8_t *image = search->found->image;
    edge_set usable = 0;
    for (uint32_t e = 0; e < edges->count; e++) {
        edge_choice choice = {0};
        bool fits = fixed || image[e] != e;
        for (uint32_t at = e; (choice.orbit & edge_bit(at)) == 0; at = image[at]) {
            choice.orbit |= edge_bit(at);
            if (fixed || at == e) {
                fits &= (choice.barred & edge_bit(at)) == 0;
                choice.row |= edge_bit(at);
                choice.columns |= set_of(edges->column[at]);
                choice.barred |=
                    edges->of_column[edges->column[at]] | edges->of_symbol[edges->symbol[at]];
            }
        }
        choice.barred |= choice.orbit;
        search->choice[e] = choice;
        usable |= fits ? edge_bit(e) : 0;
    }
    for (uint32_t i = 0; i < edges->n; i++) {
        if ((usable & edges->of_column[i]) == 0 || (usable & edges->of_symbol[i]) == 0) {
            return 0;
        }
    }
    return usable;
}

// Past the budget it only counts, to say what is needed.
static youden_status keep_piece(piece_search *search, piece next) {
    pieces *found = search->found;
    if (found->count == search->room && search->room < search->most) {
        const size_t room = 2 * search->room + 64;
        search->room = room < search->most ? room : search->most;
        piece *longer = realloc(found->item, search->room * sizeof *longer);
        if (longer == NULL) {
            return OUT_OF_MEMORY(search->error);
        }
        found->item = longer;
    }
    if (found->count < search->room) {
        found->item[found->count] = next;
    }
    found->count++;
    return YOUDEN_OK;
}

static youden_status extend_row(piece_search *search, piece so_far, edge_set usable,
                                uint32_t columns) {
    if (columns == 0) {
        return keep_piece(search, so_far);
    }
    if (++search->nodes % POLL_NODES == 0) {
        TRY(search->watch->poll(search->watch, search->error));
    }
    for (edge_set rest = usable & search->found->edges.of_column[set_first(columns)]; rest != 0;
         rest &= rest - 1) {
        const edge_choice *choice = &search->choice[edges_first(rest)];
        const piece longer = {so_far.edges | choice->orbit, so_far.row | choice->row};
        TRY(extend_row(search, longer, usable & ~choice->barred, columns & ~choice->columns));
    }
    return YOUDEN_OK;
}

static youden_status search_pieces(piece_search *search, bool fixed) {
    const design_edges *edges = &search->found->edges;
    edge_set usable = prepare_choices(search, fixed);
    for (uint32_t e = 0; e < edges->k; e++) {
        const edge_choice *choice = &search->choice[e];
        if ((usable & edge_bit(e)) != 0) {
            TRY(extend_row(search, (piece){choice->orbit, choice->row}, usable & ~choice->barred,
                           set_below(edges->n) & ~choice->columns));
        }
        usable &= ~choice->orbit;
    }
    return YOUDEN_OK;
}

// As words, read from edge 0 on.
static int compare_rows(const void *a, const void *b) {
    const edge_set row = ((const piece *)a)->row;
    const edge_set differing = row ^ ((const piece *)b)->row;
    return differing == 0 ? 0 : (row & differing & -differing) != 0 ? -1 : 1;
}

static const piece *piece_of(const pieces *list, edge_set row) {
    piece wanted = {.row = row};
    for (edge_set next = edges_image(row, list->image); next != row;
         next = edges_image(next, list->image)) {
        wanted.row = edges_first(next) < edges_first(wanted.row) ? next : wanted.row;
    }
    return bsearch(&wanted, list->item, list->count, sizeof wanted, compare_rows);
}

// Generators for the automorphisms of the design with an arrow from each vertex to its image.
// They come back as permutations of the edges.
static youden_status find_centraliser(const design_edges *edges, const relabelling *map,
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
static youden_status trace_class(piece_search *search, const graph_group *group, uint32_t first,
                                 uint32_t *size) {
    pieces *list = search->found;
    list->rank[first] = list->leader[0] = first;
    *size = 1;
    for (uint32_t done = 0; done < *size; done++) {
        for (uint32_t g = 0; g < group->generators; g++) {
            const edge_set row = list->item[list->leader[done]].row;
            const piece *image = piece_of(list, edges_image(row, group->generator[g]));
            if (image == NULL) {
                return FAIL(search->error, YOUDEN_FAILED, "the image of an orbit of rows is lost");
            }
            if (list->rank[image - list->item] == UNRANKED) {
                list->rank[image - list->item] = first;
                list->leader[(*size)++] = (uint32_t)(image - list->item);
            }
        }
        if (++search->nodes % (POLL_NODES / 16) == 0) {
            TRY(search->watch->poll(search->watch, search->error));
        }
    }
    return YOUDEN_OK;
}

static int compare_classes(const void *a, const void *b) {
    const piece_class *first = a;
    const piece_class *second = b;
    if (first->size != second->size) {
        return first->size > second->size ? -1 : 1;
    }
    return (first->leader > second->leader) - (first->leader < second->leader);
}

static youden_status rank_pieces(piece_search *search, const relabelling *map, piece_class *class) {
    pieces *list = search->found;
    graph_group group;
    TRY(find_centraliser(&list->edges, map, &group, search->error));
    qsort(list->item, list->count, sizeof *list->item, compare_rows);
    for (size_t i = 0; i < list->count; i++) {
        list->rank[i] = UNRANKED;
    }
    for (uint32_t i = 0; i < list->count; i++) {
        if (list->rank[i] == UNRANKED) {
            class[list->classes].leader = i;
            TRY(trace_class(search, &group, i, &class[list->classes++].size));
        }
    }
    qsort(class, list->classes, sizeof *class, compare_classes);
    for (uint32_t rank = 0; rank < list->classes; rank++) {
        list->leader[class[rank].leader] = rank; // for the moment, the other way round
    }
    for (size_t i = 0; i < list->count; i++) {
        list->rank[i] = list->leader[list->rank[i]];
    }
    for (uint32_t rank = 0; rank < list->classes; rank++) {
        list->leader[rank] = class[rank].leader;
    }
    return YOUDEN_OK;
}

youden_status pieces_list(const design *of, const prime_symmetry *symmetry, uint64_t memory,
                          watcher *watch, pieces *out, youden_error *error) {
    *out = (pieces){0};
    design_edges_build(of, &out->edges);
    map_edges(&out->edges, symmetry->map.column, symmetry->map.symbol, out->image);
    const uint64_t most = memory / PIECE_BYTES < UNRANKED ? memory / PIECE_BYTES : UNRANKED;
    piece_search search = {.found = out, .most = most, .watch = watch, .error = error};
    TRY(search_pieces(&search, true));
    if (symmetry->prime <= of->k) {
        TRY(search_pieces(&search, false));
    }
    if (out->count > most) {
        return needs_memory("the search for symmetric classes", out->count * PIECE_BYTES, error);
    }
    if (out->count == 0) {
        return YOUDEN_OK;
    }
    out->rank = calloc(out->count, sizeof *out->rank);
    out->leader = calloc(out->count, sizeof *out->leader);
    piece_class *class = calloc(out->count, sizeof *class);
    const youden_status status = out->rank == NULL || out->leader == NULL || class == NULL
                                     ? (youden_status)OUT_OF_MEMORY(error)
                                     : rank_pieces(&search, &symmetry->map, class);
    free(class);
    return status;
}

void pieces_release(pieces *list) {
    free(list->item);
    free(list->rank);
    free(list->leader);
    *list = (pieces){0};
}
