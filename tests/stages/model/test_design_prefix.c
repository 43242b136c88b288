#include "tests/support/unit.h"

#include "stages/model/design_prefix.h"
#include "stages/model/embedding.h"
#include "stages/model/random.h"
#include "stages/model/set.h"

enum {
    MOST_COLUMNS = 6,
};

// Up to MOST_COLUMNS random k-sets, with no symbol in more than k.
static partial_design random_columns(uint32_t n, uint32_t k, random_source *random) {
    partial_design made = {.n = n};
    uint8_t uses[MAX_N] = {0};
    for (uint64_t left = 1 + random_below(random, MOST_COLUMNS); left > 0; left--) {
        uint8_t symbols[MAX_N];
        random_permutation(random, symbols, n);
        uint32_t column = 0;
        for (uint32_t i = 0; i < n && set_size(column) < k; i++) {
            column |= uses[symbols[i]] < k ? set_of(symbols[i]) : 0;
        }
        if (set_size(column) < k) {
            break;
        }
        for (uint32_t s = 0; s < n; s++) {
            uses[s] += set_has(column, s);
        }
        made.column[made.columns++] = column;
    }
    return made;
}

// Sorts the symbols, those of earlier columns first.
static partial_design with_symbols_sorted(const partial_design *of) {
    uint32_t word[MAX_N];
    sets_transpose(of->column, of->columns, word, of->n);
    for (uint32_t i = 1; i < of->n; i++) {
        for (uint32_t j = i; j > 0; j--) {
            const uint32_t differ = word[j] ^ word[j - 1];
            if ((word[j] & differ & -differ) != 0) {
                word[j] ^= differ;
                word[j - 1] ^= differ;
            }
        }
    }
    partial_design sorted = {.n = of->n, .columns = of->columns};
    sets_transpose(word, of->n, sorted.column, of->columns);
    return sorted;
}

static bool greater(const partial_design *a, const partial_design *b) {
    for (uint32_t c = 0; c < a->columns; c++) {
        const uint32_t differ = a->column[c] ^ b->column[c];
        if (differ != 0) {
            return (a->column[c] & differ & -differ) != 0;
        }
    }
    return false;
}

// Tries every order of the columns from `from` on.
static void find_greatest(partial_design of, uint32_t from, partial_design *best) {
    if (from == of.columns) {
        const partial_design sorted = with_symbols_sorted(&of);
        *best = greater(&sorted, best) ? sorted : *best;
    }
    for (uint32_t c = from; c < of.columns; c++) {
        const uint32_t held = of.column[from];
        of.column[from] = of.column[c];
        of.column[c] = held;
        find_greatest(of, from + 1, best);
    }
}

static bool passes(const design_rules *rules, const partial_design *of) {
    design_prefix prefix;
    prefix_start(rules, &prefix);
    for (uint32_t c = 0; c < of->columns; c++) {
        prefix_push(&prefix, of->column[c]);
    }
    return prefix_is_greatest(rules, &prefix);
}

static void greatest_test_agrees_with_trying_every_order(void **state) {
    (void)state;
    random_source random = {2};
    uint32_t refused = 0;
    for (uint32_t trial = 0; trial < 400; trial++) {
        const uint32_t k = 1 + trial % 4;
        const uint32_t n = 2 * k + (uint32_t)random_below(&random, 5);
        const design_rules rules = design_rules_of(n, k, YOUDEN_FAMILY_LATIN);
        const partial_design any = random_columns(n, k, &random);
        const partial_design sorted = with_symbols_sorted(&any);
        partial_design best = sorted;
        find_greatest(any, 0, &best);
        assert_true(passes(&rules, &best));
        assert_int_equal(passes(&rules, &sorted), !greater(&best, &sorted));
        assert_int_equal(passes(&rules, &any), !greater(&best, &any));
        refused += greater(&best, &sorted);
    }
    assert_in_range(refused, 100, 399);
}

// Whether the chosen columns of `whole`, with more from `next` on, can have the canonical `form`.
static bool some_choice_matches(const design *whole, partial_design chosen, uint32_t next,
                                const partial_design *form) {
    if (chosen.columns == form->columns) {
        assert_ok(partial_design_canonical(&chosen, &chosen, NULL, NULL, &test_error));
        return memcmp(&chosen, form, sizeof chosen) == 0;
    }
    chosen.columns++;
    for (; next < whole->n; next++) {
        chosen.column[chosen.columns - 1] = whole->column[next];
        if (some_choice_matches(whole, chosen, next + 1, form)) {
            return true;
        }
    }
    return false;
}

static void embedding_agrees_with_trying_every_choice(void **state) {
    (void)state;
    // Cycles of 2, 3 and 4 columns; and the configuration 9_3 of Pappus.
    const design wholes[] = {
        {9, 2, {0x3, 0x3, 0xc, 0x18, 0x14, 0x60, 0xc0, 0x180, 0x120}},
        {9, 3, {0x7, 0x38, 0x1c0, 0x49, 0x92, 0x124, 0x111, 0x62, 0x8c}},
    };
    random_source random = {3};
    uint32_t embedded = 0;
    for (uint32_t trial = 0; trial < 300; trial++) {
        const design *whole = &wholes[trial % 2];
        const partial_design part = random_columns(whole->n, whole->k, &random);
        partial_design form;
        assert_ok(partial_design_canonical(&part, &form, NULL, NULL, &test_error));
        const bool expected = some_choice_matches(whole, (partial_design){.n = whole->n}, 0, &form);
        assert_int_equal(partial_design_embeds(&part, whole), expected);
        embedded += expected;
    }
    assert_in_range(embedded, 50, 250);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(greatest_test_agrees_with_trying_every_order),
        cmocka_unit_test(embedding_agrees_with_trying_every_choice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
