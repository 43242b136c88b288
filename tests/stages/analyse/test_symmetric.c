#include "tests/support/unit.h"

#include "stages/analyse/count/class_record.h"
#include "stages/analyse/count/factorisations.h"
#include "stages/analyse/count/symmetric.h"
#include "stages/analyse/count/walk_form.h"
#include "storage/codec.h"
#include "tests/support/arrays.h"
#include "tests/support/rows.h"

enum {
    MOST_CLASSES = 4096,
};

static youden_rectangle sample;
static youden_rectangle isotope;

static void check_form(random_source *random) {
    const partial_rectangle given = partial_rectangle_of(&sample);
    partial_rectangle form;
    partial_rectangle by_nauty[2];
    uint128 order;
    assert_ok(partial_rectangle_canonical(&given, &by_nauty[0], &order, &test_error));
    assert_true(walk_form(&given, &form) == order);
    assert_ok(partial_rectangle_canonical(&form, &by_nauty[1], NULL, &test_error));
    assert_memory_equal(by_nauty[0].cell, by_nauty[1].cell, (size_t)form.n * form.k);

    random_isotope(&sample, random, &isotope);
    partial_rectangle again = partial_rectangle_of(&isotope);
    assert_true(walk_form(&again, &again) == order);
    assert_memory_equal(&again, &form, sizeof form);

    uint8_t record[MAX_RECORD_SIZE];
    class_write(5, &form, order, record);
    assert_true(class_read(record, form.n, form.k, &again));
    assert_memory_equal(&again, &form, sizeof form);
    heading_write(form.n, form.k, 5, order, record);
    assert_false(class_read(record, form.n, form.k, &again));
}

static void the_walk_agrees_with_nauty(void **state) {
    (void)state;
    random_source random = {1};
    for (uint32_t n = 1; n <= MAX_N; n++) {
        for (uint32_t k = 1; k <= n && n * k <= MAX_EDGES; k++) {
            for (uint32_t round = 0; round < (n <= 7 ? 20U : 2U); round++) {
                random_rectangle(n, k, &random, &sample);
                check_form(&random);
            }
        }
    }
    static const uint32_t tables[][3] = {{7, 7, 7}, {8, 6, 2}, {27, 3, 3}, {32, 4, 2}, {25, 5, 5}};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        group_table(tables[i][0], tables[i][1], tables[i][2], &sample);
        check_form(&random);
    }
}

typedef struct collector {
    class_visitor base;
    size_t count;
    partial_rectangle form[MOST_CLASSES]; // ascending
} collector;

static youden_status collect(class_visitor *base, const partial_rectangle *form, uint128 order,
                             youden_error *error) {
    (void)error;
    collector *self = (collector *)base;
    assert_true(order > 1);
    size_t at = 0;
    while (at < self->count && memcmp(&self->form[at], form, sizeof *form) < 0) {
        at++;
    }
    if (at == self->count || memcmp(&self->form[at], form, sizeof *form) != 0) {
        require(self->count < MOST_CLASSES);
        memmove(self->form + at + 1, self->form + at, (self->count++ - at) * sizeof *form);
        self->form[at] = *form;
    }
    return YOUDEN_OK;
}

// The F that it is told decides between listing every class and searching by symmetry.
static youden_status find(const factorised *of, bool by_listing, uint32_t parts, uint64_t memory,
                          collector *out) {
    const counted_design told = {of->blocks, of->automorphisms, by_listing ? 1 : ~(uint128)0};
    symmetric_search *search;
    assert_ok(symmetric_new(memory, &search, &test_error));
    out->base.visit = collect;
    out->count = 0;
    youden_status status = YOUDEN_OK;
    for (uint32_t part = 0; part < parts && status == YOUDEN_OK; part++) {
        status = symmetric_classes(search, &told, (search_share){part, parts}, unwatched(),
                                   &out->base, &test_error);
    }
    symmetric_free(search);
    return status;
}

static collector listed;
static collector searched;

static void both_searches_find_the_same_in_any_parts(void **state) {
    (void)state;
    random_source random = {2};
    size_t classes = 0;
    for (uint32_t round = 0; round < 150; round++) {
        const uint32_t n = 2 + round % 7;
        const uint32_t most_k = n <= 6 ? n : 4;
        factorised of;
        random_factorised(n, most_k - (uint32_t)random_below(&random, n < 3 ? n : 3), &random, &of);
        assert_ok(find(&of, true, 1 + round % 2, 1 << 26, &listed));
        assert_ok(find(&of, false, 1 + round % 11, 1 << 26, &searched));
        assert_int_equal(listed.count, searched.count);
        assert_memory_equal(listed.form, searched.form, listed.count * sizeof *listed.form);
        classes += listed.count;
    }
    assert_true(classes > 500);
}

static void says_what_memory_it_needs(void **state) {
    (void)state;
    random_source random = {3};
    for (uint32_t k = 5; k <= 6; k++) {
        factorised of;
        random_factorised(6, k, &random, &of);
        assert_int_equal(find(&of, false, 1, 1000, &searched), YOUDEN_NO_MEMORY);
        assert_non_null(strstr(test_error.message, "needs about 1M"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_walk_agrees_with_nauty),
        cmocka_unit_test(both_searches_find_the_same_in_any_parts),
        cmocka_unit_test(says_what_memory_it_needs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
