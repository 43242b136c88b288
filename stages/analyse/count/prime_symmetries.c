#include "stages/analyse/count/prime_symmetries.h"

#include <stdlib.h>

#include "stages/analyse/count/search.h"
#include "stages/model/set.h"

enum {
    LISTED_GROUP = 1 << 19,
};

bool prime_symmetries_known(const design *of, uint128 order) {
    return order <= LISTED_GROUP || of->k == of->n;
}

static bool is_prime(uint32_t number) {
    uint32_t divisor = 2;
    while (divisor < number && number % divisor != 0) {
        divisor++;
    }
    return divisor == number;
}

static uint32_t fixed_points(const uint8_t *image, uint32_t n) {
    uint32_t fixed = 0;
    for (uint32_t i = 0; i < n; i++) {
        fixed |= image[i] == i ? set_of(i) : 0;
    }
    return fixed;
}

// Bit l: some cycle has length l.
static uint64_t cycle_lengths(const uint8_t *image, uint32_t n) {
    uint64_t lengths = 0;
    for (uint32_t i = 0; i < n; i++) {
        uint32_t length = 1;
        for (uint32_t at = image[i]; at != i; at = image[at]) {
            length++;
        }
        lengths |= UINT64_C(1) << length;
    }
    return lengths;
}

// 0 unless the order is a prime.
static uint32_t prime_order(const relabelling *map, uint32_t n) {
    const uint64_t lengths =
        (cycle_lengths(map->column, n) | cycle_lengths(map->symbol, n)) & ~UINT64_C(2);
    if (lengths == 0 || (lengths & (lengths - 1)) != 0) {
        return 0;
    }
    const uint32_t length = (uint32_t)__builtin_ctzll(lengths);
    return is_prime(length) ? length : 0;
}

// At a fixed column or symbol the fixed edges are those of the fixed rows, so all have as many.
static bool may_fix_rectangle(const design *of, const design *dual, const relabelling *map) {
    const uint32_t columns = fixed_points(map->column, of->n);
    const uint32_t symbols = fixed_points(map->symbol, of->n);
    uint64_t fixed_rows = 0;
    for (uint32_t i = 0; i < of->n; i++) {
        fixed_rows |= (uint64_t)set_has(columns, i) << set_size(of->column[i] & symbols);
        fixed_rows |= (uint64_t)set_has(symbols, i) << set_size(dual->column[i] & columns);
    }
    return (fixed_rows & (fixed_rows - 1)) == 0;
}

static youden_status append(prime_symmetries *list, const relabelling *map, uint32_t prime,
                            youden_error *error) {
    prime_symmetry *longer = realloc(list->item, (list->count + 1) * sizeof *longer);
    if (longer == NULL) {
        return OUT_OF_MEMORY(error);
    }
    list->item = longer;
    list->item[list->count++] = (prime_symmetry){.map = *map, .prime = prime};
    return YOUDEN_OK;
}

static void write_cycles(uint8_t *image, uint32_t n, uint32_t length, uint32_t cycles) {
    for (uint32_t i = 0; i < n; i++) {
        image[i] = (uint8_t)(i < length * cycles ? i - i % length + (i + 1) % length : i);
    }
}

// The group of a Latin square's design is S_n x S_n, whose classes are pairs of cycle types.
static youden_status by_cycle_type(const design *of, prime_symmetries *out, youden_error *error) {
    for (uint32_t prime = 2; prime <= of->n; prime++) {
        const uint32_t types = of->n / prime + 1;
        for (uint32_t pair = 1; is_prime(prime) && pair < types * types; pair++) {
            relabelling map = {0};
            write_cycles(map.column, of->n, prime, pair / types);
            write_cycles(map.symbol, of->n, prime, pair % types);
            if (may_fix_rectangle(of, of, &map)) {
                TRY(append(out, &map, prime, error));
            }
        }
    }
    return YOUDEN_OK;
}

static int compare_maps(const void *a, const void *b) {
    return memcmp(a, b, sizeof(relabelling));
}

// Marks every generator of every conjugate of the subgroup that `of` generates.
static void mark_conjugates(const prime_symmetry *of, const relabelling *group, size_t order,
                            uint32_t n, bool *marked) {
    relabelling power = of->map;
    for (uint32_t exponent = 1; exponent < of->prime; exponent++) {
        for (size_t h = 0; h < order; h++) {
            relabelling conjugate = {0};
            for (uint32_t i = 0; i < n; i++) {
                conjugate.column[group[h].column[i]] = group[h].column[power.column[i]];
                conjugate.symbol[group[h].symbol[i]] = group[h].symbol[power.symbol[i]];
            }
            const relabelling *at = bsearch(&conjugate, group, order, sizeof *group, compare_maps);
            if (at != NULL) {
                marked[at - group] = true;
            }
        }
        for (uint32_t i = 0; i < n; i++) {
            power.column[i] = of->map.column[power.column[i]];
            power.symbol[i] = of->map.symbol[power.symbol[i]];
        }
    }
}

static youden_status from_list(const design *of, relabelling *group, size_t order, bool *marked,
                               prime_symmetries *out, youden_error *error) {
    TRY(design_automorphisms(of, group, order, error));
    qsort(group, order, sizeof *group, compare_maps);
    const design dual = design_dual(of);
    for (size_t g = 0; g < order; g++) {
        const uint32_t prime = marked[g] ? 0 : prime_order(&group[g], of->n);
        if (prime != 0 && may_fix_rectangle(of, &dual, &group[g])) {
            TRY(append(out, &group[g], prime, error));
            mark_conjugates(&out->item[out->count - 1], group, order, of->n, marked);
        }
    }
    return YOUDEN_OK;
}

youden_status prime_symmetries_find(const design *of, uint128 order, uint64_t memory,
                                    prime_symmetries *out, youden_error *error) {
    *out = (prime_symmetries){0};
    if (of->k == of->n) {
        return by_cycle_type(of, out, error);
    }
    // Sorting takes two pointers an element.
    const uint64_t needed = (uint64_t)order * (sizeof(relabelling) + 2 * sizeof(void *) + 1);
    if (needed > memory) {
        return needs_memory("the group of a design", needed, error);
    }
    relabelling *group = malloc((size_t)order * sizeof *group);
    bool *marked = calloc((size_t)order, sizeof *marked);
    const youden_status status = group == NULL || marked == NULL
                                     ? (youden_status)OUT_OF_MEMORY(error)
                                     : from_list(of, group, (size_t)order, marked, out, error);
    free(group);
    free(marked);
    return status;
}
