#include "stages/generate/kernel_parts.h"

#if defined(__x86_64__)
#include <immintrin.h>

#include "stages/model/set.h"

enum {
    LANES = 8,
    BATCH_VECTORS = BATCH_ROWS / LANES,
};

static __m512i broadcast(uint64_t word) {
    return _mm512_set1_epi64((int64_t)word);
}

// Appends to `to` those of the rows at `at` that are in `lanes` and meet none of the edges.
static inline void sift_vector(row_list from, size_t at, __mmask8 lanes, edge_set edges,
                               row_list *to, bool wide) {
    const __m512i low = _mm512_loadu_si512(from.low + at);
    lanes = _mm512_mask_testn_epi64_mask(lanes, low, broadcast((uint64_t)edges));
    if (wide) {
        const __m512i high = _mm512_loadu_si512(from.high + at);
        lanes = _mm512_mask_testn_epi64_mask(lanes, high, broadcast((uint64_t)(edges >> 64)));
        _mm512_storeu_si512(to->high + to->count, _mm512_mask_compress_epi64(high, lanes, high));
    }
    _mm512_storeu_si512(to->low + to->count, _mm512_mask_compress_epi64(low, lanes, low));
    to->count += (size_t)_mm_popcnt_u32(lanes);
}

static inline size_t sift_words(row_list from, edge_set edges, row_list to, bool wide) {
    to.count = 0;
    size_t at = 0;
    for (; at + LANES <= from.count; at += LANES) {
        sift_vector(from, at, 0xff, edges, &to, wide);
    }
    sift_vector(from, at, (__mmask8)set_below((uint32_t)(from.count - at)), edges, &to, wide);
    return to.count;
}

static void sift(const row_list *from, edge_set edges, row_list *to) {
    to->count = from->high == NULL ? sift_words(*from, edges, *to, false)
                                   : sift_words(*from, edges, *to, true);
}

// Some vectors of rows against `count` other rows, which lie `stride` words apart.
static inline void collect(const __m512i *row, size_t vectors, const uint64_t *others,
                           ptrdiff_t stride, size_t count, __m512i *sum) {
    for (size_t j = 0; j < count; j++) {
        const __m512i other = broadcast(others[(ptrdiff_t)j * stride]);
#pragma GCC unroll 4
        for (size_t v = 0; v < vectors; v++) {
            const __mmask8 disjoint = _mm512_testn_epi64_mask(row[v], other);
            sum[v] = _mm512_mask_shldi_epi64(sum[v], disjoint, sum[v], other, 2);
        }
    }
}

// As standings_unsure.
static inline __mmask8 unsure_lanes(__m512i row, __m512i lower, __m512i upper) {
    const __m512i both = _mm512_and_si512(lower, upper);
    const __mmask8 later = _mm512_test_epi64_mask(row, broadcast(UINT64_C(1) << STANDING_SHIFT));
    const __m512i tied = _mm512_andnot_si512(_mm512_maskz_slli_epi64(later, both, 1), both);
    return _mm512_test_epi64_mask(tied, broadcast(USABLE_BITS)) |
           _mm512_test_epi64_mask(lower, broadcast(UINT64_MAX << 32));
}

// The usable bits of each lane, moved together.
static inline __m256i usable_ranks(__m512i both) {
    static const uint32_t halves[] = {0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff};
    __m256i bits = _mm256_srli_epi32(
        _mm256_and_si256(_mm512_cvtepi64_epi32(both), _mm256_set1_epi32((int32_t)USABLE_BITS)), 1);
#pragma GCC unroll 4
    for (int step = 0; step < 4; step++) {
        bits = _mm256_and_si256(_mm256_or_si256(bits, _mm256_srli_epi32(bits, 1 << step)),
                                _mm256_set1_epi32((int32_t)halves[step]));
    }
    return bits;
}

