// As kernel_cubic.c. Such a graph also fits one vector, with a byte for each edge.
#include "stages/generate/kernel_parts.h"

#if defined(__x86_64__)
#include <immintrin.h>

enum {
    LANES = 8,
    EQUATION_VECTORS = 3,
};

typedef struct cubic_graph {
    uint32_t n;
    uint64_t low; // the design's edges that it has
    uint64_t high;
    uint32_t shift;
    uint64_t all;
    uint64_t cotree;
    uint64_t of_symbol[LANES * EQUATION_VECTORS];
    uint64_t equation[LANES * EQUATION_VECTORS];
} cubic_graph;

static __m512i broadcast(uint64_t word) {
    return _mm512_set1_epi64((int64_t)word);
}

static __m512i lowest(__m512i words) {
    return _mm512_and_si512(words, _mm512_sub_epi64(_mm512_setzero_si512(), words));
}

static edge_set design_edges_of(const cubic_graph *graph, uint64_t set) {
    return (edge_set)_pdep_u64(set >> graph->shift, graph->high) << 64 | _pdep_u64(set, graph->low);
}

// As row_equations_build.
static inline void build(const design_edges *edges, edge_set cubic, cubic_graph *graph) {
    const uint32_t n = graph->n = edges->n;
    graph->low = (uint64_t)cubic;
    graph->high = (uint64_t)(cubic >> 64);
    graph->shift = edges_size(graph->low);
    graph->all = (UINT64_C(1) << 3 * n) - 1;
    __m512i equation[EQUATION_VECTORS] = {0};
#pragma GCC unroll 3
    for (uint32_t v = 0; v < EQUATION_VECTORS; v++) {
        for (uint32_t s = LANES * v; s < n && s < LANES * (v + 1); s++) {
            const uint64_t own = _pext_u64((uint64_t)edges->of_symbol[s], graph->low) |
                                 _pext_u64((uint64_t)(edges->of_symbol[s] >> 64), graph->high)
                                     << graph->shift;
            const uint64_t firsts = own & FIRST_EDGES;
            const uint64_t sum = ODD ^ (uint64_t)_mm_popcnt_u64(firsts) << 63;
            graph->of_symbol[s] = own;
            equation[v] = _mm512_mask_set1_epi64(equation[v], (__mmask8)(1U << s % LANES),
                                                 (int64_t)((own ^ 7 * firsts) | sum));
        }
    }
    __m512i pivots = _mm512_setzero_si512();
#pragma GCC unroll 3
    for (uint32_t v = 0; v < EQUATION_VECTORS; v++) {
        for (uint32_t s = LANES * v; s < n && s < LANES * (v + 1); s++) {
            const __m512i solved = _mm512_permutexvar_epi64(broadcast(s), equation[v]);
            const __m512i pivot = lowest(solved);
            pivots = _mm512_or_si512(pivots, pivot);
#pragma GCC unroll 3
            for (uint32_t w = 0; w < EQUATION_VECTORS; w++) {
                const __mmask8 others = (__mmask8)(w == v ? ~(1U << s % LANES) : 0xff);
                const __mmask8 hit = _mm512_mask_test_epi64_mask(others, equation[w], pivot);
                equation[w] = _mm512_mask_xor_epi64(equation[w], hit, equation[w], solved);
            }
        }
    }
    memcpy(graph->equation, equation, sizeof equation);
    graph->cotree =
        graph->all & ~FIRST_EDGES & ~(uint64_t)_mm_cvtsi128_si64(_mm512_castsi512_si128(pivots));
}

edge_set avx512_cubic_cotree(const design_edges *edges, edge_set cubic) {
    if (edges->n > MAX_CUBIC_N) {
        return portable_cubic_cotree(edges, cubic);
    }
    cubic_graph graph;
    build(edges, cubic, &graph);
    return design_edges_of(&graph, graph.cotree);
}

// As row_from_cotree, eight rows at a time.
static bool solve_rows(const cubic_graph *graph, const folded_classes *from, uint64_t *row) {
    uint64_t codes = 0;
    for (uint32_t i = 0; i < from->items; i++) {
        codes |= from->code[i];
        row[i] = _pdep_u64(from->code[i], graph->cotree);
    }
    bool valid = codes >> edges_size(graph->cotree) == 0;
    for (uint32_t i = 0; i < from->items; i += LANES) {
        const __mmask8 lanes = (__mmask8)_bzhi_u32(0xff, from->items - i);
        __m512i found = _mm512_maskz_loadu_epi64(lanes, row + i);
        const __m512i known = _mm512_or_si512(found, broadcast(ODD));
        for (uint32_t s = 0; s < graph->n; s++) {
            const __m512i equation = broadcast(graph->equation[s]);
            const __m512i sum = _mm512_popcnt_epi64(_mm512_and_si512(known, equation));
            found = _mm512_mask_or_epi64(found, _mm512_test_epi64_mask(sum, broadcast(1)), found,
                                         lowest(equation));
        }
        const __m512i taken =
            _mm512_or_si512(_mm512_srli_epi64(found, 1), _mm512_srli_epi64(found, 2));
        found =
            _mm512_or_si512(found, _mm512_andnot_si512(taken, broadcast(graph->all & FIRST_EDGES)));
        valid &= _mm512_mask_cmpneq_epi64_mask(lanes, _mm512_popcnt_epi64(found),
                                               broadcast(graph->n)) == 0;
        _mm512_storeu_si512(row + i, found);
    }
    return valid;
}

