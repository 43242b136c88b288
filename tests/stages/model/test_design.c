#include "tests/support/unit.h"

#include "stages/generate/design_record.h"
#include "stages/model/partial_rectangle.h"
#include "stages/model/random.h"
#include "stages/model/set.h"

// Column c is `base` shifted by c.
static design cyclic_design(uint32_t n, uint32_t base) {
    design made = {.n = n, .k = set_size(base)};
    for (uint32_t c = 0; c < n; c++) {
        const uint64_t shifted = (uint64_t)base << c;
        made.column[c] = (uint32_t)(shifted | shifted >> n) & set_below(n);
    }
    return made;
}

static design relabelled(const design *from, const relabelling *map) {
    design to = {.n = from->n, .k = from->k};
    for (uint32_t c = 0; c < from->n; c++) {
        to.column[map->column[c]] = set_image(from->column[c], map->symbol);
    }
    return to;
}

// Two columns trade one symbol each, which keeps the design regular.
static void trade(design *of, random_source *random) {
    const uint64_t a = random_below(random, of->n);
    const uint64_t b = random_below(random, of->n);
    const uint32_t x = set_of((uint32_t)random_below(random, of->n));
    const uint32_t y = set_of((uint32_t)random_below(random, of->n));
    if (x != y && (of->column[a] & (x | y)) == x && (of->column[b] & (x | y)) == y) {
        of->column[a] ^= x | y;
        of->column[b] ^= x | y;
    }
}

static void canonical_form_ignores_labels(void **state) {
    (void)state;
    random_source random = {1};
    for (uint32_t trial = 0; trial < 600; trial++) {
        const uint32_t n = 1 + trial % MAX_N;
        design first = cyclic_design(n, set_below(1 + (uint32_t)random_below(&random, n)));
        for (uint64_t trades = random_below(&random, 600); trades > 0; trades--) {
            trade(&first, &random);
        }
        relabelling map;
        random_permutation(&random, map.column, n);
        random_permutation(&random, map.symbol, n);
        const design second = relabelled(&first, &map);
        design form[2];
        uint8_t order[2][GROUP_ORDER_SIZE];
        assert_ok(design_canonical(&first, &form[0], NULL, order[0], &test_error));
        assert_ok(design_canonical(&second, &form[1], &map, order[1], &test_error));
        assert_memory_equal(&form[0], &form[1], sizeof(design));
        assert_memory_equal(order[0], order[1], GROUP_ORDER_SIZE);
        const design mapped = relabelled(&second, &map);
        assert_memory_equal(&mapped, &form[0], sizeof(design));

        uint8_t key[4 * MAX_N];
        design_key_write(&form[0], key);
        assert_true(design_key_read(key, n, first.k, &form[1]));
        assert_memory_equal(&form[0], &form[1], sizeof(design));
        key[0] ^= 1;
        assert_false(design_key_read(key, n, first.k, &form[1]));
    }
}

static int compare_relabellings(const void *a, const void *b) {
    return memcmp(a, b, sizeof(relabelling));
}

static void check_group(design of, uint64_t expected) {
    design form;
    uint8_t order[GROUP_ORDER_SIZE];
    assert_ok(design_canonical(&of, &form, NULL, order, &test_error));
    assert_int_equal(get_u64(order + GROUP_ORDER_SIZE - 8), expected);
    relabelling *elements = malloc((expected + 1) * sizeof *elements);
    require(elements != NULL);
    assert_int_equal(design_automorphisms(&of, elements, expected + 1, NULL), YOUDEN_DAMAGED);
    assert_ok(design_automorphisms(&of, elements, expected, &test_error));
    const relabelling first = elements[0];
    qsort(elements, expected, sizeof *elements, compare_relabellings);
    assert_memory_equal(&first, &elements[0], sizeof first); // the identity sorts first
    for (uint64_t i = 0; i < expected; i++) {
        const design image = relabelled(&of, &elements[i]);
        assert_memory_equal(&image, &of, sizeof of);
        assert_true(i == 0 || compare_relabellings(&elements[i - 1], &elements[i]) != 0);
    }
    free(elements);
}

static void lists_known_groups(void **state) {
    (void)state;
    check_group(cyclic_design(1, 0x1), 1);
    check_group(cyclic_design(4, 0xf), 576);         // K(4,4)
    check_group(cyclic_design(7, 0xb), 168);         // the plane of order 2
    check_group(cyclic_design(11, 0x23a), 660);      // the biplane of the squares mod 11
    check_group(cyclic_design(21, 0x14013), 120960); // the plane of order 4
    check_group(cyclic_design(32, 0x3), 64);         // a cycle
}

static void order_of_the_largest_group_is_exact(void **state) {
    (void)state;
    design complete = cyclic_design(32, UINT32_MAX);
    uint8_t order[GROUP_ORDER_SIZE];
    assert_ok(design_canonical(&complete, &complete, NULL, order, &test_error));
    const uint64_t square_of_32_factorial[] = {0xa082c9338aa, 0x42bc5ba7431586b5,
                                               0xbcf0d5f1b9a89dfe, 0x4000000000000000};
    for (size_t i = 0; i < GROUP_ORDER_WORDS; i++) {
        assert_int_equal(get_u64(order + 8 * i), square_of_32_factorial[i]);
    }
}

static void tells_families_and_connectedness(void **state) {
    (void)state;
    const design plane = cyclic_design(7, 0xb);
    const design band = cyclic_design(7, 0x7);
    const design two_cycles = cyclic_design(6, 0x5);
    assert_true(design_in_family(&plane, YOUDEN_FAMILY_YOUDEN));
    assert_false(design_in_family(&plane, YOUDEN_FAMILY_NEAR));
    assert_false(design_in_family(&plane, YOUDEN_FAMILY_TRIPLE));
    assert_false(design_in_family(&band, YOUDEN_FAMILY_YOUDEN));
    assert_true(design_in_family(&band, YOUDEN_FAMILY_TRIPLE));
    assert_true(design_in_family(&two_cycles, YOUDEN_FAMILY_NEAR));
    assert_true(design_connected(&band));
    assert_false(design_connected(&two_cycles));
    assert_int_equal(design_dual(&plane).column[0], 0x51);
}

static void cyclic_rectangles_have_known_orders(void **state) {
    (void)state;
    partial_rectangle plane = {.n = 7, .k = 3, .columns = 7};
    partial_rectangle square = {.n = 11, .k = 11, .columns = 11};
    for (uint32_t i = 0; i < 21; i++) {
        plane.cell[i] = (uint8_t)((i / 3 + (1U << i % 3)) % 7);
    }
    for (uint32_t i = 0; i < 121; i++) {
        square.cell[i] = (uint8_t)((i / 11 + i) % 11);
    }
    uint128 order;
    assert_ok(partial_rectangle_canonical(&plane, &plane, &order, &test_error));
    assert_int_equal(order, 21);
    assert_ok(partial_rectangle_canonical(&square, &square, &order, &test_error));
    assert_int_equal(order, 11 * 11 * 10);
    plane.columns = 1;
    assert_ok(partial_rectangle_canonical(&plane, &plane, &order, &test_error));
    assert_int_equal(order, 6 * 24);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(canonical_form_ignores_labels),
        cmocka_unit_test(lists_known_groups),
        cmocka_unit_test(order_of_the_largest_group_is_exact),
        cmocka_unit_test(tells_families_and_connectedness),
        cmocka_unit_test(cyclic_rectangles_have_known_orders),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
