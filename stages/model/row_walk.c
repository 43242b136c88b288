#include "stages/model/row_walk.h"

#include "stages/model/set.h"

// A symbol that is due and still unused must go in this column; two of them are a dead end.
static uint32_t choices(const row_walk *walk, uint32_t column) {
    const uint32_t unused = ~walk->used[column];
    const uint32_t forced = walk->due[column] & unused;
    if (forced == 0) {
        return walk->offered[column] & unused;
    }
    return (forced & (forced - 1)) == 0 ? forced & walk->offered[column] : 0;
}

void row_walk_start(row_walk *walk, const design_edges *edges, edge_set within) {
    *walk = (row_walk){.edges = edges};
    for (; within != 0; within &= within - 1) {
        const uint32_t edge = edges_first(within);
        walk->offered[edges->column[edge]] |= set_of(edges->symbol[edge]);
    }
    uint32_t later = 0;
    for (uint32_t c = edges->n; c-- > 0;) {
        walk->due[c] = set_below(edges->n) & ~later;
        later |= walk->offered[c];
    }
    walk->untried[0] = choices(walk, 0);
}

bool row_walk_next(row_walk *walk, edge_set *row) {
    const design_edges *edges = walk->edges;
    uint32_t c = walk->column;
    for (;;) {
        while (walk->untried[c] == 0) {
            if (c == 0) {
                walk->column = 0;
                return false;
            }
            c--;
        }
        const uint32_t symbol = set_first(walk->untried[c]);
        walk->untried[c] &= walk->untried[c] - 1;
        walk->used[c + 1] = walk->used[c] | set_of(symbol);
        walk->row[c + 1] = walk->row[c] | edge_bit(edges->joining[c][symbol]);
        if (c + 1 == edges->n) {
            walk->column = c;
            *row = walk->row[c + 1];
            return true;
        }
        c++;
        walk->untried[c] = choices(walk, c);
    }
}

void row_walk_abandon(row_walk *walk, uint32_t column) {
    walk->column = column;
}
