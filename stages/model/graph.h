// nauty for small vertex-coloured graphs. Any number of threads may call it at once.
#ifndef STAGES_MODEL_GRAPH_H
#define STAGES_MODEL_GRAPH_H

#include "stages/model/group_order.h"
#include "youden/error.h"

enum {
    MAX_VERTICES = 256,
};

// Isomorphisms keep the colours, and the canonical labelling puts smaller colours first.
// Colours that split the vertices finely, by any invariant, save nauty most of its search.
typedef struct coloured_graph {
    uint32_t vertices;
    uint32_t words; // in a row of `adjacent`
    uint64_t colour[MAX_VERTICES];
    uint64_t adjacent[MAX_VERTICES * (MAX_VERTICES / 64)]; // in nauty's bit order
} coloured_graph;

typedef struct graph_labelling {
    uint8_t vertex_at[MAX_VERTICES]; // the canonical order
    uint8_t orbit[MAX_VERTICES];     // the least vertex in each vertex's orbit
    group_order order;
} graph_labelling;

// One step of a chain of stabilisers. The first `generators` generators make a group in which
// the stabiliser of `vertex` is the group of the step before.
typedef struct chain_step {
    uint32_t vertex;
    uint32_t generators;
} chain_step;

typedef struct graph_group {
    uint32_t generators;
    uint32_t steps;
    chain_step step[MAX_VERTICES];                 // from the smallest group to the whole
    uint8_t generator[MAX_VERTICES][MAX_VERTICES]; // the image of each vertex
} graph_group;

// 1 to MAX_VERTICES vertices, all of colour 0, and no edges.
void graph_start(coloured_graph *of, uint32_t vertices);

static inline void graph_join(coloured_graph *of, uint32_t a, uint32_t b) {
    const uint64_t first = UINT64_C(1) << 63;
    of->adjacent[a * of->words + b / 64] |= first >> b % 64;
    of->adjacent[b * of->words + a / 64] |= first >> a % 64;
}

// `group` may be NULL.
youden_status graph_label(const coloured_graph *of, graph_labelling *out, graph_group *group,
                          youden_error *error);

#endif
