#include "tests/support/unit.h"

#include "stages/model/random.h"
#include "storage/level_file.h"
#include "storage/level_writer.h"
#include "storage/merger.h"
#include "storage/sorter.h"
#include "tests/support/folders.h"

enum {
    VALUES = 3000,
    KEY_SIZE = 300, // longer than the most that a key can share with the one before
    RECORD_SIZE = KEY_SIZE + 16,
};

static youden_status never_stop(watcher *self, youden_error *error) {
    (void)self;
    (void)error;
    return YOUDEN_OK;
}

static watcher idle = {never_stop};

// Keys ascend with `value`, and differ early, in the middle and in their last byte.
static void make_record(uint32_t value, uint128 weight, uint8_t record[RECORD_SIZE]) {
    memset(record, 7, KEY_SIZE);
    record[1] = (uint8_t)(value / 400);
    record[270] = (uint8_t)(value / 20 % 20);
    record[KEY_SIZE - 1] = (uint8_t)(value % 20);
    put_u128(record + KEY_SIZE, weight);
}

static run_list spill_random_records(const codec *records, uint64_t weight[VALUES]) {
    random_source random = {1};
    sorter held = sorter_make(records, 200000);
    block_packer packer = {0};
    run_writer writer;
    run_list runs = {0};
    assert_ok(run_create(&writer, "spills", 5, &test_error));
    while (runs.count < 11) {
        uint8_t record[RECORD_SIZE];
        const uint32_t value = (uint32_t)random_below(&random, VALUES);
        make_record(value, runs.count + 1, record);
        weight[value] += runs.count + 1;
        assert_ok(sorter_add(&held, record, &test_error));
        if (sorter_full(&held)) {
            sorted_run run = {"spills", 5, writer.size, 0};
            assert_ok(sorter_spill(&held, held.count, &writer, &packer, record, &test_error));
            run.end = writer.size;
            assert_ok(run_list_add(&runs, &run, &test_error));
        }
    }
    assert_ok(run_close(&writer, YOUDEN_OK, &test_error));
    block_packer_free(&packer);
    sorter_free(&held);
    return runs;
}

static void a_merge_of_bounded_fan_in_adds_every_weight_once(void **state) {
    (void)state;
    static uint64_t weight[VALUES];
    const codec records = weighted_codec(KEY_SIZE, RECORD_SIZE);
    run_list runs = spill_random_records(&records, weight);
    io_listing made = {0};
    assert_ok(merger_reduce(&records, &runs, 3, ".", &made, &idle, &test_error));
    assert_int_equal(runs.count, 3);
    for (uint32_t first = 0; first < VALUES; first += 1234) {
        uint8_t record[RECORD_SIZE];
        merger *from = NULL;
        merged_item item;
        make_record(first - 1, 0, record);
        assert_ok(merger_open(&records, &runs, &(run_list){0},
                              (merge_start){first > 0 ? record : NULL, true}, &from, &test_error));
        for (uint32_t value = first; value < VALUES; value++) {
            make_record(value, weight[value], record);
            if (weight[value] > 0) {
                assert_ok(merger_next(from, &item, &test_error));
                assert_memory_equal(item.record, record, RECORD_SIZE);
            }
        }
        assert_int_equal(merger_next(from, &item, &test_error), YOUDEN_END);
        merger_close(from);
    }
    io_listing_free(&made);
    run_list_free(&runs);
}

static void a_weight_that_overflows_is_a_failure(void **state) {
    (void)state;
    const codec records = weighted_codec(KEY_SIZE, RECORD_SIZE);
    uint8_t record[RECORD_SIZE];
    make_record(0, (uint128)1 << 127, record);
    assert_int_equal(records.combine(&records, record, record, &test_error), YOUDEN_FAILED);
}

