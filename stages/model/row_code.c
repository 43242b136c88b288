#include "stages/model/row_code.h"

#include "stages/model/set.h"

static edge_set lowest(edge_set set) {
    return set & -set;
}

void row_equations_build(const design_edges *edges, edge_set regular, row_equations *out) {
    const uint32_t n = edges->n;
    out->firsts = 0;
    out->odd = set_below(n);
    for (uint32_t s = 0; s < n; s++) {
        out->equation[s] = regular & edges->of_symbol[s];
    }
    for (uint32_t c = 0; c < n; c++) {
        const edge_set column = regular & edges->of_column[c];
        const uint32_t symbol = edges->symbol[edges_first(column)];
        out->firsts |= lowest(column);
        out->equation[symbol] ^= column;
        out->odd ^= set_of(symbol);
    }
    out->cotree = regular & ~out->firsts;
    for (uint32_t s = 0; s < n; s++) {
        const edge_set solved = out->equation[s];
        const edge_set pivot = lowest(solved);
        uint32_t changed = 0;
        for (uint32_t t = 0; t < n; t++) {
            const uint32_t hit = (out->equation[t] & pivot) != 0;
            out->equation[t] ^= solved & -(edge_set)hit;
            changed |= hit << t;
        }
        out->equation[s] = solved;
        out->odd ^= set_has(out->odd, s) ? changed & ~set_of(s) : 0;
        out->cotree &= ~pivot;
    }
}

edge_set row_from_cotree(const design_edges *edges, const row_equations *equations, edge_set part) {
    edge_set row = part;
    for (uint32_t s = 0; s < edges->n; s++) {
        const edge_set terms = equations->equation[s] & part;
        const uint32_t sum = (uint32_t)__builtin_parityll((uint64_t)(terms ^ terms >> 64));
        row |= lowest(equations->equation[s]) & -(edge_set)((sum ^ equations->odd >> s) & 1);
    }
    edge_set covered = 0;
    for (uint32_t c = 0; c < edges->n; c++) {
        covered |= edges->of_column[c] & -(edge_set)((row & edges->of_column[c]) != 0);
    }
    row |= equations->firsts & ~covered;
    // Every vertex now meets an odd number of edges, so n edges in all means one each.
    return edges_size(row) == edges->n ? row : 0;
}

uint128 edges_gather(edge_set set, edge_set mask) {
    uint128 bits = 0;
    for (uint128 bit = 1; mask != 0; mask &= mask - 1, bit += bit) {
        bits |= bit & -(uint128)((set & lowest(mask)) != 0);
    }
    return bits;
}

edge_set edges_scatter(uint128 bits, edge_set mask) {
    edge_set set = 0;
    for (; bits != 0 && mask != 0; mask &= mask - 1, bits >>= 1) {
        set |= lowest(mask) & -(bits & 1);
    }
    return set;
}
