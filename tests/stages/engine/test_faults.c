// Each change that a job makes to the disk fails in turn, or is the last before a power cut.
// A plain run takes every STRIDE-th change, and YOUDEN_LONG_TESTS=1 all of them.
#include "tests/support/unit.h"

#include "storage/failure.h"
#include "tests/support/faulty_disk.h"
#include "tests/support/folders.h"
#include "tests/support/toy_job.h"

enum {
    STRIDE = 31,
    SHARDS = 2,
    // With one thread that syncs after each chunk: the chunk under way, and the two before it,
    // whose syncs may be waiting and running.
    MOST_CHUNKS_LOST = 3,
};

typedef struct scenario {
    bool sealed_before;
    bool bounded_loss;
    bool merges_early;
    youden_work work;
    youden_status (*act)(youden_job *job, const youden_work *work);
} scenario;

static uint32_t sealed_levels;

static void note_sealed(const youden_progress *progress, void *user) {
    (void)user;
    if (strcmp(progress->phase, "sealed") == 0) {
        sealed_levels = progress->level;
    }
}

static youden_status run(youden_job *job, const youden_work *work) {
    return youden_job_run(job, work, &test_error);
}

static youden_status redo(youden_job *job, const youden_work *work) {
    return youden_job_stage(job, TOY_LEVELS, work, &test_error);
}

static youden_status run_in_shards(youden_job *job, const youden_work *work) {
    for (uint32_t level = 1; level <= TOY_LEVELS; level++) {
        youden_work part = *work;
        for (part.shards = SHARDS; part.shard < SHARDS; part.shard++) {
            TRY(youden_job_stage(job, level, &part, &test_error));
        }
        TRY(youden_job_merge(job, level, work, &test_error));
    }
    return YOUDEN_OK;
}

static youden_status act(const scenario *test, const volatile sig_atomic_t *stop) {
    youden_job *job = NULL;
    youden_work work = test->work;
    work.threads = work.threads != 0 ? work.threads : 1;
    work.memory = 32 << 20;
    work.progress = note_sealed;
    work.stop = stop;
    TRY(toy_create("job", &job));
    const youden_status status = test->act(job, &work);
    youden_job_close(job);
    return status;
}

static void prepare(const scenario *test) {
    assert_ok(io_remove("job", &test_error));
    assert_ok(io_remove("scratch", &test_error));
    assert_ok(io_make_folder("scratch", &test_error));
    sealed_levels = 0;
    if (test->sealed_before) {
        assert_ok(act(&(scenario){.work.prune = true, .act = run}, NULL));
    }
    toy_chunks_run = 0;
}

static void assert_sealed_levels_remain(const scenario *test) {
    youden_job *job = sealed_levels > 0 ? toy_job("job") : NULL;
    for (uint32_t level = 1; level <= sealed_levels; level++) {
        youden_level info;
        assert_ok(youden_job_level(job, level, &info, &test_error));
        assert_true(info.state == YOUDEN_LEVEL_SEALED || info.state == YOUDEN_LEVEL_PRUNED);
    }
    if (test->sealed_before) {
        assert_toy_right(job);
    }
    youden_job_close(job);
}

typedef struct digests {
    char of[TOY_LEVELS][33];
} digests;

static digests finish(const scenario *test) {
    digests found = {{""}};
    assert_ok(act(test, NULL));
    youden_job *job = toy_job("job");
    assert_toy_right(job);
    assert_ok(
        youden_job_verify(job, &(youden_work){.threads = 1, .memory = 32 << 20}, &test_error));
    for (uint32_t level = 1; level <= TOY_LEVELS; level++) {
        youden_level info;
        assert_ok(youden_job_level(job, level, &info, &test_error));
        memcpy(found.of[level - 1], info.digest, sizeof info.digest);
    }
    youden_job_close(job);
    return found;
}

// A variant below DISK_LOSSES is a power cut, and the others leave the files as they are.
static void interrupt(const scenario *test, uint32_t variant, uint64_t change) {
    static const disk_fault gentle[] = {FAULT_ONCE, FAULT_FULL, FAULT_STOP};
    const disk_fault fault = variant < DISK_LOSSES ? FAULT_FULL : gentle[variant - DISK_LOSSES];
    disk_watch(fault, change);
    const youden_status status = act(test, &disk_stop);
    if (status != YOUDEN_OK) {
        assert_int_equal(status, fault == FAULT_STOP ? YOUDEN_STOPPED : YOUDEN_IO);
        assert_true(fault != FAULT_FULL || strstr(test_error.message, "No space left") != NULL);
    }
    (void)(variant < DISK_LOSSES ? disk_lose_power(variant, change) : disk_release());
}

static void survive(const scenario *test) {
    toy = (toy_setting){.numbers = 12, .chunk = 2, .items = 60};
    if (test->merges_early) {
        toy.first_loose = 9;
        toy.pause = 1000;
    }
    prepare(test);
    disk_watch(FAULT_ONCE, UINT64_MAX);
    assert_ok(act(test, NULL));
    const uint64_t changes = disk_release();
    const unsigned chunks = toy_chunks_run;
    const digests clean = finish(test);
    const uint32_t variants = DISK_LOSSES + 3;
    const bool all = getenv("YOUDEN_LONG_TESTS") != NULL;
    uint64_t trials = 0;
    for (uint64_t turn = 0; turn < changes * variants; turn += all ? 1 : STRIDE * variants + 1) {
        prepare(test);
        interrupt(test, turn % variants, turn / variants);
        assert_sealed_levels_remain(test);
        const digests resumed = finish(test);
        assert_memory_equal(&resumed, &clean, sizeof clean);
        if (test->bounded_loss) {
            assert_in_range(toy_chunks_run, chunks, chunks + MOST_CHUNKS_LOST);
        }
        trials++;
    }
    print_message("%u changes to the disk, %u faults\n", (unsigned)changes, (unsigned)trials);
}

static void a_run_resumes(void **state) {
    (void)state;
    survive(&(scenario){.bounded_loss = true, .act = run});
}

static void a_pruning_run_on_threads_resumes(void **state) {
    (void)state;
    survive(&(scenario){.work = {.threads = 3, .prune = true}, .act = run});
}

static void a_run_that_merges_early_resumes(void **state) {
    (void)state;
    survive(&(scenario){.bounded_loss = true, .merges_early = true, .act = run});
}

static void a_count_resumes(void **state) {
    (void)state;
    survive(&(scenario){.bounded_loss = true, .work.count_only = true, .act = run});
}

static void shards_and_merges_on_scratch_resume(void **state) {
    (void)state;
    survive(&(scenario){.bounded_loss = true, .work.scratch = "scratch", .act = run_in_shards});
}

static void a_redo_keeps_the_old_level_until_the_end(void **state) {
    (void)state;
    survive(&(scenario){.sealed_before = true, .work.redo = true, .act = redo});
}

int main(int count, char **arguments) {
    const struct CMUnitTest tests[] = {
        test_in_folder(a_run_resumes),
        test_in_folder(a_pruning_run_on_threads_resumes),
        test_in_folder(a_run_that_merges_early_resumes),
        test_in_folder(a_count_resumes),
        test_in_folder(shards_and_merges_on_scratch_resume),
        test_in_folder(a_redo_keeps_the_old_level_until_the_end),
    };
    if (count > 1) {
        cmocka_set_test_filter(arguments[1]);
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
