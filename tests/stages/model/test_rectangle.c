#include <math.h>
#include <string.h>

#include "stages/model/array.h"
#include "tests/support/arrays.h"
#include "tests/support/unit.h"
#include "youden/construct.h"
#include "youden/rectangle.h"

static youden_array given, built, derived;

static void assert_refused(youden_status status, const char *words) {
    assert_int_equal(status, YOUDEN_NO);
    if (strstr(test_error.message, words) == NULL) {
        fail_msg("no '%s' in '%s'", words, test_error.message);
    }
}

static youden_balance balance_of(const youden_rectangle *rectangle) {
    youden_balance balance;
    assert_ok(youden_rectangle_balance(rectangle, &balance, &test_error));
    return balance;
}

static youden_development development_of(const youden_rectangle *rectangle) {
    random_source random = {1};
    random_isotope(rectangle, &random, &derived);
    youden_development development;
    assert_ok(youden_rectangle_development(&derived, &development, &test_error));
    return development;
}

static void faults_are_named(void **state) {
    (void)state;
    group_table(7, 3, 7, &given);
    given.cells[9] = 1;
    assert_refused(youden_rectangle_validate(&given, &test_error), "1 repeats in row 1");
    given.cells[9] = 7;
    assert_refused(youden_rectangle_validate(&given, &test_error), "row 1, column 2");
    memcpy(given.cells + 7, given.cells, 7);
    assert_refused(youden_rectangle_validate(&given, &test_error), "0 repeats in column 0");
    given.rows = 0;
    assert_int_equal(youden_rectangle_validate(&given, NULL), YOUDEN_INVALID);

    group_table(13, 4, 13, &given);
    const youden_balance balance = balance_of(&given);
    assert_int_equal(balance.family, YOUDEN_FAMILY_LATIN);
    assert_int_equal(balance.unbalanced_columns[1], 1);
    assert_int_equal(balance.unbalanced_intersection, 3);
}

static void developments_are_told_apart(void **state) {
    (void)state;
    group_table(12, 5, 12, &given);
    assert_int_equal(development_of(&given), YOUDEN_DEVELOPED_CYCLIC);
    group_table(16, 16, 4, &given);
    assert_int_equal(development_of(&given), YOUDEN_DEVELOPED_NON_CYCLIC);
    // Disconnected: copies of Z_2 also come from the rows 0 and 4 of Z_8, but copies of Z_2^2 do
    // not.
    group_table(8, 2, 2, &given);
    assert_int_equal(development_of(&given), YOUDEN_DEVELOPED_CYCLIC);
    group_table(8, 4, 2, &given);
    assert_int_equal(development_of(&given), YOUDEN_DEVELOPED_NON_CYCLIC);
    given = (youden_array){2, 6, {0, 1, 2, 3, 4, 5, 1, 2, 3, 0, 5, 4}};
    assert_int_equal(development_of(&given), YOUDEN_NOT_DEVELOPED);
}

static void efficiency_has_its_closed_forms(void **state) {
    (void)state;
    youden_efficiency factors;
    paper_figure("rectangles", "YA13", &given);
    assert_ok(youden_rectangle_efficiency(&given, &factors, &test_error));
    const double balanced = 13.0 * 3 / (4 * 12);
    assert_true(fabs(factors.a - balanced) + fabs(factors.d - balanced) < 1e-12);
    assert_true(fabs(factors.e - balanced) < 1e-12);

    // The factors of a cycle are sin^2(pi j / n).
    const uint32_t cycle[] = {3, 6, 12, 24, 17};
    assert_ok(youden_design_efficiency(5, cycle, &factors, &test_error));
    assert_true(fabs(factors.a - 0.5) < 1e-12);
    assert_true(fabs(factors.d - sqrt(5) / 4) < 1e-12);
    assert_true(fabs(factors.e - pow(sin(M_PI / 5), 2)) < 1e-12);

    assert_ok(youden_design_efficiency(4, (uint32_t[]){3, 3, 12, 12}, &factors, &test_error));
    assert_true(factors.a == 0 && factors.d == 0 && factors.e == 0);
    assert_int_equal(youden_design_efficiency(3, (uint32_t[]){3, 3, 5}, &factors, NULL),
                     YOUDEN_INVALID);
}

