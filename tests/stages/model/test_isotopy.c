#include <gmp.h>
#include <string.h>

#include "stages/model/array.h"
#include "tests/support/arrays.h"
#include "tests/support/unit.h"
#include "youden/rectangle.h"

enum {
    MAX_CLASSES = 64,
    SMALL_CELLS = 36,
};

static youden_array array, copy, form, other_form;

typedef struct census {
    uint32_t classes;
    uint8_t forms[MAX_CLASSES][SMALL_CELLS];
    uint64_t members[MAX_CLASSES];
    uint64_t order[MAX_CLASSES];
} census;

static uint64_t factorial(uint64_t n) {
    return n < 2 ? 1 : n * factorial(n - 1);
}

static void count_class(census *seen) {
    youden_symmetry symmetry;
    assert_ok(youden_rectangle_canonical(&array, &form, &symmetry, &test_error));
    uint32_t at = 0;
    while (at < seen->classes && memcmp(seen->forms[at], form.cells, array_cells(&form)) != 0) {
        at++;
    }
    require(at < MAX_CLASSES);
    seen->classes += at == seen->classes;
    memcpy(seen->forms[at], form.cells, array_cells(&form));
    seen->members[at]++;
    seen->order[at] = strtoull(symmetry.autotopism_order, NULL, 10);
    for (uint32_t c = 0; c < form.columns; c++) {
        assert_int_equal(array_at(&form, 0, c), c);
        assert_true(c >= form.rows || array_at(&form, c, 0) == c);
    }
}

static void list_reduced(uint32_t cell, census *seen) {
    if (cell == array_cells(&array)) {
        count_class(seen);
        return;
    }
    const uint32_t row = cell / array.columns;
    const uint32_t column = cell % array.columns;
    for (uint32_t s = 0; s < array.columns; s++) {
        bool fits = (row > 0 && column > 0) || s == row + column;
        for (uint32_t c = 0; c < column; c++) {
            fits &= array_at(&array, row, c) != s;
        }
        for (uint32_t r = 0; r < row; r++) {
            fits &= array_at(&array, r, column) != s;
        }
        if (fits) {
            array.cells[cell] = (uint8_t)s;
            list_reduced(cell + 1, seen);
        }
    }
}

// A class holds n k! (n-k)! / |Aut| reduced rectangles, which checks every order as well.
static void latin_rectangle_classes_are_a162544(void **state) {
    (void)state;
    const uint32_t cases[][3] = {{1, 1, 1}, {4, 1, 1},  {4, 4, 2},  {5, 3, 3},  {5, 4, 3},
                                 {6, 2, 4}, {6, 3, 16}, {6, 4, 56}, {6, 6, 22}, {8, 2, 7}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const uint32_t n = array.columns = cases[i][0];
        const uint32_t k = array.rows = cases[i][1];
        census seen = {0};
        list_reduced(0, &seen);
        assert_int_equal(seen.classes, cases[i][2]);
        for (uint32_t at = 0; at < seen.classes; at++) {
            assert_int_equal(seen.members[at] * seen.order[at],
                             n * factorial(k) * factorial(n - k));
        }
    }
}

static void nth_permutation(uint64_t rank, uint32_t size, uint8_t *image) {
    for (uint32_t i = 0; i < size; rank /= ++i) {
        image[i] = (uint8_t)i;
        image[i] = image[rank % (i + 1)];
        image[rank % (i + 1)] = (uint8_t)i;
    }
}

// Tries every permutation of rows and columns, and lowers `orbit` to the least image of each
// column.
static uint64_t count_isotopisms(const youden_array *from, const youden_array *to, uint8_t *orbit) {
    uint64_t count = 0;
    for (uint64_t rank = 0; rank < factorial(from->rows) * factorial(from->columns); rank++) {
        uint8_t row[MAX_ORDER] = {0};
        uint8_t column[MAX_ORDER] = {0};
        nth_permutation(rank % factorial(from->rows), from->rows, row);
        nth_permutation(rank / factorial(from->rows), from->columns, column);
        uint8_t image[MAX_ORDER] = {0};
        uint8_t preimage[MAX_ORDER] = {0};
        bool fits = true;
        for (uint32_t i = 0; i < array_cells(from) && fits; i++) {
            const uint8_t a = from->cells[i];
            const uint8_t b = array_at(to, row[i / from->columns], column[i % from->columns]);
            fits = (image[a] == 0 && preimage[b] == 0) || image[a] == b + 1;
            image[a] = b + 1;
            preimage[b] = a + 1;
        }
        count += fits;
        for (uint32_t c = 0; c < from->columns && fits; c++) {
            orbit[c] = column[c] < orbit[c] ? column[c] : orbit[c];
        }
    }
    return count;
}

