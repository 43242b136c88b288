// The paper's examples, as printed and under random isotopisms.
#include <string.h>

#include "tests/support/arrays.h"
#include "tests/support/unit.h"
#include "youden/rectangle.h"

enum {
    COPIES = 25,
};

static youden_array printed, copy, first_form, form;

static const char *text_of(const json_t *figure, const char *field) {
    return json_string_value(json_object_get(figure, field));
}

static json_int_t number_of(const json_t *figure, const char *field) {
    return json_integer_value(json_object_get(figure, field));
}

static void check_symmetry(const json_t *figure) {
    youden_symmetry symmetry;
    assert_ok(youden_array_canonical(&printed, &first_form, NULL, &test_error));
    assert_ok(youden_array_canonical(&copy, &form, &symmetry, &test_error));
    assert_true(youden_array_equal(&form, &first_form));
    assert_int_equal(strtoll(symmetry.autotopism_order, NULL, 10),
                     number_of(figure, "autotopism_order"));
}

// An isotopism moves the columns, so a copy is held only to the number of columns of each kind.
static void check_derived(const json_t *figure, bool in_order) {
    youden_array_kind kinds[YOUDEN_MAX_ORDER];
    assert_ok(youden_rectangle_derived_kinds(&copy, kinds, &test_error));
    for (youden_array_kind kind = 0; kind < YOUDEN_ARRAY_KINDS; kind++) {
        int surplus = 0;
        for (uint32_t c = 0; c < copy.columns; c++) {
            const char *name =
                json_string_value(json_array_get(json_object_get(figure, "derived"), c));
            surplus += (kinds[c] == kind) - (strcmp(name, youden_array_kind_name(kind)) == 0);
            assert_true(!in_order || surplus == 0);
        }
        assert_int_equal(surplus, 0);
    }
}

static void check_rectangle(const json_t *figure) {
    youden_balance balance;
    assert_ok(youden_rectangle_balance(&copy, &balance, &test_error));
    assert_string_equal(youden_family_name(balance.family), text_of(figure, "kind"));
    const json_t *sizes = json_object_get(figure, "intersections");
    assert_int_equal(balance.intersection_count, json_array_size(sizes));
    for (uint32_t i = 0; i < balance.intersection_count; i++) {
        assert_int_equal(balance.intersections[i], json_integer_value(json_array_get(sizes, i)));
    }
    bool self_conjugate = false;
    assert_ok(youden_rectangle_self_conjugate(&copy, &self_conjugate, &test_error));
    assert_int_equal(self_conjugate, json_is_true(json_object_get(figure, "self_conjugate")));
    check_derived(figure, youden_array_equal(&copy, &printed));
}

static void check_array(const json_t *figure) {
    youden_array_properties properties;
    assert_ok(youden_array_check(&copy, &properties, &test_error));
    assert_string_equal(youden_array_kind_name(properties.kind), text_of(figure, "kind"));
}

static void check_list(const char *list, void (*check)(const json_t *)) {
    json_t *figures = paper_figures(list);
    random_source random = {1};
    for (size_t i = 0; i < json_array_size(figures); i++) {
        const json_t *figure = json_array_get(figures, i);
        array_of_figure(figure, &printed);
        youden_array_copy(&printed, &copy);
        for (int copies = 0; copies <= COPIES; copies++) {
            check(figure);
            check_symmetry(figure);
            random_isotope(&printed, &random, &copy);
        }
    }
    json_decref(figures);
}

static void rectangles_match(void **state) {
    (void)state;
    check_list("rectangles", check_rectangle);
}

static void arrays_match(void **state) {
    (void)state;
    check_list("arrays", check_array);
}

static void every_column_yields_the_printed_double_array(void **state) {
    (void)state;
    const char *const pairs[][2] = {
        {"YA7DA-1", "YA7DA-2"}, {"YA11-1", "DA11x5_1"}, {"YA116", "DA11x6"}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        paper_figure("rectangles", pairs[i][0], &printed);
        paper_figure("arrays", pairs[i][1], &first_form);
        assert_ok(youden_array_canonical(&first_form, &first_form, NULL, &test_error));
        for (uint32_t c = 0; c < printed.columns; c++) {
            youden_array_copy(&printed, &form);
            assert_ok(youden_rectangle_derive(&form, c, &form, &test_error));
            assert_ok(youden_array_canonical(&form, &form, NULL, &test_error));
            assert_true(youden_array_equal(&form, &first_form));
        }
    }
}

static void column_orbits_are_as_the_paper_says(void **state) {
    (void)state;
    youden_symmetry symmetry;
    paper_figure("arrays", "DA11x5_1", &printed);
    assert_ok(youden_array_canonical(&printed, NULL, &symmetry, &test_error));
    assert_int_equal(symmetry.column_orbits, 2);
    assert_memory_equal(symmetry.column_orbit, ((uint8_t[]){0, 0, 0, 0, 0, 5}), 6);

    const struct {
        const char *label;
        uint32_t orbits;
        youden_development development;
    } cases[] = {{"YA13", 1, YOUDEN_DEVELOPED_CYCLIC},
                 {"YA11-1", 1, YOUDEN_DEVELOPED_CYCLIC},
                 {"YA11-2", 2, YOUDEN_NOT_DEVELOPED}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        youden_development development;
        paper_figure("rectangles", cases[i].label, &printed);
        assert_ok(youden_rectangle_canonical(&printed, NULL, &symmetry, &test_error));
        assert_ok(youden_rectangle_development(&printed, &development, &test_error));
        assert_int_equal(symmetry.column_orbits, cases[i].orbits);
        assert_int_equal(development, cases[i].development);
    }
}

static void transposition_joins_only_the_right_sesqui_arrays(void **state) {
    (void)state;
    paper_figure("arrays", "tsa-2", &first_form);
    assert_ok(youden_array_canonical_up_to_transpose(&first_form, &first_form, &test_error));
    paper_figure("arrays", "tsa2-2", &form);
    assert_ok(youden_array_canonical_up_to_transpose(&form, &form, &test_error));
    assert_true(youden_array_equal(&form, &first_form));
    paper_figure("arrays", "tsa2-3", &form);
    assert_ok(youden_array_canonical_up_to_transpose(&form, &form, &test_error));
    assert_false(youden_array_equal(&form, &first_form));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rectangles_match),
        cmocka_unit_test(arrays_match),
        cmocka_unit_test(every_column_yields_the_printed_double_array),
        cmocka_unit_test(column_orbits_are_as_the_paper_says),
        cmocka_unit_test(transposition_joins_only_the_right_sesqui_arrays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
