// What the forms of the kernel share. A wider form borrows the parts that it cannot improve.
#ifndef STAGES_GENERATE_KERNEL_PARTS_H
#define STAGES_GENERATE_KERNEL_PARTS_H

#include "stages/generate/kernel.h"

extern const kernel portable_kernel;
extern const kernel avx2_kernel;
extern const kernel avx512_kernel;

// To complete a row, a kernel shifts the standings of the disjoint second-last rows, from the
// greatest down, into one word, and those of the last rows, from the least up, into another. The
// two rows of a factorisation add up to the same edges, so their standings end in the same place.
static const uint64_t USABLE_BITS = 0xaaaaaaaaU;

static inline bool standings_unsure(uint64_t row, uint64_t second_last, uint64_t last) {
    const uint64_t untied = (row >> STANDING_SHIFT & 1) != 0 ? second_last & last : 0;
    return ((second_last & last & USABLE_BITS & ~(untied << 1)) | second_last >> 32) != 0;
}

// A cubic graph of this many columns fits a word, with its edges numbered afresh, three to a
// column.
enum {
    MAX_CUBIC_N = 21,
};

static const uint64_t FIRST_EDGES = 0x1249249249249249U;
static const uint64_t ODD = UINT64_C(1) << 63; // in an equation: its sum is 1

edge_set portable_image(edge_set set, const uint8_t *image, const uint8_t *preimage,
                        uint32_t edges);
edge_set portable_cubic_cotree(const design_edges *edges, edge_set cubic);
bool portable_unfold(const design_edges *edges, const folded_classes *from, edge_set (*rows)[3]);
void portable_spell(const normal_form *form, const edge_set *rows, uint32_t count,
                    uint8_t (*cells)[MAX_N]);

void bmi_pack(const row_list *from, edge_set mask, uint64_t *to);
void bmi_gather_words(const uint64_t *words, size_t count, uint64_t mask, uint64_t *to);
uint128 bmi_gather(edge_set set, edge_set mask);
edge_set bmi_scatter(uint128 bits, edge_set mask);

edge_set avx512_cubic_cotree(const design_edges *edges, edge_set cubic);
bool avx512_unfold(const design_edges *edges, const folded_classes *from, edge_set (*rows)[3]);

#endif
