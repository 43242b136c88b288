#include "stages/generate/kernel_parts.h"

#if defined(__x86_64__)
#include <immintrin.h>

#include "stages/model/set.h"

static __m256i load(const uint64_t *words) {
    return _mm256_loadu_si256((const __m256i *)words);
}

static void store(uint64_t *words, __m256i vector) {
    _mm256_storeu_si256((__m256i *)words, vector);
}

static __m256i broadcast(uint64_t word) {
    return _mm256_set1_epi64x((int64_t)word);
}

static __m256i is_zero(__m256i vector) {
    return _mm256_cmpeq_epi64(vector, _mm256_setzero_si256());
}

// For each set of lanes, the 32-bit halves that bring those lanes to the front.
#define LANE(i) ((uint64_t)(2 * (i) + 1) << 32 | (uint64_t)(2 * (i)))
#define LANES(a, b, c, d)                                                                          \
    { LANE(a), LANE(b), LANE(c), LANE(d) }
static const uint64_t to_front[16][4] = {
    LANES(0, 0, 0, 0), LANES(0, 0, 0, 0), LANES(1, 0, 0, 0), LANES(0, 1, 0, 0),
    LANES(2, 0, 0, 0), LANES(0, 2, 0, 0), LANES(1, 2, 0, 0), LANES(0, 1, 2, 0),
    LANES(3, 0, 0, 0), LANES(0, 3, 0, 0), LANES(1, 3, 0, 0), LANES(0, 1, 3, 0),
    LANES(2, 3, 0, 0), LANES(0, 2, 3, 0), LANES(1, 2, 3, 0), LANES(0, 1, 2, 3),
};

static inline void sift_words(row_list from, edge_set edges, row_list *to, bool wide) {
    const __m256i low_edges = broadcast((uint64_t)edges);
    const __m256i high_edges = broadcast((uint64_t)(edges >> 64));
    const row_list out = *to;
    size_t kept = 0;
    for (size_t i = 0; i < from.count; i += 4) {
        const __m256i low = load(from.low + i);
        const __m256i high = wide ? load(from.high + i) : _mm256_setzero_si256();
        const __m256i met =
            _mm256_or_si256(_mm256_and_si256(low, low_edges), _mm256_and_si256(high, high_edges));
        const uint32_t lanes = _bzhi_u32((uint32_t)_mm256_movemask_pd((__m256d)is_zero(met)),
                                         from.count - i < 4 ? (uint32_t)(from.count - i) : 4);
        const __m256i order = load(to_front[lanes]);
        store(out.low + kept, _mm256_permutevar8x32_epi32(low, order));
        if (wide) {
            store(out.high + kept, _mm256_permutevar8x32_epi32(high, order));
        }
        kept += set_size(lanes);
    }
    to->count = kept;
}

static void sift(const row_list *from, edge_set edges, row_list *to) {
    if (from->high == NULL) {
        sift_words(*from, edges, to, false);
    } else {
        sift_words(*from, edges, to, true);
    }
}

// Eight rows at a time against `count` others, which lie `stride` words apart.
static void collect(const uint64_t *rows, const uint64_t *others, ptrdiff_t stride, size_t count,
                    uint64_t *found) {
    __m256i row[2];
    __m256i sum[2];
#pragma GCC unroll 2
    for (size_t v = 0; v < 2; v++) {
        row[v] = _mm256_and_si256(load(rows + 4 * v), broadcast(WORD_EDGES));
        sum[v] = _mm256_setzero_si256();
    }
    for (size_t j = 0; j < count; j++) {
        const __m256i other = broadcast(others[(ptrdiff_t)j * stride]);
        const __m256i its_standing = _mm256_srli_epi64(other, STANDING_SHIFT);
#pragma GCC unroll 2
        for (size_t v = 0; v < 2; v++) {
            const __m256i shifted = _mm256_or_si256(_mm256_slli_epi64(sum[v], 2), its_standing);
            sum[v] = _mm256_blendv_epi8(sum[v], shifted, is_zero(_mm256_and_si256(row[v], other)));
        }
    }
#pragma GCC unroll 2
    for (size_t v = 0; v < 2; v++) {
        store(found + 4 * v, sum[v]);
    }
}

static void complete(const row_list *rows, const row_list *second_last, const row_list *last,
                     completions *out) {
    uint64_t lower[BATCH_ROWS];
    uint64_t upper[BATCH_ROWS];
    for (size_t i = 0; i < rows->count; i += 8) {
        collect(rows->low + i, second_last->low + second_last->count - 1, -1, second_last->count,
                lower + i);
        collect(rows->low + i, last->low, 1, last->count, upper + i);
    }
    uint32_t classes = 0;
    uint32_t unsure = 0;
    for (uint32_t i = 0; i < rows->count; i++) {
        out->keep[i] = (uint32_t)_pext_u64(lower[i] & upper[i], USABLE_BITS);
        classes += set_size(out->keep[i]);
        unsure |= (uint32_t)standings_unsure(rows->low[i], lower[i], upper[i]) << i;
    }
    out->classes = classes;
    out->unsure = unsure;
}

void bmi_pack(const row_list *from, edge_set mask, uint64_t *to) {
    const row_list rows = *from;
    const uint32_t shift = edges_size((uint64_t)mask);
    for (size_t i = 0; i < rows.count; i++) {
        to[i] = _pext_u64(rows.low[i], (uint64_t)mask) |
                _pext_u64(rows.high[i], (uint64_t)(mask >> 64)) << shift |
                (rows.high[i] & ~WORD_EDGES);
    }
}

void bmi_gather_words(const uint64_t *words, size_t count, uint64_t mask, uint64_t *to) {
    for (size_t i = 0; i < count; i++) {
        to[i] = _pext_u64(words[i], mask);
    }
}

uint128 bmi_gather(edge_set set, edge_set mask) {
    const uint128 high = _pext_u64((uint64_t)(set >> 64), (uint64_t)(mask >> 64));
    return high << edges_size((uint64_t)mask) | _pext_u64((uint64_t)set, (uint64_t)mask);
}

edge_set bmi_scatter(uint128 bits, edge_set mask) {
    const uint64_t high = (uint64_t)(bits >> edges_size((uint64_t)mask));
    return (edge_set)_pdep_u64(high, (uint64_t)(mask >> 64)) << 64 |
           _pdep_u64((uint64_t)bits, (uint64_t)mask);
}

const kernel avx2_kernel = {
    .name = "avx2",
    .sift = sift,
    .pack = bmi_pack,
    .complete = complete,
    .gather_words = bmi_gather_words,
    .gather = bmi_gather,
    .scatter = bmi_scatter,
    .image = portable_image,
    .cubic_cotree = portable_cubic_cotree,
    .unfold = portable_unfold,
    .spell = portable_spell,
};
#endif