static void difference_sets_develop(void **state) {
    (void)state;
    assert_ok(youden_construct_difference_set(7, (uint32_t[]){1, 2, 11}, 3, &built, &test_error));
    assert_memory_equal(built.cells + 14, ((uint8_t[]){4, 5, 6, 0, 1, 2, 3}), 7);
    assert_ok(youden_construct_difference_set(8, (uint32_t[]){0, 1, 3}, 3, &built, &test_error));
    assert_int_equal(balance_of(&built).family, YOUDEN_FAMILY_NEAR);
    assert_refused(
        youden_construct_difference_set(7, (uint32_t[]){0, 1, 2}, 3, &built, &test_error),
        "difference 1 occurs 2 times");
    assert_refused(
        youden_construct_difference_set(7, (uint32_t[]){0, 1, 8}, 3, &built, &test_error),
        "1 occurs twice");
}

static void complement_and_conjugate_are_what_they_say(void **state) {
    (void)state;
    random_source random = {2};
    for (uint32_t n = 2; n <= MAX_ORDER; n *= 2) {
        random_rectangle(n, 1 + (uint32_t)random_below(&random, n - 1), &random, &given);
        assert_ok(youden_construct_conjugate(&given, &built, &test_error));
        for (uint32_t i = 0; i < array_cells(&given); i++) {
            assert_int_equal(array_at(&built, i / n, given.cells[i]), i % n);
        }
        assert_ok(youden_construct_complement(&given, &built, &test_error));
        assert_int_equal(given.rows + built.rows, n);
        memcpy(given.cells + array_cells(&given), built.cells, array_cells(&built));
        given.rows = n;
        assert_ok(youden_rectangle_validate(&given, &test_error));
        assert_refused(youden_construct_complement(&given, &built, &test_error), "Latin square");
    }
}

static void blocks_are_put_in_order(void **state) {
    (void)state;
    given = (youden_array){3, 7, {0, 0, 0, 1, 1, 2, 2, 1, 3, 5, 3, 4, 3, 4, 2, 4, 6, 5, 6, 6, 5}};
    assert_ok(youden_construct_from_blocks(&given, &built, &test_error));
    assert_int_equal(balance_of(&built).family, YOUDEN_FAMILY_YOUDEN);
    given.cells[0] = 3;
    assert_refused(youden_construct_from_blocks(&given, &built, &test_error), "0 lies in 2 blocks");
    given.cells[0] = 1;
    assert_refused(youden_construct_from_blocks(&given, &built, &test_error), "symbol 1 twice");
}

static void check_round_trip(youden_family family) {
    assert_ok(youden_construct_from_triple_array(&given, &built, &test_error));
    assert_int_equal(balance_of(&built).family, family);
    assert_ok(youden_rectangle_derive(&built, built.columns - 1, &derived, &test_error));
    assert_true(youden_array_equal(&derived, &given));
}

static void triple_arrays_go_back_to_rectangles(void **state) {
    (void)state;
    paper_figure("arrays", "fig_nearYconstr-1", &given);
    check_round_trip(YOUDEN_FAMILY_TRIPLE);
    paper_figure("rectangles", "TAandDA5", &given);
    assert_ok(youden_rectangle_derive(&given, 1, &given, &test_error));
    assert_ok(youden_array_canonical(&given, &given, NULL, &test_error));
    check_round_trip(YOUDEN_FAMILY_YOUDEN);

    paper_figure("rectangles", "TAandDA6", &given);
    assert_ok(youden_rectangle_derive(&given, 9, &given, &test_error));
    assert_refused(youden_construct_from_triple_array(&given, &built, &test_error),
                   "lambda_cc = 3, but the construction needs 1 or 2; its transpose");
    paper_figure("arrays", "DA11x6", &given);
    assert_refused(youden_construct_from_triple_array(&given, &built, &test_error), "TA5 fails");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(developments_are_told_apart),
        cmocka_unit_test(efficiency_has_its_closed_forms),
        cmocka_unit_test(difference_sets_develop),
        cmocka_unit_test(complement_and_conjugate_are_what_they_say),
        cmocka_unit_test(blocks_are_put_in_order),
        cmocka_unit_test(triple_arrays_go_back_to_rectangles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
