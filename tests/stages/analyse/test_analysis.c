// The analysis and the cursor's filters against the definitions, class by class.
#include <stdio.h>
#include <string.h>

#include "stages/model/factorisation.h"
#include "tests/support/arrays.h"
#include "tests/support/folders.h"
#include "tests/support/unit.h"
#include "youden/analysis.h"
#include "youden/cursor.h"
#include "youden/rectangle.h"

enum {
    MOST_CLASSES = 4096,
    MOST_ARRAYS = 2048,
    FILTERS = YOUDEN_ARRAY_KINDS + 2,
};

typedef struct listed_array {
    youden_array_kind kind;
    uint8_t cells[MAX_EDGES];
    uint64_t rectangles, columns, last_class;
} listed_array;

// What the definitions give for the classes from..end-1.
typedef struct expectation {
    uint64_t from, end;
    bool passes[FILTERS][MOST_CLASSES];
    youden_development development[MOST_CLASSES];
    youden_analysis figures;
    size_t arrays;
    listed_array array[MOST_ARRAYS];
} expectation;

// Self-conjugate, each kind, column-transitive, and last two at once.
static youden_filter filter_number(size_t f) {
    const youden_array_kind kind =
        f < YOUDEN_ARRAY_KINDS ? (youden_array_kind)f : YOUDEN_ARRAY_NONE;
    return (youden_filter){.self_conjugate = f == 0 || f == FILTERS - 1,
                           .column_transitive = f == FILTERS - 2,
                           .yields = f == FILTERS - 1 ? YOUDEN_ARRAY_DOUBLE : kind};
}

static expectation expected;
static youden_array rectangle, scratch;

static listed_array *find_array(youden_array_kind kind, const youden_array *canonical) {
    const size_t size = (size_t)canonical->rows * canonical->columns;
    for (size_t i = 0; i < expected.arrays; i++) {
        if (expected.array[i].kind == kind &&
            memcmp(expected.array[i].cells, canonical->cells, size) == 0) {
            return &expected.array[i];
        }
    }
    require(expected.arrays < MOST_ARRAYS);
    listed_array *added = &expected.array[expected.arrays++];
    *added = (listed_array){.kind = kind, .last_class = UINT64_MAX};
    memcpy(added->cells, canonical->cells, size);
    expected.figures.derived[kind].arrays++;
    return added;
}

static void expect_arrays(uint64_t place) {
    youden_array_kind kinds[MAX_N];
    assert_ok(youden_rectangle_derived_kinds(&rectangle, kinds, &test_error));
    for (uint32_t c = 0; c < rectangle.columns; c++) {
        if (kinds[c] == YOUDEN_ARRAY_NONE) {
            continue;
        }
        expected.figures.derived[kinds[c]].rectangles += !expected.passes[kinds[c]][place];
        expected.figures.derived[kinds[c]].columns++;
        expected.passes[kinds[c]][place] = true;
        assert_ok(youden_rectangle_derive(&rectangle, c, &scratch, &test_error));
        assert_ok(youden_array_canonical(&scratch, &scratch, NULL, &test_error));
        listed_array *array = find_array(kinds[c], &scratch);
        array->rectangles += array->last_class != place;
        array->columns++;
        array->last_class = place;
    }
}

static void expect_class(youden_cursor *finder, uint64_t place) {
    youden_symmetry symmetry;
    bool *self_conjugate = &expected.passes[0][place];
    expect_arrays(place);
    assert_ok(youden_rectangle_self_conjugate(&rectangle, self_conjugate, &test_error));
    assert_ok(youden_rectangle_canonical(&rectangle, NULL, &symmetry, &test_error));
    assert_ok(youden_rectangle_development(&rectangle, &expected.development[place], &test_error));
    expected.passes[FILTERS - 2][place] = symmetry.column_orbits == 1;
    expected.passes[FILTERS - 1][place] =
        *self_conjugate && expected.passes[YOUDEN_ARRAY_DOUBLE][place];
    expected.figures.self_conjugate += *self_conjugate;
    expected.figures.column_transitive += symmetry.column_orbits == 1;
    if (finder != NULL) {
        // A species is counted at its first class in the job.
        const uint32_t n = scratch.columns = rectangle.columns;
        scratch.rows = rectangle.rows;
        for (uint32_t cell = 0; cell < n * rectangle.rows; cell++) {
            scratch.cells[cell - cell % n + rectangle.cells[cell]] = (uint8_t)(cell % n);
        }
        uint64_t other = 0;
        const bool paired = youden_cursor_find(finder, &scratch, &other, NULL) == YOUDEN_OK;
        expected.figures.unpaired += !paired;
        expected.figures.up_to_conjugacy += !paired || other >= place;
    }
}