// It holds the odd values, with weights that do not compress.
static level_file *write_level(const codec *records) {
    level_writer *writer = NULL;
    encoder *blocks = NULL;
    block_packer packer = {0};
    writer_mark mark;
    assert_ok(level_writer_open("level", NULL, 1 << 20, &writer, &test_error));
    assert_ok(records->new_encoder(records, &blocks, &test_error));
    for (uint32_t value = 1; value < VALUES; value += 2) {
        uint8_t record[RECORD_SIZE];
        make_record(value, scramble(value), record);
        assert_ok(blocks->add(blocks, record, &test_error));
        if (value % 37 == 0 || value == VALUES - 1) {
            payload content;
            stored_block block;
            blocks->finish(blocks, &content);
            assert_ok(block_pack(&packer, &content, KEY_SIZE, value / 37 % 3, &block, &test_error));
            assert_ok(level_writer_add(writer, TABLE_RECORDS, &block, &test_error));
        }
        if (value % 1001 == 0) {
            assert_ok(level_writer_commit(writer, &mark, &test_error));
        }
    }
    level_summary summary = {0};
    byte_buffer pieces = {0};
    level_file *file = NULL;
    assert_ok(level_writer_finish(writer, &summary, &pieces, &idle, &test_error));
    level_writer_close(writer);
    assert_ok(level_open("level", &summary, &pieces, &(level_label){"", ""}, &file, &test_error));
    assert_ok(summary_write("summary", &summary, &pieces, &test_error));
    buffer_free(&pieces);
    block_packer_free(&packer);
    blocks->free(blocks);
    return file;
}

static void a_cursor_seeks_and_finds_in_any_order(void **state) {
    (void)state;
    const codec records = plain_codec(KEY_SIZE, RECORD_SIZE);
    level_file *file = write_level(&records);
    level_cursor *cursor = NULL;
    assert_ok(level_cursor_open(file, TABLE_RECORDS, &records, &cursor, &test_error));
    random_source random = {2};
    uint32_t value = 0;
    for (uint32_t turn = 0; turn < 3000; turn++) {
        // Mostly short steps either way, which stay in the block.
        value += (uint32_t)random_below(&random, turn % 8 == 0 ? VALUES : 9) + VALUES;
        value %= VALUES + 4;
        const uint64_t expected = value < VALUES ? value / 2 : VALUES / 2;
        uint8_t record[RECORD_SIZE];
        uint64_t number = expected;
        make_record(value, 0, record);
        assert_ok(random_below(&random, 2) == 0
                      ? level_cursor_seek(cursor, value / 2, &test_error)
                      : level_cursor_find(cursor, record, &number, &test_error));
        assert_int_equal(number, expected);
        const uint8_t *found = NULL;
        assert_int_equal(level_cursor_next(cursor, &found, &test_error),
                         value < VALUES ? YOUDEN_OK : YOUDEN_END);
        make_record(value | 1, scramble(value | 1), record);
        if (value < VALUES) {
            assert_memory_equal(found, record, RECORD_SIZE);
        }
    }
    level_cursor_close(cursor);
    level_close(file);
}

static void every_part_of_a_level_file_is_under_a_checksum(void **state) {
    (void)state;
    const codec records = plain_codec(KEY_SIZE, RECORD_SIZE);
    level_close(write_level(&records));
    level_summary summary;
    byte_buffer pieces = {0};
    assert_ok(summary_read("summary", &summary, &pieces, &test_error));
    uint32_t opened = 0;
    // The step lands on the first and the last byte of each page, and on some between.
    for (uint64_t at = 0; at < summary.bytes; at += at % 512 == 0 ? 511 : 1) {
        level_file *file = NULL;
        flip_bit("level", 8 * at + at % 7);
        youden_status status =
            level_open("level", &summary, &pieces, &(level_label){"", ""}, &file, &test_error);
        if (status == YOUDEN_OK) {
            status = level_check(file, (size_t[]){KEY_SIZE, 0}, &idle, &test_error);
            level_close(file);
            opened++;
        }
        assert_int_equal(status, YOUDEN_DAMAGED);
        flip_bit("level", 8 * at + at % 7);
    }
    assert_true(opened > 0); // opening does not read the blocks
    buffer_free(&pieces);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        test_in_folder(a_merge_of_bounded_fan_in_adds_every_weight_once),
        cmocka_unit_test(a_weight_that_overflows_is_a_failure),
        test_in_folder(a_cursor_seeks_and_finds_in_any_order),
        test_in_folder(every_part_of_a_level_file_is_under_a_checksum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
