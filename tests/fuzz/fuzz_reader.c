// A libFuzzer target: any bytes give tables within their bounds or a message, and a Latin
// rectangle survives being written and read again. The last byte chooses the options.
#include <stdlib.h>
#include <string.h>

#include "tests/support/text_files.h"
#include "tools/text/reader.h"
#include "tools/text/writer.h"

static void insist(bool condition) {
    if (!condition) {
        abort();
    }
}

static void read_remark(const char *message) {
    insist(strlen(message) > 0);
}

static void write_and_read(const youden_array *array, text_format format) {
    static char text[1 << 20];
    youden_error error;
    text_reader *reader;
    const text_table *again;
    const text_grid grid = text_grid_of_array(array);
    FILE *out = fmemopen(text, sizeof text, "w");
    insist(out != NULL && text_write_one(out, format, &grid, &error) == YOUDEN_OK);
    insist(fclose(out) == 0);
    const char *path = file_holding(text, strlen(text));
    insist(text_reader_open(path, TEXT_RECTANGLES, NULL, &reader, &error) == YOUDEN_OK);
    insist(text_reader_only(reader, &again, &error) == YOUDEN_OK);
    insist(again->array.rows == array->rows && again->array.columns == array->columns);
    insist(memcmp(again->array.cells, array->cells, (size_t)array->rows * array->columns) == 0);
    text_reader_close(reader);
}

static void read_tables(const char *path, text_content content, const text_options *options,
                        text_format format) {
    static youden_array latin;
    youden_error error = {0};
    text_reader *reader = NULL;
    const text_table *table;
    latin.rows = 0;
    youden_status status = text_reader_open(path, content, options, &reader, &error);
    while (status == YOUDEN_OK &&
           (status = text_reader_next(reader, &table, &error)) == YOUDEN_OK) {
        const youden_array *array = &table->array;
        insist(array->rows - 1 < YOUDEN_MAX_ORDER && array->columns - 1 < YOUDEN_MAX_ORDER);
        for (uint32_t cell = 0; cell < array->rows * array->columns; cell++) {
            insist(array->cells[cell] < table->symbols && table->cell_lines[cell] > 0);
            insist(strlen(table->names[array->cells[cell]]) - 1 < TEXT_MAX_NAME);
        }
        if (text_require_latin(table, &error) == YOUDEN_OK && array->columns <= 36) {
            latin = *array;
        }
    }
    insist(status == YOUDEN_END || (status == YOUDEN_INVALID && error.message[0] != '\0'));
    text_reader_close(reader);
    if (latin.rows > 0) {
        write_and_read(&latin, format);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const flags[][2] = {
        {"header", "yes"},      {"header", "no"},       {"row-labels", "yes"},
        {"transposed", "yes"},  {"separator", "none"},  {"separator", "comma"},
        {"separator", "space"}, {"split", "no"},        {"fields", "1,2,3"},
        {"fields", "a,b,c"},    {"encoding", "UTF-16"},
    };
    static text_names names;
    const unsigned choice = size > 0 ? data[size - 1] : 0;
    const char *path = file_holding((const char *)data, size - (size > 0));
    text_options options = {.note = read_remark};
    youden_error error;
    const unsigned flag = choice / 4 - 3; // a final line feed asks for none
    if (flag < sizeof flags / sizeof *flags) {
        insist(text_options_set(&options, flags[flag][0], flags[flag][1], &error) == YOUDEN_OK);
    }
    const unsigned content = (choice + 2) % 4;
    if (content <= TEXT_BLOCKS) {
        read_tables(path, (text_content)content, &options, (text_format)(size % TEXT_GRAPH6));
    } else if (text_read_names(path, &options, 3, &names, &error) == YOUDEN_OK) {
        insist(names.count == 3 && strcmp(names.names[0], names.names[2]) != 0);
    }
    return 0;
}
