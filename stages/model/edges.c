#include "stages/model/edges.h"

#include "stages/model/set.h"

void design_edges_build(const design *of, design_edges *out) {
    *out = (design_edges){.n = of->n, .k = of->k};
    for (uint32_t c = of->n; c-- > 0;) {
        for (uint32_t rest = of->column[c]; rest != 0; rest &= rest - 1) {
            const uint32_t symbol = set_first(rest);
            const uint32_t edge = out->count++;
            out->column[edge] = (uint8_t)c;
            out->symbol[edge] = (uint8_t)symbol;
            out->joining[c][symbol] = (uint8_t)edge;
            out->of_column[c] |= edge_bit(edge);
            out->of_symbol[symbol] |= edge_bit(edge);
        }
        out->all |= out->of_column[c];
    }
}

// A table, because a 128-bit shift by a variable takes several instructions.
#define BIT(i) ((edge_set)1 << (i))
#define BITS_4(i) BIT(i), BIT((i) + 1), BIT((i) + 2), BIT((i) + 3)
#define BITS_16(i) BITS_4(i), BITS_4((i) + 4), BITS_4((i) + 8), BITS_4((i) + 12)
#define BITS_64(i) BITS_16(i), BITS_16((i) + 16), BITS_16((i) + 32), BITS_16((i) + 48)
static const edge_set single_edge[MAX_EDGES] = {BITS_64(0), BITS_64(64)};

edge_set edges_image(edge_set set, const uint8_t *image) {
    edge_set result = 0;
    for (uint64_t low = (uint64_t)set; low != 0; low &= low - 1) {
        result |= single_edge[image[__builtin_ctzll(low)]];
    }
    for (uint64_t high = (uint64_t)(set >> 64); high != 0; high &= high - 1) {
        result |= single_edge[image[64 + __builtin_ctzll(high)]];
    }
    return result;
}

void cycles_find(const design_edges *edges, edge_set two_regular, cycle_halves *out) {
    // Found from the last edge down, so they are written from the back and moved up afterwards.
    uint32_t at = MAX_N / 2;
    for (edge_set left = two_regular; left != 0 && at > 0;) {
        edge_set lower = 0;
        edge_set upper = 0;
        for (edge_set step = single_edge[edges_last(left)]; step != 0;) {
            upper |= step;
            left ^= step;
            step = left & edges->of_symbol[edges->symbol[edges_first(step)]];
            lower |= step;
            left ^= step;
            step = step == 0 ? 0 : left & edges->of_column[edges->column[edges_first(step)]];
        }
        at--;
        out->lower[at] = lower;
        out->upper[at] = upper;
    }
    out->count = MAX_N / 2 - at;
    for (uint32_t i = 0; i < out->count; i++) {
        out->lower[i] = out->lower[at + i];
        out->upper[i] = out->upper[at + i];
    }
}

edge_set cycles_row(const cycle_halves *cycles, uint32_t rank) {
    edge_set row = 0;
    for (uint32_t i = 0; i < cycles->count; i++) {
        row |= set_has(rank, i) ? cycles->upper[i] : cycles->lower[i];
    }
    return row;
}

uint32_t cycles_rank(const cycle_halves *cycles, edge_set row) {
    uint32_t rank = 0;
    for (uint32_t i = 0; i < cycles->count; i++) {
        rank |= (row & cycles->upper[i]) != 0 ? set_of(i) : 0;
    }
    return rank;
}
