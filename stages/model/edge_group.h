// A design's automorphisms, listed as permutations of its edges.
#ifndef STAGES_MODEL_EDGE_GROUP_H
#define STAGES_MODEL_EDGE_GROUP_H

#include "stages/model/edges.h"

// Zero it before the first edge_group_list. Element 0 is the identity.
typedef struct edge_group {
    uint32_t order;
    uint32_t edges;
    uint8_t *images;
    uint8_t *preimages; // sorted, as read from the last edge down
    uint8_t *shared;    // on how many of the last edges an element agrees with the one before it
    size_t capacity;
} edge_group;

// Whether a design's rectangles are told apart by its listed group, and not by nauty. Stored
// records depend on this rule.
bool group_is_listed(uint32_t k, uint128 order);

// The most memory that edge_group_list holds at once.
uint64_t edge_group_bytes(uint32_t order, uint32_t edges);

youden_status edge_group_list(edge_group *group, const design *of, const design_edges *edges,
                              uint32_t order, youden_error *error);
void edge_group_free(edge_group *group);

static inline const uint8_t *element_image(const edge_group *group, uint32_t element) {
    return group->images + (size_t)element * group->edges;
}

static inline const uint8_t *element_preimage(const edge_group *group, uint32_t element) {
    return group->preimages + (size_t)element * group->edges;
}

// The lowest edge of a row that a comparison with its image looks at, if they differ at `from`.
uint32_t lowest_source(const uint8_t *preimage, uint32_t from, uint32_t edges);

// The order of the row's stabiliser if the row is the least of its orbit. Otherwise 0, and no row
// that agrees with it from edge `decisive` up is the least of its orbit either.
uint32_t least_row_stabiliser(const edge_group *group, edge_set row, uint32_t *decisive);

#endif
