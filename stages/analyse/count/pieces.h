// The pieces of which a rectangle with a given symmetry g is made.
//
// g permutes the rows, and a piece is an orbit: a row that g fixes, or p disjoint rows that g
// takes one to the next. The rectangles that g fixes are the exact covers of the edges by pieces.
#ifndef STAGES_ANALYSE_COUNT_PIECES_H
#define STAGES_ANALYSE_COUNT_PIECES_H

#include "stages/analyse/count/prime_symmetries.h"
#include "stages/analyse/count/search.h"
#include "stages/model/edges.h"

typedef struct piece {
    edge_set edges;
    edge_set row; // the one that has the piece's first edge
} piece;

typedef struct pieces {
    design_edges edges;
    uint8_t image[MAX_EDGES]; // of each edge under g
    piece *item;              // in the order of their first edges
    size_t count;
    // The centraliser of g permutes the items. Each has the rank of its class, and the large
    // classes come first.
    uint32_t *rank;
    uint32_t *leader; // by rank, one item of that class
    uint32_t classes;
} pieces;

// `memory` also has to hold the lists of the search for covers. Release `out` after a failure too.
youden_status pieces_list(const design *of, const prime_symmetry *symmetry, uint64_t memory,
                          watcher *watch, pieces *out, youden_error *error);
void pieces_release(pieces *list);

#endif
