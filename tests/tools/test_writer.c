// What the writers print, and that the reader takes it back.
#include <string.h>

#include "stages/model/random.h"
#include "tests/support/text_files.h"
#include "tests/support/unit.h"
#include "tools/text/escape.h"
#include "tools/text/reader.h"
#include "tools/text/writer.h"

static char printed[1 << 16];

static FILE *start_printing(void) {
    FILE *out = fmemopen(printed, sizeof printed, "w");
    require(out != NULL);
    return out;
}

static const char *print(text_format format, const text_grid *grid, int copies) {
    FILE *out = start_printing();
    text_writer *writer;
    assert_ok(text_writer_open(out, format, &writer, &test_error));
    for (int i = 0; i < copies; i++) {
        assert_ok(text_write(writer, grid, &test_error));
    }
    assert_ok(text_writer_finish(writer, &test_error));
    text_writer_close(writer);
    assert_int_equal(fclose(out), 0);
    return printed;
}

static void assert_reads_back(text_format format, const text_grid *grid, int copies) {
    text_reader *reader;
    const text_table *table;
    const char *text = print(format, grid, copies);
    assert_ok(text_reader_open(file_holding(text, strlen(text)), TEXT_RECTANGLES, NULL, &reader,
                               &test_error));
    for (int i = 0; i < copies; i++) {
        assert_ok(text_reader_next(reader, &table, &test_error));
        assert_int_equal(table->array.rows, grid->rows);
        assert_int_equal(table->array.columns, grid->columns);
        for (uint32_t cell = 0; cell < grid->rows * grid->columns; cell++) {
            if (grid->names != NULL) {
                assert_string_equal(table->names[table->array.cells[cell]],
                                    grid->names[grid->cells[cell]]);
            } else {
                assert_int_equal(table->array.cells[cell], grid->cells[cell]);
            }
        }
    }
    assert_int_equal(text_reader_next(reader, &table, &test_error), YOUDEN_END);
    text_reader_close(reader);
}

static text_grid cyclic(uint32_t n, uint32_t k, random_source *random) {
    static youden_array array;
    uint8_t symbols[YOUDEN_MAX_ORDER];
    random_permutation(random, symbols, n);
    array.rows = k;
    array.columns = n;
    for (uint32_t cell = 0; cell < n * k; cell++) {
        array.cells[cell] = symbols[(cell / n + cell) % n];
    }
    return text_grid_of_array(&array);
}

static void every_format_reads_back(void **state) {
    (void)state;
    static const uint32_t sizes[][2] = {{1, 1},  {2, 1},  {2, 2},  {3, 1},  {3, 2},  {3, 3}, {8, 3},
                                        {11, 1}, {11, 6}, {17, 4}, {36, 2}, {37, 2}, {62, 3}};
    random_source random = {.state = 1};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        const text_grid grid = cyclic(sizes[i][0], sizes[i][1], &random);
        for (text_format format = TEXT_ROWS; format < TEXT_GRAPH6; format++) {
            // Lines of one row each are the rows of one rectangle.
            assert_reads_back(format, &grid, format == TEXT_LINE && grid.rows == 1 ? 1 : 3);
        }
    }
    const text_grid widest = cyclic(YOUDEN_MAX_ORDER, 3, &random);
    assert_reads_back(TEXT_ROWS, &widest, 2);
    assert_int_equal(text_write_one(stdout, TEXT_LINE, &widest, &test_error), YOUDEN_INVALID);
}

static void names_stay_text(void **state) {
    (void)state;
    static const char *const names[] = {"=1+1", "<b>",  "a,\"b\"", "50%_N&P", "[x] \\y",  "#1",
                                        "a--b", "it's", "{z}~^|",  "-",       "\xc3\x85s"};
    static const text_format formats[] = {TEXT_ROWS, TEXT_JSONL, TEXT_CSV, TEXT_LATEX, TEXT_GAP};
    random_source random = {.state = 2};
    text_grid grid = cyclic(11, 11, &random);
    grid.names = names;
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        assert_reads_back(formats[i], &grid, 2);
    }
    static const struct {
        void (*escape)(FILE *, const char *);
        const char *text, *expected;
    } cases[] = {
        {escape_csv, "=1+1", "\"'=1+1\""},
        {escape_csv, "@x", "\"'@x\""},
        {escape_csv, "-2", "-2"},
        {escape_csv, "a,\"b\"", "\"a,\"\"b\"\"\""},
        {escape_html, "<b>&\"'", "&lt;b&gt;&amp;&quot;&#39;"},
        {escape_latex, "50%_N&P<", "50\\%\\_N\\&P\\textless{}"},
        {escape_shell, "it's $(x)", "'it'\\''s $(x)'"},
        {escape_shell, "--time=1:00", "--time=1:00"},
        {escape_shell, "a=b", "'a=b'"},
        {escape_shell, "", "''"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        FILE *out = start_printing();
        cases[i].escape(out, cases[i].text);
        assert_int_equal(fclose(out), 0);
        assert_string_equal(printed, cases[i].expected);
    }
}

static void partial_rectangles_show_what_is_open(void **state) {
    (void)state;
    const youden_record record = {.cell = {{0, 1, YOUDEN_OPEN_CELL}, {1, 2, 0}},
                                  .index = 4,
                                  .design = UINT64_MAX,
                                  .ordered_rows = 1};
    const text_grid grid = text_grid_of_record(&record, 3, 2);
    assert_string_equal(print(TEXT_ROWS, &grid, 1), "0 1 .\n1? 2? 0?\n\n");
    assert_string_equal(print(TEXT_LINE, &grid, 1), "01. 120?\n");
    assert_string_equal(print(TEXT_JSONL, &grid, 1),
                        "{\"index\":4,\"ordered_rows\":1,\"rows\":[[0,1,null],[1,2,0]]}\n");
    assert_string_equal(print(TEXT_GAP, &grid, 1),
                        "rectangles := [\n[[1,2,fail],[\"2?\",\"3?\",\"1?\"]]\n];\n");
    assert_string_equal(print(TEXT_GAP, &grid, 0), "rectangles := [];\n");
}

static void a_full_device_is_reported(void **state) {
    (void)state;
    random_source random = {.state = 3};
    const text_grid grid = cyclic(7, 3, &random);
    for (text_format format = TEXT_ROWS; format < TEXT_FORMATS; format++) {
        FILE *out = fopen("/dev/full", "w");
        require(out != NULL);
        assert_int_equal(text_write_one(out, format, &grid, &test_error), YOUDEN_IO);
        (void)fclose(out);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_reads_back),
        cmocka_unit_test(names_stay_text),
        cmocka_unit_test(partial_rectangles_show_what_is_open),
        cmocka_unit_test(a_full_device_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