static void expect(const youden_job *job, uint64_t from, uint64_t most, bool with_species) {
    const youden_parameters *parameters = youden_job_parameters(job);
    youden_cursor *cursor, *finder;
    const youden_record *record;
    memset(&expected, 0, sizeof expected);
    expected.from = expected.end = from;
    assert_ok(youden_cursor_open(job, 0, NULL, &cursor, &test_error));
    assert_ok(youden_cursor_open(job, 0, NULL, &finder, &test_error));
    assert_ok(youden_cursor_seek(cursor, from, &test_error));
    rectangle.rows = parameters->k;
    rectangle.columns = parameters->n;
    while (expected.end < from + most &&
           youden_cursor_next(cursor, &record, &test_error) == YOUDEN_OK) {
        for (size_t r = 0; r < parameters->k; r++) {
            memcpy(rectangle.cells + r * parameters->n, record->cell[r], parameters->n);
        }
        expect_class(with_species ? finder : NULL, expected.end++ - from);
    }
    assert_true(expected.end > from);
    youden_cursor_close(cursor);
    youden_cursor_close(finder);
}

static void assert_filters(const youden_job *job) {
    for (size_t f = 0; f < FILTERS; f++) {
        bool passed[MOST_CLASSES] = {false};
        youden_cursor *cursor;
        const youden_record *record;
        const youden_filter filter = filter_number(f);
        assert_ok(youden_cursor_open(job, 0, &filter, &cursor, &test_error));
        // It starts further on, so that the filter has to go back.
        assert_ok(youden_cursor_seek(cursor, (expected.from + expected.end) / 2, &test_error));
        assert_in_range(youden_cursor_next(cursor, &record, &test_error), YOUDEN_OK, YOUDEN_END);
        assert_ok(youden_cursor_seek(cursor, expected.from, &test_error));
        while (youden_cursor_next(cursor, &record, &test_error) == YOUDEN_OK &&
               record->index < expected.end) {
            passed[record->index - expected.from] = true;
        }
        youden_cursor_close(cursor);
        assert_memory_equal(passed, expected.passes[f], sizeof passed);
    }
}

static void assert_array(youden_array_kind kind, const youden_derived *derived) {
    youden_symmetry symmetry;
    char order[YOUDEN_COUNT_TEXT];
    listed_array *listed = find_array(kind, &derived->array);
    assert_int_equal(derived->rectangles, listed->rectangles);
    assert_int_equal(derived->columns, listed->columns);
    listed->columns = 0; // so that it cannot match twice
    assert_ok(youden_array_canonical(&derived->array, NULL, &symmetry, &test_error));
    assert_string_equal(youden_count_text(derived->autotopism_order, order),
                        symmetry.autotopism_order);
    assert_int_equal(derived->column_orbit_count, symmetry.column_orbits);
    assert_memory_equal(derived->column_orbit, symmetry.column_orbit, derived->array.columns);
}

static void assert_arrays(const youden_job *job, youden_array_kind kind) {
    youden_arrays *arrays, *sought;
    const youden_derived *derived, *again;
    uint64_t count = 0;
    assert_ok(youden_arrays_open(job, kind, &arrays, &test_error));
    assert_ok(youden_arrays_open(job, kind, &sought, &test_error));
    for (; youden_arrays_next(arrays, &derived, &test_error) == YOUDEN_OK; count++) {
        assert_int_equal(derived->index, count);
        assert_array(kind, derived);
        assert_ok(youden_arrays_seek(sought, count, &test_error));
        assert_ok(youden_arrays_next(sought, &again, &test_error));
        assert_true(youden_array_equal(&again->array, &derived->array));
    }
    assert_int_equal(count, expected.figures.derived[kind].arrays);
    assert_ok(youden_arrays_seek(sought, count, &test_error));
    assert_int_equal(youden_arrays_next(sought, &again, &test_error), YOUDEN_END);
    youden_arrays_close(arrays);
    youden_arrays_close(sought);
}

static void assert_figures(const youden_job *job) {
    youden_analysis found;
    assert_ok(youden_job_analysis(job, &found, &test_error));
    assert_int_equal(found.self_conjugate, expected.figures.self_conjugate);
    assert_int_equal(found.unpaired, expected.figures.unpaired);
    assert_int_equal(found.up_to_conjugacy, expected.figures.up_to_conjugacy);
    assert_memory_equal(found.derived, expected.figures.derived, sizeof found.derived);
    assert_int_equal(found.column_transitive, expected.figures.column_transitive);
    for (uint64_t i = 0; i < found.column_transitive; i++) {
        const youden_development development = expected.development[found.transitive[i].index];
        assert_true(expected.passes[FILTERS - 2][found.transitive[i].index]);
        assert_int_equal(found.transitive[i].difference_set, development != YOUDEN_NOT_DEVELOPED);
        assert_int_equal(found.transitive[i].cyclic, development == YOUDEN_DEVELOPED_CYCLIC);
    }
    youden_analysis_free(&found);
    for (youden_array_kind kind = YOUDEN_ARRAY_TRIPLE; kind < YOUDEN_ARRAY_KINDS; kind++) {
        assert_arrays(job, kind);
    }
}