// For each edge, the two others at its column or at its symbol.
typedef struct neighbours {
    __m512i first;
    __m512i second;
} neighbours;

static __m512i edge_numbers(void) {
    const __m512i eights = _mm512_mullo_epi64(_mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0),
                                              broadcast(0x0808080808080808U));
    return _mm512_add_epi8(eights, broadcast(0x0706050403020100U));
}

static neighbours column_neighbours(void) {
    const __m512i self = edge_numbers();
    const __m512i next = _mm512_add_epi8(self, _mm512_set1_epi8(1));
    const __m512i first = _mm512_mask_sub_epi8(next, FIRST_EDGES << 2, self, _mm512_set1_epi8(2));
    return (neighbours){first, _mm512_permutexvar_epi8(first, first)};
}

static neighbours symbol_neighbours(const cubic_graph *graph) {
    __m512i first = _mm512_setzero_si512();
    for (uint32_t s = 0; s < graph->n; s++) {
        const uint64_t own = graph->of_symbol[s];
        const uint64_t rotated =
            _tzcnt_u64(_blsr_u64(own)) | (63 - _lzcnt_u64(own)) << 8 | _tzcnt_u64(own) << 16;
        first = _mm512_or_si512(first, _mm512_maskz_expand_epi8(own, broadcast(rotated)));
    }
    return (neighbours){first, _mm512_permutexvar_epi8(first, first)};
}

static __m512i neighbour_outside(neighbours of, uint64_t row) {
    return _mm512_mask_blend_epi8(_mm512_bitshuffle_epi64_mask(broadcast(row), of.first), of.first,
                                  of.second);
}

// The cycles that one row leaves.
typedef struct cycle_vector {
    __m512i last;     // for each edge, the last edge of its cycle
    uint64_t lower;   // the edges of the lower halves
    uint64_t leaders; // the last edges
} cycle_vector;

// A step across a symbol and then a column stays in the same half of a cycle. Doubling that step
// carries the half's greatest edge all the way round.
static inline cycle_vector find_cycles(const cubic_graph *graph, neighbours columns,
                                       neighbours symbols, uint64_t row) {
    const __m512i across = neighbour_outside(columns, row);
    __m512i step = _mm512_permutexvar_epi8(neighbour_outside(symbols, row), across);
    __m512i greatest = _mm512_max_epu8(edge_numbers(), step);
    for (uint32_t reach = 2; reach < graph->n; reach *= 2) {
        step = _mm512_permutexvar_epi8(step, step);
        greatest = _mm512_max_epu8(greatest, _mm512_permutexvar_epi8(step, greatest));
    }
    const __m512i last = _mm512_max_epu8(greatest, _mm512_permutexvar_epi8(across, greatest));
    const uint64_t left = graph->all & ~row;
    return (cycle_vector){last, left & _mm512_cmpneq_epi8_mask(greatest, last),
                          left & _mm512_cmpeq_epi8_mask(edge_numbers(), last)};
}

bool avx512_unfold(const design_edges *edges, const folded_classes *from, edge_set (*rows)[3]) {
    if (edges->n > MAX_CUBIC_N) {
        return portable_unfold(edges, from, rows);
    }
    cubic_graph graph;
    uint64_t row[UNFOLD_ITEMS];
    build(edges, from->cubic, &graph);
    if (!solve_rows(&graph, from, row)) {
        return false;
    }
    const neighbours columns = column_neighbours();
    const neighbours symbols = symbol_neighbours(&graph);
    cycle_vector cycles[UNFOLD_ITEMS];
    for (uint32_t i = 0; i < from->items; i++) {
        cycles[i] = find_cycles(&graph, columns, symbols, row[i]);
    }
    const folded_classes classes = *from;
    uint32_t excess = 0;
    for (uint32_t i = 0; i < classes.classes; i++) {
        const cycle_vector *own = &cycles[classes.item[i]];
        const uint64_t third_last = row[classes.item[i]];
        const __m512i raised = broadcast(_pdep_u64(classes.rank[i], own->leaders));
        const uint64_t second_last =
            (own->lower ^ _mm512_bitshuffle_epi64_mask(raised, own->last)) & graph.all &
            ~third_last;
        excess |= 2U * classes.rank[i] >> edges_size(own->leaders);
        rows[i][0] = design_edges_of(&graph, third_last);
        rows[i][1] = design_edges_of(&graph, second_last);
        rows[i][2] = classes.cubic ^ rows[i][0] ^ rows[i][1];
    }
    return excess == 0;
}
#endif