static inline __attribute__((always_inline)) void
complete_vectors(const row_list *rows, size_t vectors, const row_list *second_last,
                 const row_list *last, completions *out) {
    const uint32_t present = set_below((uint32_t)rows->count);
    __m512i edges[BATCH_VECTORS];
    __m512i lower[BATCH_VECTORS] = {0};
    __m512i upper[BATCH_VECTORS] = {0};
#pragma GCC unroll 4
    for (size_t v = 0; v < vectors; v++) {
        edges[v] =
            _mm512_and_si512(_mm512_loadu_si512(rows->low + LANES * v), broadcast(WORD_EDGES));
    }
    collect(edges, vectors, second_last->low + second_last->count - 1, -1, second_last->count,
            lower);
    collect(edges, vectors, last->low, 1, last->count, upper);
    __m256i classes = _mm256_setzero_si256();
    uint32_t unsure = 0;
#pragma GCC unroll 4
    for (size_t v = 0; v < vectors; v++) {
        const __mmask8 lanes = (__mmask8)(present >> LANES * v);
        const __m256i keep = usable_ranks(_mm512_maskz_and_epi64(lanes, lower[v], upper[v]));
        _mm256_storeu_si256((__m256i *)(out->keep + LANES * v), keep);
        classes = _mm256_add_epi32(classes, _mm256_popcnt_epi32(keep));
        unsure |=
            (uint32_t)unsure_lanes(_mm512_loadu_si512(rows->low + LANES * v), lower[v], upper[v])
            << LANES * v;
    }
    out->classes = (uint32_t)_mm512_reduce_add_epi32(_mm512_zextsi256_si512(classes));
    out->unsure = unsure & present;
}

// A copy for each number of vectors keeps them all in registers.
static void complete(const row_list *rows, const row_list *second_last, const row_list *last,
                     completions *out) {
    const size_t vectors = (rows->count + LANES - 1) / LANES;
    if (vectors <= 1) {
        complete_vectors(rows, 1, second_last, last, out);
    } else if (vectors == 2) {
        complete_vectors(rows, 2, second_last, last, out);
    } else if (vectors == 3) {
        complete_vectors(rows, 3, second_last, last, out);
    } else {
        complete_vectors(rows, BATCH_VECTORS, second_last, last, out);
    }
}

// With the set spread out as bytes, each edge looks up its preimage.
static edge_set image_by_lookup(edge_set set, const uint8_t *image, const uint8_t *preimage,
                                uint32_t edges) {
    (void)image;
    const __m512i low = _mm512_movm_epi8((uint64_t)set);
    const __m512i high = _mm512_movm_epi8((uint64_t)(set >> 64));
    edge_set result = 0;
    for (uint32_t base = 0; base < edges; base += 64) {
        const uint64_t lanes = _bzhi_u64(UINT64_MAX, edges - base);
        const __m512i from = _mm512_maskz_loadu_epi8(lanes, preimage + base);
        const uint64_t word =
            lanes & _mm512_movepi8_mask(_mm512_permutex2var_epi8(low, from, high));
        result |= (edge_set)word << base;
    }
    return result;
}

static void spell(const normal_form *form, const edge_set *rows, uint32_t count,
                  uint8_t (*cells)[MAX_N]) {
    const __m512i low_symbols = _mm512_loadu_si512(form->symbol);
    const __m512i high_symbols = _mm512_loadu_si512(form->symbol + 64);
    const __m256i source = _mm256_loadu_si256((const __m256i *)form->source);
    for (uint32_t r = 0; r < count; r++) {
        const uint64_t low = (uint64_t)rows[r];
        const uint64_t high = (uint64_t)(rows[r] >> 64);
        const __m256i from_low =
            _mm512_castsi512_si256(_mm512_mask_compress_epi8(low_symbols, low, low_symbols));
        const __m256i from_high =
            _mm512_castsi512_si256(_mm512_mask_compress_epi8(high_symbols, high, high_symbols));
        const __m256i symbols =
            _mm256_mask_expand_epi8(from_low, ~set_below(edges_size(low)), from_high);
        _mm256_storeu_si256((__m256i *)cells[r], _mm256_permutexvar_epi8(source, symbols));
    }
}

const kernel avx512_kernel = {
    .name = "avx512",
    .sift = sift,
    .pack = bmi_pack,
    .complete = complete,
    .gather_words = bmi_gather_words,
    .gather = bmi_gather,
    .scatter = bmi_scatter,
    .image = image_by_lookup,
    .cubic_cotree = avx512_cubic_cotree,
    .unfold = avx512_unfold,
    .spell = spell,
};
#endif