static const youden_work one_thread = {.threads = 1};

static youden_job *run_job(const youden_parameters *parameters) {
    youden_job *job;
    assert_ok(youden_job_create("job", parameters, &job, &test_error));
    assert_ok(youden_job_run(job, &one_thread, &test_error));
    return job;
}

static void discard(youden_job *job) {
    youden_job_close(job);
    assert_ok(io_remove("job", &test_error));
}

static void assert_whole_job(const youden_parameters *parameters) {
    youden_job *job = run_job(parameters);
    youden_analysis none;
    expect(job, 0, MOST_CLASSES, true);
    assert_filters(job);
    assert_int_equal(youden_job_analysis(job, &none, &test_error), YOUDEN_NO);
    assert_ok(youden_job_analyse(job, &one_thread, &test_error));
    assert_filters(job);
    assert_figures(job);
    discard(job);
}

static void planes_match_a_plain_listing(void **state) {
    (void)state;
    assert_whole_job(&(youden_parameters){.n = 7, .k = 3});
    assert_whole_job(&(youden_parameters){.n = 13, .k = 4});
    assert_int_equal(expected.figures.derived[YOUDEN_ARRAY_DOUBLE].arrays, 192);
}

static void every_family_and_method(void **state) {
    (void)state;
    static const youden_parameters jobs[] = {
        {1, 1},
        {3, 2},
        {5, 5},
        {6, 5},
        {7, 4},
        {7, 3, YOUDEN_FAMILY_TRIPLE},
        {7, 4, YOUDEN_FAMILY_TRIPLE},
        {4, 1, YOUDEN_FAMILY_LATIN},
        {4, 2, YOUDEN_FAMILY_LATIN},
        {6, 2, YOUDEN_FAMILY_LATIN},
        {6, 4, YOUDEN_FAMILY_LATIN},
        {8, 3, YOUDEN_FAMILY_LATIN},
        {7, 3, YOUDEN_FAMILY_YOUDEN, YOUDEN_METHOD_COLUMNS},
        {7, 4, YOUDEN_FAMILY_YOUDEN, YOUDEN_METHOD_COLUMNS},
        {6, 3, YOUDEN_FAMILY_LATIN, YOUDEN_METHOD_COLUMNS},
    };
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
        assert_whole_job(&jobs[i]);
    }
}

static long trials(void) {
    const char *asked = getenv("YOUDEN_TEST_ANALYSES");
    return asked != NULL ? strtol(asked, NULL, 10) : 2;
}

static void random_designs(void **state) {
    (void)state;
    random_source random = {.state = 4};
    for (long left = trials(); left > 0; left--) {
        const uint32_t k = 3 + (uint32_t)left % 2;
        const uint32_t n = 6 + (uint32_t)random_below(&random, k == 3 ? 7 : 3);
        youden_parameters parameters = {n, k, YOUDEN_FAMILY_LATIN, .one_design = true};
        random_rectangle(n, k, &random, &rectangle);
        const design blocks = design_of_cells(rectangle.cells, n, n, k);
        memcpy(parameters.blocks, blocks.column, sizeof parameters.blocks);
        assert_whole_job(&parameters);
    }
}

// With more rows, the tests lean on what the leading ones have settled.
static void random_stretches_of_larger_jobs(void **state) {
    (void)state;
    static const struct {
        youden_parameters parameters;
        uint64_t classes;
    } jobs[] = {{{11, 5}, 79416}, {{7, 5, YOUDEN_FAMILY_LATIN}, 6941}, {{7, 6}, 3479}};
    random_source random = {.state = 7};
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
        youden_job *job = run_job(&jobs[i].parameters);
        for (long left = trials(); left > 0; left--) {
            expect(job, random_below(&random, jobs[i].classes), 250, false);
            assert_filters(job);
        }
        discard(job);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planes_match_a_plain_listing),
        cmocka_unit_test(every_family_and_method),
        cmocka_unit_test(random_designs),
        cmocka_unit_test(random_stretches_of_larger_jobs),
    };
    return cmocka_run_group_tests(tests, enter_new_folder, leave_folder);
}
