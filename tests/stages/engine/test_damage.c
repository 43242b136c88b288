// Seeded bit flips and truncations over every file of a real job of each method. What `stats` and
// `export` read is either right or refused, and `verify` names each level that was touched.
// YOUDEN_LONG_TESTS=1 makes 5,000 trials.
#include "tests/support/unit.h"

#include <xxhash.h>

#include "stages/model/random.h"
#include "storage/failure.h"
#include "tests/support/folders.h"
#include "youden/cursor.h"
#include "youden/summary.h"

typedef youden_status reading(const youden_job *job, uint64_t *hash);

static const youden_work ONE_THREAD = {.threads = 1, .memory = 32 << 20};

static void mix(uint64_t *hash, const void *bytes, size_t size) {
    *hash = XXH3_64bits_withSeed(bytes, size, *hash);
}

static youden_status read_totals(const youden_job *job, uint64_t *hash) {
    youden_summary summary;
    TRY(youden_job_summary(job, &summary, &test_error));
    const youden_parameters *of = youden_job_parameters(job);
    const uint64_t figures[] = {of->n,           of->k,         of->family,         of->method,
                                summary.designs, summary.bytes, summary.classes.low};
    mix(hash, figures, sizeof figures);
    mix(hash, summary.digest, sizeof summary.digest);
    mix(hash, summary.orders, summary.order_count * sizeof *summary.orders);
    youden_summary_free(&summary);

    youden_designs *designs = NULL;
    youden_design_summary design;
    youden_status status = youden_designs_open(job, &designs, &test_error);
    while (status == YOUDEN_OK &&
           (status = youden_designs_next(designs, &design, &test_error)) == YOUDEN_OK) {
        mix(hash, design.blocks, sizeof design.blocks);
        mix(hash, design.factorisations, strlen(design.factorisations));
    }
    youden_designs_close(designs);
    return status == YOUDEN_END ? YOUDEN_OK : status;
}

static youden_status read_rectangles(const youden_job *job, uint64_t *hash) {
    const youden_parameters *of = youden_job_parameters(job);
    youden_cursor *cursor = NULL;
    const youden_record *record = NULL;
    youden_status status;
    TRY(youden_cursor_open(job, 0, NULL, &cursor, &test_error));
    while ((status = youden_cursor_next(cursor, &record, &test_error)) == YOUDEN_OK) {
        for (uint32_t row = 0; row < of->k; row++) {
            mix(hash, record->cell[row], of->n);
        }
        mix(hash, &record->autotopism_order, sizeof record->autotopism_order);
    }
    youden_cursor_close(cursor);
    return status == YOUDEN_END ? YOUDEN_OK : status;
}

static youden_status verify(const youden_job *job, uint64_t *hash) {
    *hash = 0;
    return youden_job_verify(job, &ONE_THREAD, &test_error);
}

static youden_status read_job(reading *read, uint64_t *hash) {
    youden_job *job = NULL;
    *hash = 0;
    TRY(youden_job_open("job", &job, &test_error));
    const youden_status status = read(job, hash);
    youden_job_close(job);
    return status;
}

static void assert_right_or_refused(reading *read, uint64_t right) {
    uint64_t hash;
    const youden_status status = read_job(read, &hash);
    assert_true(status == YOUDEN_OK ? hash == right : status == YOUDEN_DAMAGED);
}

static void harm_and_read(const char *name, const uint64_t right[2], random_source *random) {
    const file_path path = path_in("job", "%s", name);
    byte_buffer saved = file_content(path.text);
    if (random_below(random, 5) == 0) {
        assert_ok(io_save(path.text, saved.data, random_below(random, saved.size), &test_error));
    } else {
        flip_bit(path.text, random_below(random, 8 * saved.size));
    }
    assert_right_or_refused(read_totals, right[0]);
    assert_right_or_refused(read_rectangles, right[1]);
    if (strncmp(name, "level-", strlen("level-")) == 0) {
        uint64_t unused;
        const unsigned long level = strtoul(name + strlen("level-"), NULL, 10);
        assert_int_equal(read_job(verify, &unused), YOUDEN_DAMAGED);
        assert_non_null(strstr(test_error.message, path_in("", "job %lu --redo", level).text + 1));
    }
    assert_ok(io_save(path.text, saved.data, saved.size, &test_error));
    buffer_free(&saved);
}

static void harm_job(uint32_t n, uint32_t k, youden_method method) {
    const youden_parameters parameters = {n, k, youden_balanced_family(n, k), method};
    youden_job *job = NULL;
    youden_level last;
    assert_ok(youden_job_create("job", &parameters, &job, &test_error));
    assert_ok(youden_job_run(job, &ONE_THREAD, &test_error));
    assert_ok(youden_job_level(job, youden_job_levels(job), &last, &test_error));
    youden_job_close(job);
    uint64_t right[2];
    assert_ok(read_job(read_totals, &right[0]));
    assert_ok(read_job(read_rectangles, &right[1]));

    io_listing files;
    random_source random = {method};
    assert_ok(io_list("job", &files, &test_error));
    const uint32_t trials = getenv("YOUDEN_LONG_TESTS") != NULL ? 2500 : 45;
    for (uint32_t trial = 0; trial < trials; trial++) {
        // Each file in turn, and the finished level between them.
        harm_and_read(trial % 3 == 2 ? last.path : files.names[(trial - trial / 3) % files.count],
                      right, &random);
    }
    io_listing_free(&files);
}

static void damage_to_a_designs_job_is_never_silent(void **state) {
    (void)state;
    harm_job(7, 5, YOUDEN_METHOD_DESIGNS);
}

static void damage_to_a_columns_job_is_never_silent(void **state) {
    (void)state;
    harm_job(6, 4, YOUDEN_METHOD_COLUMNS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        test_in_folder(damage_to_a_designs_job_is_never_silent),
        test_in_folder(damage_to_a_columns_job_is_never_silent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
