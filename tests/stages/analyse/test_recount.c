// A forger stands in for a job's last stage. So the level that it makes is wrong in one class, and
// yet is written and sealed by the engine, with valid checksums.
#include "tests/support/unit.h"

#include <stdio.h>

#include "stages/analyse/count/class_record.h"
#include "stages/analyse/count/count_stage.h"
#include "stages/engine/job.h"
#include "stages/generate/column_record.h"
#include "stages/generate/design_record.h"
#include "stages/generate/row_codec.h"
#include "tests/support/folders.h"

enum {
    MOST_ENTRIES = 64,
};

typedef enum fault {
    FAULT_NONE,
    FAULT_REMOVE,
    FAULT_DOUBLE,
    FAULT_ORDER,
} fault;

typedef struct entries {
    size_t count;
    uint8_t bytes[MOST_ENTRIES][MAX_RECORD_SIZE];
} entries;

typedef struct contents {
    entries table[LEVEL_TABLES];
    size_t key_size[LEVEL_TABLES];
} contents;

static const youden_work one_thread = {.threads = 1, .memory = 64 << 20};
static contents honest;
static contents forged;
static stage_plan honest_plan;

static youden_status emit_forged(worker *self, const chunk *work, sink *out, youden_error *error) {
    (void)self, (void)work;
    for (size_t i = 0; i < forged.table[TABLE_RECORDS].count; i++) {
        TRY(sink_record(out, forged.table[TABLE_RECORDS].bytes[i], error));
    }
    for (size_t i = 0; i < forged.table[TABLE_TOTALS].count; i++) {
        const uint8_t *total = forged.table[TABLE_TOTALS].bytes[i];
        if (get_u128(total + forged.key_size[TABLE_TOTALS]) != 0) {
            TRY(sink_total(out, total, error));
        }
    }
    return YOUDEN_OK;
}

static void keep_worker(worker *self) {
    (void)self;
}

static youden_status new_forger(const stage *self, const worker_setting *setting, worker **out,
                                youden_error *error) {
    (void)self, (void)setting, (void)error;
    static worker forger = {.extend = emit_forged, .free = keep_worker};
    *out = &forger;
    return YOUDEN_OK;
}

static chunking one_chunk(const stage *self, uint64_t input_records) {
    (void)self;
    return (chunking){.records = input_records, .parts = 1};
}

static youden_status open_forger(const youden_job *job, const stage_plan *plan, stage **out,
                                 youden_error *error) {
    TRY(honest_plan.open(job, plan, out, error));
    (*out)->new_worker = new_forger;
    (*out)->cut = one_chunk;
    return YOUDEN_OK;
}

static youden_job *honest_job(uint32_t n, uint32_t k, youden_method method) {
    char dir[128];
    (void)snprintf(dir, sizeof dir, "%u-%u-%u", n, k, method);
    const youden_parameters parameters = {
        .n = n, .k = k, .family = YOUDEN_FAMILY_NEAR, .method = method};
    youden_job *job;
    assert_ok(youden_job_create(dir, &parameters, &job, &test_error));
    assert_ok(youden_job_run(job, &one_thread, &test_error));
    for (level_table table = 0; table < LEVEL_TABLES; table++) {
        level_reader reader = {0};
        assert_ok(level_reader_open(&reader, job, job->plan.levels, table, &test_error));
        const stage *kind = reader.level.kind;
        const codec *format = table == TABLE_RECORDS ? kind->records : kind->totals;
        entries *to = &honest.table[table];
        honest.key_size[table] = format->key_size;
        to->count = level_records(reader.level.file, table);
        require(to->count < MOST_ENTRIES);
        for (size_t i = 0; i < to->count; i++) {
            const uint8_t *bytes;
            assert_ok(level_cursor_next(reader.cursor, &bytes, &test_error));
            memcpy(to->bytes[i], bytes, format->record_size);
        }
        level_reader_close(&reader);
    }
    return job;
}

static void swap_last_columns(partial_rectangle *of) {
    for (uint8_t *cell = of->cell + (size_t)(of->n - 2) * of->k, r = 0; r < of->k; r++, cell++) {
        const uint8_t held = cell[0];
        cell[0] = cell[of->k];
        cell[of->k] = held;
    }
}

// Makes `record` another rectangle of the same class, under another key.
static void disguise(const youden_parameters *job, uint8_t *record) {
    partial_rectangle cells = {.n = job->n, .k = job->k, .columns = job->n};
    if (job->method == YOUDEN_METHOD_COLUMNS) {
        require(column_key_read(record, &cells));
        swap_last_columns(&cells);
        column_key_write(&cells, record);
    } else if (job->method == YOUDEN_METHOD_COUNT) {
        require(class_read(record, job->n, job->k, &cells));
        swap_last_columns(&cells);
        for (uint32_t i = 0; i < job->n * job->k; i++) {
            const uint32_t symbol = cells.cell[i];
            cells.cell[i] = (uint8_t)(symbol < job->n - 2 ? symbol : 2 * job->n - 3 - symbol);
        }
        class_write(get_u64(record), &cells, get_u128(record + honest.key_size[0]), record);
    } else {
        uint8_t *rows = record + DESIGN_NUMBER_SIZE;
        const uint128 first = get_u128(rows);
        put_u128(rows, get_u128(rows + sizeof first));
        put_u128(rows + sizeof first, first);
    }
}

