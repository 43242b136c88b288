// The hot loops of the row stages, in a portable, an AVX2 and an AVX-512 form.
#ifndef STAGES_GENERATE_KERNEL_H
#define STAGES_GENERATE_KERNEL_H

#include "stages/model/factorisation.h"

// Candidate rows, a word each, or two where `high` is not NULL. The top two bits of the top word
// hold the row's standing, and the rest its edges outside column 0.
typedef struct row_list {
    uint64_t *low;
    uint64_t *high;
    size_t count;
} row_list;

// How a row's orbit compares with that of the first row. No standing is 0, the high bit says that
// the row may be used, and the low bit that it needs no canonical test.
typedef enum standing {
    STANDING_EARLIER = 1,
    STANDING_TIED = 2,
    STANDING_LATER = 3,
} standing;

enum {
    STANDING_SHIFT = 62,
    LIST_SLACK = 8,     // words past the end of a list that a kernel may read or write
    BATCH_ROWS = 32,    // third-last rows that are completed at once
    UNFOLD_ITEMS = 128, // third-last rows that are unfolded at once
};

static const uint64_t WORD_EDGES = (UINT64_C(1) << STANDING_SHIFT) - 1;

// What is left after a third-last row has 2^(cycles - 1) factorisations, numbered by the rank of
// the second-last row. Bit r of `keep` says that both rows of number r may be used.
typedef struct completions {
    uint32_t keep[BATCH_ROWS];
    uint32_t classes; // bits set in all of `keep`
    uint32_t unsure;  // bit i: row i has a tie in what it keeps, or more than 16 factorisations
} completions;

// Stored classes that share all but their last three rows.
typedef struct folded_classes {
    edge_set cubic;       // what the shared rows leave
    const uint64_t *code; // of each third-last row
    uint32_t items;
    const uint8_t *item;  // of each class: which code
    const uint16_t *rank; // of each class: the rank of its second-last row
    uint32_t classes;
} folded_classes;

typedef struct kernel {
    const char *name;
    // The rows of `from` that have none of `edges`, in order. `to` has as many words as `from`.
    void (*sift)(const row_list *from, edge_set edges, row_list *to);
    // Makes two words one, keeping the standing and the bits in `mask`. `to` may be `from->low`.
    void (*pack)(const row_list *from, edge_set mask, uint64_t *to);
    // For up to BATCH_ROWS rows of a cubic graph. The other two lists are ascending, one word wide,
    // and hold every row through their edge of column 0 that is disjoint from one in `rows`.
    void (*complete)(const row_list *rows, const row_list *second_last, const row_list *last,
                     completions *out);
    // edges_gather on each word.
    void (*gather_words)(const uint64_t *words, size_t count, uint64_t mask, uint64_t *to);
    uint128 (*gather)(edge_set set, edge_set mask);
    edge_set (*scatter)(uint128 bits, edge_set mask);
    // The image of a set under a permutation of `edges` edges, given with its inverse.
    edge_set (*image)(edge_set set, const uint8_t *image, const uint8_t *preimage, uint32_t edges);
    // As in row_equations, for a cubic subgraph.
    edge_set (*cubic_cotree)(const design_edges *edges, edge_set cubic);
    // The last three rows of each class. False if a code or a rank names no row.
    bool (*unfold)(const design_edges *edges, const folded_classes *from, edge_set (*rows)[3]);
    // Rows as normalized cells. Cells past the n-th may be overwritten.
    void (*spell)(const normal_form *form, const edge_set *rows, uint32_t count,
                  uint8_t (*cells)[MAX_N]);
} kernel;

// The one that YOUDEN_KERNEL names, or else the fastest that this processor runs.
youden_status kernel_choose(const kernel **out, youden_error *error);

// NULL if the name is unknown, or the processor lacks the instructions.
const kernel *kernel_named(const char *name);

#endif
