// Colours that are hashes of what surrounds a row, column or symbol, so that no relabelling changes
// them. Where they all differ they give a canonical order, and nauty is not needed.
#ifndef STAGES_MODEL_COLOURS_H
#define STAGES_MODEL_COLOURS_H

#include "stages/model/set.h"

enum {
    COLOURS = 32,
};

// Not linear, so that sums of mixed colours tell multisets apart.
static inline uint32_t colour_mix(uint32_t colour) {
    colour = (colour ^ colour >> 15 ^ 0x68e31da4U) * 0x9e3779b1U;
    return colour ^ colour >> 14;
}

// Puts the first `count` indices in order of colour, if their colours all differ. Returns how many
// different colours they have.
static inline uint32_t colour_order(const uint32_t colour[COLOURS], uint32_t count,
                                    uint8_t order[COLOURS]) {
    uint32_t ranks = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t rank = 0;
        for (uint32_t j = 0; j < count; j++) {
            rank += colour[j] < colour[i];
        }
        order[rank] = (uint8_t)i;
        ranks |= set_of(rank);
    }
    return set_size(ranks);
}

#endif
