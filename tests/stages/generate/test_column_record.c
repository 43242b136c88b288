#include "tests/support/unit.h"

#include "stages/generate/column_record.h"
#include "stages/model/count.h"
#include "tests/support/arrays.h"
#include "youden/array.h"

static youden_rectangle rectangle;
static youden_rectangle other;

static partial_rectangle first_columns(const youden_rectangle *of, uint32_t columns) {
    partial_rectangle part = {.n = of->columns, .k = of->rows, .columns = columns};
    for (uint32_t i = 0; i < columns * part.k; i++) {
        part.cell[i] = of->cells[i % part.k * part.n + i / part.k];
    }
    return part;
}

static partial_rectangle shuffled(const partial_rectangle *of, random_source *random) {
    uint8_t row[MAX_N], column[MAX_N], symbol[MAX_N];
    random_permutation(random, row, of->k);
    random_permutation(random, column, of->columns);
    random_permutation(random, symbol, of->n);
    partial_rectangle copy = *of;
    for (uint32_t i = 0; i < of->columns * of->k; i++) {
        copy.cell[column[i / of->k] * of->k + row[i % of->k]] = symbol[of->cell[i]];
    }
    return copy;
}

static void draw_rectangle(random_source *random) {
    const uint32_t n = 1 + (uint32_t)random_below(random, random_below(random, 2) ? 8 : MAX_N);
    const uint32_t most = MAX_EDGES / n < n ? MAX_EDGES / n : n;
    random_rectangle(n, 1 + (uint32_t)random_below(random, most), random, &rectangle);
}

static void isotopes_have_one_key_that_reads_back(void **state) {
    (void)state;
    random_source random = {4};
    for (uint32_t trial = 0; trial < 1500; trial++) {
        draw_rectangle(&random);
        const uint32_t columns = 1 + (uint32_t)random_below(&random, rectangle.columns);
        partial_rectangle form[2] = {first_columns(&rectangle, columns)};
        form[1] = shuffled(&form[0], &random);
        uint128 order[2];
        uint8_t key[2][MAX_EDGES] = {0};
        for (size_t i = 0; i < 2; i++) {
            assert_ok(partial_rectangle_canonical(&form[i], &form[i], &order[i], &test_error));
            column_key_write(&form[i], key[i]);
        }
        assert_true(order[0] == order[1] && order[0] > 0);
        assert_memory_equal(key[0], key[1], sizeof key[0]);

        const size_t size = column_key_size(form[0].n, form[0].k, columns);
        memset(key[0] + size, 0xff, sizeof key[0] - size);
        partial_rectangle read = {.n = form[0].n, .k = form[0].k, .columns = columns};
        assert_true(column_key_read(key[0], &read));
        assert_memory_equal(&read, &form[0], sizeof read);
        key[0][0] = 0xff; // no symbol so large can occur so early
        assert_false(column_key_read(key[0], &read));
    }
}

static void orders_agree_with_those_of_arrays(void **state) {
    (void)state;
    random_source random = {5};
    for (uint32_t trial = 0; trial < 300; trial++) {
        draw_rectangle(&random);
        partial_rectangle whole = first_columns(&rectangle, rectangle.columns);
        uint128 order;
        assert_ok(partial_rectangle_canonical(&whole, &whole, &order, &test_error));
        youden_symmetry symmetry;
        assert_ok(youden_array_canonical(&rectangle, &other, &symmetry, &test_error));
        char text[YOUDEN_COUNT_TEXT];
        assert_string_equal(youden_count_text(count_from(order), text), symmetry.autotopism_order);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(isotopes_have_one_key_that_reads_back),
        cmocka_unit_test(orders_agree_with_those_of_arrays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
