// What `verify` says of records that have valid checksums but the wrong content.
#include "tests/support/unit.h"

#include "stages/engine/job.h"
#include "stages/generate/column_record.h"

static const youden_parameters fano = {.n = 7, .k = 3, .family = YOUDEN_FAMILY_YOUDEN};

static youden_status check_record(youden_method method, uint32_t level, const uint8_t *record) {
    static youden_job job;
    job.parameters = fano;
    job.parameters.method = method;
    job_plan plan;
    plan_build(&job.parameters, &plan);
    stage *kind = NULL;
    worker *checker = NULL;
    assert_ok(plan.stage[level].open(&job, &plan.stage[level], &kind, &test_error));
    assert_ok(kind->new_worker(kind, &(worker_setting){.threads = 1}, &checker, &test_error));
    const youden_status status = checker->check(checker, record, &test_error);
    checker->free(checker);
    kind->close(kind);
    return status;
}

static void refuses_wrong_partial_designs(void **state) {
    (void)state;
    assert_ok(check_record(YOUDEN_METHOD_DESIGNS, 3, (uint8_t[]){0x07, 0x19, 0x61}));
    const uint8_t wrong[][3] = {
        {0x07, 0x19, 0x21}, // a column of two symbols
        {0x07, 0x19, 0xa1}, // symbol 7
        {0x07, 0x0b, 0x61}, // two columns share two symbols
        {0x07, 0x61, 0x19}, // out of order
    };
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        assert_int_equal(check_record(YOUDEN_METHOD_DESIGNS, 3, wrong[i]), YOUDEN_DAMAGED);
    }
}

static void refuses_wrong_designs(void **state) {
    (void)state;
    uint8_t plane[7 + GROUP_ORDER_SIZE] = {0x07, 0x19, 0x61, 0x2a, 0x52, 0x4c, 0x34};
    uint8_t band[7 + GROUP_ORDER_SIZE] = {0x07, 0x0e, 0x1c, 0x38, 0x70, 0x61, 0x43};
    plane[sizeof plane - 1] = 168;
    band[sizeof band - 1] = 14;
    assert_ok(check_record(YOUDEN_METHOD_DESIGNS, 7, plane));
    assert_int_equal(check_record(YOUDEN_METHOD_DESIGNS, 7, band), YOUDEN_DAMAGED);
    plane[sizeof plane - 1] = 84;
    assert_int_equal(check_record(YOUDEN_METHOD_DESIGNS, 7, plane), YOUDEN_DAMAGED);
}

// Column c is 0, 1 and `third`, shifted by c.
static youden_status check_cyclic(uint32_t third, uint32_t columns, uint128 order) {
    partial_rectangle cyclic = {.n = 7, .k = 3, .columns = columns};
    for (uint32_t i = 0; i < 3 * columns; i++) {
        cyclic.cell[i] = (uint8_t)((i / 3 + (i % 3 == 2 ? third : i % 3)) % 7);
    }
    assert_ok(partial_rectangle_canonical(&cyclic, &cyclic, NULL, &test_error));
    uint8_t record[MAX_RECORD_SIZE];
    column_key_write(&cyclic, record);
    put_u128(record + column_key_size(7, 3, columns), order);
    return check_record(YOUDEN_METHOD_COLUMNS, columns, record);
}

static void refuses_wrong_rectangles(void **state) {
    (void)state;
    assert_ok(check_cyclic(3, 4, 0));
    assert_ok(check_cyclic(3, 7, 21));
    assert_int_equal(check_cyclic(3, 7, 7), YOUDEN_DAMAGED);
    assert_int_equal(check_cyclic(2, 4, 0), YOUDEN_DAMAGED);
    assert_int_equal(check_cyclic(2, 7, 14), YOUDEN_DAMAGED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(refuses_wrong_partial_designs),
        cmocka_unit_test(refuses_wrong_designs),
        cmocka_unit_test(refuses_wrong_rectangles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
