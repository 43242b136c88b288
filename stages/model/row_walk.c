#include "stages/model/row_walk.h"

#include "stages/model/set.h"

void row_walk_start(row_walk *walk, const design_edges *edges, edge_set within) {
    walk->edges = edges;
    walk->within = within;
    uint32_t later = 0;
    for (uint32_t c = edges->n; c-- > 0;) {
        walk->due[c] = set_below(edges->n) & ~later;
        walk->layer[c + 1].taken = walk->layer[c + 1].count = 0;
        for (edge_set rest = within & edges->of_column[c]; rest != 0; rest &= rest - 1) {
            later |= set_of(edges->symbol[edges_first(rest)]);
        }
    }
    walk_layer *empty = &walk->layer[0];
    empty->row[0] = empty->used[0] = empty->taken = 0;
    empty->count = 1;
}

// Extends many beginnings by one column at once. Whether one fits is as good as random, so this
// loop counts it and does not branch on it.
static void fill_column(row_walk *walk, uint32_t column) {
    edge_set edge[MAX_ROWS];
    uint32_t symbol[MAX_ROWS];
    uint32_t choices = 0;
    for (edge_set rest = walk->within & walk->edges->of_column[column]; rest != 0;
         rest &= rest - 1) {
        edge[choices] = rest & -rest;
        symbol[choices++] = set_of(walk->edges->symbol[edges_first(rest)]);
    }
    walk_layer *from = &walk->layer[column];
    walk_layer *to = from + 1;
    const uint32_t due = walk->due[column];
    const uint32_t end = from->count;
    uint32_t taken = from->taken;
    uint32_t count = 0;
    for (; taken < end && count < WALK_BREADTH; taken++) {
        const edge_set row = from->row[taken];
        const uint32_t used = from->used[taken];
        for (uint32_t j = 0; j < choices; j++) {
            to->row[count] = row | edge[j];
            to->used[count] = used | symbol[j];
            count += ((used & symbol[j]) | (due & ~(used | symbol[j]))) == 0;
        }
    }
    from->taken = taken;
    to->taken = 0;
    to->count = count;
}

bool row_walk_next(row_walk *walk, edge_set *row) {
    const uint32_t n = walk->edges->n;
    for (uint32_t filled = n;;) {
        walk_layer *layer = &walk->layer[filled];
        if (layer->taken == layer->count) {
            if (filled-- == 0) {
                return false;
            }
        } else if (filled < n) {
            fill_column(walk, filled++);
        } else {
            *row = layer->row[layer->taken++];
            return true;
        }
    }
}

void row_walk_abandon(row_walk *walk, uint32_t column) {
    const design_edges *edges = walk->edges;
    const walk_layer *rows = &walk->layer[edges->n];
    const edge_set last =
        rows->row[rows->taken - 1] | (edge_bit((edges->n - 1 - column) * edges->k) - 1);
    for (uint32_t filled = column + 1; filled <= edges->n; filled++) {
        walk_layer *layer = &walk->layer[filled];
        while (layer->taken < layer->count && layer->row[layer->taken] <= last) {
            layer->taken++;
        }
    }
}
