#include "tests/support/unit.h"

#include <jansson.h>

#include "stages/model/design_search.h"

enum {
    ROOM = 8,
};

static design sample[ROOM];

static design_findings run_query(design_query query) {
    design_findings found;
    assert_ok(design_search(&query, sample, &found, &test_error));
    for (size_t i = 0; i < found.sampled; i++) {
        assert_true(design_in_family(&sample[i], query.family));
        assert_int_equal(sample[i].k, query.k);
    }
    return found;
}

static uint64_t all_designs(uint32_t n, uint32_t k, youden_family family) {
    const design_findings found =
        run_query((design_query){.n = n, .k = k, .family = family, .seconds = 1e6, .room = ROOM});
    assert_true(found.exhausted);
    assert_int_equal(found.sampled, found.designs < ROOM ? found.designs : ROOM);
    return found.designs;
}

static uint64_t balanced_designs(uint32_t n, uint32_t k) {
    return all_designs(n, k, youden_balanced_family(n, k));
}

static void counts_the_designs_of_the_paper(void **state) {
    (void)state;
    json_t *cases = json_load_file(TEST_DATA "/counts.json", 0, NULL);
    assert_int_equal(json_array_size(cases), 37);
    for (size_t i = 0; i < json_array_size(cases); i++) {
        int n, k, designs;
        const char *family;
        require(json_unpack(json_array_get(cases, i), "{sisisssi}", "n", &n, "k", &k, "family",
                            &family, "designs", &designs) == 0);
        assert_int_equal(strcmp(family, "triple") == 0
                             ? all_designs((uint32_t)n, (uint32_t)k, YOUDEN_FAMILY_TRIPLE)
                             : balanced_designs((uint32_t)n, (uint32_t)k),
                         designs);
    }
    json_decref(cases);
}

static void counts_symmetric_designs(void **state) {
    (void)state;
    assert_int_equal(balanced_designs(15, 7), 5);
    assert_int_equal(balanced_designs(15, 8), 5);
    assert_int_equal(balanced_designs(16, 6), 3);
    assert_int_equal(balanced_designs(19, 9), 6);
    assert_int_equal(balanced_designs(21, 16), 1);
}

static void counts_configurations_a023994(void **state) {
    (void)state;
    assert_int_equal(balanced_designs(14, 4), 1);
    assert_int_equal(balanced_designs(15, 4), 4);
    assert_int_equal(balanced_designs(16, 4), 19);
}

static void proves_that_there_is_none(void **state) {
    (void)state;
    assert_int_equal(balanced_designs(17, 6), 0);
    assert_int_equal(balanced_designs(22, 5), 0);
}

// With k = 2 a design is a partition of n into cycles, and `near` bars those of length 2.
static void counts_the_extreme_cases(void **state) {
    (void)state;
    assert_int_equal(balanced_designs(20, 2), 49);
    assert_int_equal(all_designs(20, 2, YOUDEN_FAMILY_LATIN), 137);
    assert_int_equal(all_designs(20, 18, YOUDEN_FAMILY_LATIN), 137);
    for (uint32_t n = 1; n <= MAX_N; n++) {
        assert_int_equal(balanced_designs(n, 1), 1);
        assert_int_equal(balanced_designs(n, n), 1);
        assert_int_equal(all_designs(n, n > 1 ? n - 1 : 1, YOUDEN_FAMILY_LATIN), 1);
        assert_int_equal(all_designs(n, n, YOUDEN_FAMILY_TRIPLE), 0);
    }
}

static void stops_early_when_asked(void **state) {
    (void)state;
    design_query query = {.n = 24, .k = 3, .family = YOUDEN_FAMILY_NEAR, .room = ROOM};
    query.seconds = 0.02;
    assert_false(run_query(query).exhausted);
    query.seconds = 1e6;
    query.hurry = true;
    const design_findings found = run_query(query);
    assert_false(found.exhausted);
    assert_int_equal(found.sampled, ROOM);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_the_designs_of_the_paper),
        cmocka_unit_test(counts_symmetric_designs),
        cmocka_unit_test(counts_configurations_a023994),
        cmocka_unit_test(proves_that_there_is_none),
        cmocka_unit_test(counts_the_extreme_cases),
        cmocka_unit_test(stops_early_when_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