// Half have repeats, and half are corners of Latin rectangles.
static void random_small_array(random_source *random, bool latin) {
    array.rows = 1 + (uint32_t)random_below(random, 4);
    array.columns = 1 + (uint32_t)random_below(random, 4);
    const uint32_t symbols = (latin ? 4 : 1) + (uint32_t)random_below(random, 5);
    random_rectangle(symbols, symbols, random, &copy);
    for (uint32_t i = 0; i < array_cells(&array); i++) {
        array.cells[i] = latin ? array_at(&copy, i / array.columns, i % array.columns)
                               : (uint8_t)random_below(random, symbols);
    }
}

static void any_array_agrees_with_brute_force(void **state) {
    (void)state;
    random_source random = {2};
    for (int round = 0; round < 1000; round++) {
        random_small_array(&random, round % 2 == 0);
        youden_symmetry symmetry;
        assert_ok(youden_array_canonical(&array, &form, &symmetry, &test_error));
        uint8_t orbit[MAX_ORDER] = {0, 1, 2, 3};
        assert_int_equal(strtoull(symmetry.autotopism_order, NULL, 10),
                         count_isotopisms(&array, &array, orbit));
        assert_memory_equal(symmetry.column_orbit, orbit, array.columns);
        assert_true(count_isotopisms(&array, &form, orbit) > 0);
        random_isotope(&array, &random, &copy);
        assert_ok(youden_array_canonical(&copy, &copy, NULL, &test_error));
        assert_true(youden_array_equal(&copy, &form));
    }
}

static void square_arrays_meet_their_transposes(void **state) {
    (void)state;
    random_source random = {3};
    random_rectangle(8, 8, &random, &array);
    copy.rows = copy.columns = 8;
    for (uint32_t i = 0; i < 64; i++) {
        copy.cells[i] = array_at(&array, i % 8, i / 8);
    }
    assert_ok(youden_array_canonical(&array, &form, NULL, &test_error));
    assert_ok(youden_array_canonical(&copy, &other_form, NULL, &test_error));
    assert_false(youden_array_equal(&form, &other_form));
    assert_ok(youden_array_canonical_up_to_transpose(&array, &form, &test_error));
    assert_ok(youden_array_canonical_up_to_transpose(&copy, &other_form, &test_error));
    assert_true(youden_array_equal(&form, &other_form));
}

// The order is expected to be factor * 2^twos * factorial!.
static void check_large(unsigned long factor, unsigned long twos, unsigned long factorial_of) {
    mpz_t order;
    mpz_init(order);
    mpz_fac_ui(order, factorial_of);
    mpz_mul_ui(order, order, factor);
    mpz_mul_2exp(order, order, twos);
    char expected[YOUDEN_ORDER_TEXT];
    mpz_get_str(expected, 10, order);
    mpz_clear(order);

    random_source random = {4};
    youden_symmetry symmetry;
    random_isotope(&array, &random, &copy);
    assert_ok(youden_rectangle_canonical(&array, &form, NULL, &test_error));
    assert_ok(youden_rectangle_canonical(&copy, &other_form, &symmetry, &test_error));
    assert_string_equal(symmetry.autotopism_order, expected);
    assert_true(youden_array_equal(&form, &other_form));
}

// The table of a group G has |G|^2 |Aut G| autotopisms.
static void large_groups_are_exact(void **state) {
    (void)state;
    group_table(101, 101, 101, &array);
    check_large(101UL * 101 * 100, 0, 0);
    group_table(64, 64, 2, &array);
    check_large(20158709760UL, 12, 0);
    group_table(256, 1, 256, &array);
    check_large(1, 0, 256);
    group_table(256, 2, 256, &array);
    check_large(512, 0, 0);
    group_table(256, 2, 2, &array);
    check_large(2, 128, 128);
    random_source random = {5};
    random_rectangle(100, 100, &random, &array);
    check_large(1, 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(latin_rectangle_classes_are_a162544),
        cmocka_unit_test(any_array_agrees_with_brute_force),
        cmocka_unit_test(square_arrays_meet_their_transposes),
        cmocka_unit_test(large_groups_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