static void design_label(const youden_parameters *job, const uint8_t *record, uint8_t *label) {
    memcpy(label, record, DESIGN_NUMBER_SIZE);
    if (job->method == YOUDEN_METHOD_COLUMNS) {
        partial_rectangle cells = {.n = job->n, .k = job->k, .columns = job->n};
        require(column_key_read(record, &cells));
        design sets = partial_rectangle_design(&cells);
        assert_ok(design_canonical(&sets, &sets, NULL, NULL, &test_error));
        design_key_write(&sets, label);
    }
}

static void change_total(const youden_parameters *job, const uint8_t *record, int change) {
    entries *totals = &forged.table[TABLE_TOTALS];
    const size_t key_size = forged.key_size[TABLE_TOTALS];
    uint8_t *total = totals->bytes[totals->count];
    design_label(job, record, total);
    memcpy(total + key_size - sizeof(uint128), record + forged.key_size[0], sizeof(uint128));
    put_u128(total + key_size, 0);
    size_t at = 0;
    while (memcmp(totals->bytes[at], total, key_size) != 0) {
        at++;
    }
    totals->count += at == totals->count;
    total = totals->bytes[at];
    put_u128(total + key_size, get_u128(total + key_size) + (uint128)change);
}

static void forge_record(const youden_parameters *job, fault what) {
    entries *records = &forged.table[TABLE_RECORDS];
    size_t at = 0;
    while (get_u128(records->bytes[at] + forged.key_size[0]) % 2 != 0 ||
           get_u128(records->bytes[at] + forged.key_size[0]) == 2) {
        require(++at < records->count);
    }
    uint8_t *victim = records->bytes[at];
    uint8_t *order = victim + forged.key_size[0];
    if (what == FAULT_DOUBLE) {
        change_total(job, victim, 1);
        memcpy(records->bytes[records->count++], victim, MAX_RECORD_SIZE);
        disguise(job, victim);
    } else if (what == FAULT_ORDER) {
        change_total(job, victim, -1);
        put_u128(order, get_u128(order) / 2);
        change_total(job, victim, 1);
    } else if (what == FAULT_REMOVE) {
        change_total(job, victim, -1);
        memmove(victim, records->bytes[--records->count], MAX_RECORD_SIZE);
    }
}

// With `covered` the totals are changed to match the records.
static youden_status recount_forged(youden_job *job, fault what, bool covered, bool count_only) {
    forged = honest;
    forge_record(&job->parameters, what);
    if (!covered) {
        forged.table[TABLE_TOTALS] = honest.table[TABLE_TOTALS];
    }
    if (count_only) {
        forged.table[TABLE_RECORDS].count = 0;
    }
    stage_plan *last = &job->plan.stage[job->plan.levels];
    honest_plan = *last;
    last->open = open_forger;
    youden_work redo = one_thread;
    redo.redo = true;
    redo.count_only = count_only;
    assert_ok(youden_job_stage(job, last->level, &redo, &test_error));
    *last = honest_plan;
    youden_level level;
    assert_ok(youden_job_level(job, last->level, &level, &test_error));
    assert_true(level.count_only == count_only);
    assert_int_equal(level.records, forged.table[TABLE_RECORDS].count);
    return youden_job_recount(job, &(youden_work){.threads = 1 + what % 2}, &test_error);
}

static void assert_caught(youden_status status, const char *cause) {
    assert_int_equal(status, YOUDEN_DAMAGED);
    assert_non_null(strstr(test_error.message, cause));
    assert_non_null(strstr(test_error.message, "--redo"));
}

static void catches_each_fault(youden_method method) {
    youden_job *job = honest_job(6, 4, method);
    assert_ok(recount_forged(job, FAULT_NONE, true, false));
    for (fault what = FAULT_REMOVE; what <= FAULT_ORDER; what++) {
        assert_caught(recount_forged(job, what, true, false), "1-factorisations, but it has");
        assert_caught(recount_forged(job, what, false, false), "do not add up to the stored");
    }
    if (method == YOUDEN_METHOD_DESIGNS) {
        assert_ok(recount_forged(job, FAULT_NONE, true, true));
        assert_caught(recount_forged(job, FAULT_REMOVE, true, true), "1-factorisations, but");
    }
    youden_job_close(job);
}

static void catches_faults_in_the_designs_method(void **state) {
    (void)state;
    catches_each_fault(YOUDEN_METHOD_DESIGNS);
}

static void catches_faults_in_the_columns_method(void **state) {
    (void)state;
    catches_each_fault(YOUDEN_METHOD_COLUMNS);
}

static void catches_faults_in_a_count(void **state) {
    (void)state;
    catches_each_fault(YOUDEN_METHOD_COUNT);
}

// Each design of (6,2) has one class.
static void catches_the_loss_of_a_whole_design(void **state) {
    (void)state;
    youden_job *job = honest_job(6, 2, YOUDEN_METHOD_COLUMNS);
    assert_caught(recount_forged(job, FAULT_REMOVE, true, false), "but there are 2");
    youden_job_close(job);
    job = honest_job(6, 2, YOUDEN_METHOD_DESIGNS);
    assert_int_equal(recount_forged(job, FAULT_REMOVE, true, false), YOUDEN_DAMAGED);
    const volatile sig_atomic_t raised = 1;
    assert_ok(recount_forged(job, FAULT_NONE, true, false));
    assert_int_equal(youden_job_recount(job, &(youden_work){.stop = &raised}, &test_error),
                     YOUDEN_STOPPED);
    youden_job_close(job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(catches_faults_in_the_designs_method),
        cmocka_unit_test(catches_faults_in_the_columns_method),
        cmocka_unit_test(catches_faults_in_a_count),
        cmocka_unit_test(catches_the_loss_of_a_whole_design),
    };
    return cmocka_run_group_tests(tests, enter_new_folder, leave_folder);
}
