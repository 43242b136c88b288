#include "tools/grids.h"

#include <inttypes.h>
#include <string.h>

#include "tools/problem.h"

youden_status option_one_format(const command_call *call, text_format *format,
                                youden_error *error) {
    if (option_given(call, "json") && option_given(call, "format")) {
        return BAD_CALL(error, "--json and --format each choose the output; give only one");
    }
    return option_format(call, format, error);
}

youden_status printer_open(const command_call *call, grid_printer *printer, youden_error *error) {
    *printer = (grid_printer){0};
    text_format format = TEXT_ROWS;
    PASS(option_one_format(call, &format, error));
    return option_given(call, "json") ? YOUDEN_OK
                                      : text_writer_open(stdout, format, &printer->writer, error);
}

json_t *json_rows(const youden_array *array, const char *const *names) {
    json_t *rows = json_array();
    int failed = 0;
    const uint8_t *cell = array->cells;
    for (uint32_t r = 0; r < array->rows; r++) {
        json_t *row = json_array();
        for (uint32_t c = 0; c < array->columns; c++, cell++) {
            failed |=
                json_array_append_new(row, names ? json_string(names[*cell]) : json_integer(*cell));
        }
        failed |= json_array_append_new(rows, row);
    }
    if (failed) {
        json_decref(rows);
        return NULL;
    }
    return rows;
}

youden_status printer_add(grid_printer *printer, const youden_array *array,
                          const char *const *names, youden_error *error) {
    if (!printer->writer) {
        return json_list_add(&printer->list, json_pack("{so}", "rows", json_rows(array, names)),
                             error);
    }
    text_grid grid = text_grid_of_array(array);
    grid.names = names;
    return text_write(printer->writer, &grid, error);
}

youden_status printer_close(grid_printer *printer, youden_status status, youden_error *error) {
    if (status == YOUDEN_OK && printer->writer) {
        status = text_writer_finish(printer->writer, error);
    } else if (status == YOUDEN_OK) {
        json_list_end(&printer->list);
    }
    text_writer_close(printer->writer);
    return status;
}

// Puts the table's file and line before the message of a failure.
static youden_status blame_table(const text_table *table, youden_status status,
                                 youden_error *error) {
    if (status == YOUDEN_OK) {
        return status;
    }
    const youden_error cause = *error;
    return PROBLEM(error, status, "%.400s, line %" PRIu64 ": %.400s%.180s", table->file,
                   table->line, cause.message, table->doubt);
}

// NULL where the names are just the numbers, which then stay numbers in JSON and GAP.
static const char *const *own_names(const text_table *table) {
    for (uint32_t symbol = 0; symbol < table->symbols; symbol++) {
        char number[16];
        (void)snprintf(number, sizeof number, "%u", symbol);
        if (strcmp(number, table->names[symbol]) != 0) {
            return table->names;
        }
    }
    return NULL;
}

static youden_status convert_tables(const command_call *call, const conversion *how,
                                    text_reader *reader, grid_printer *printer,
                                    youden_error *error) {
    static youden_array result;
    for (;;) {
        const text_table *table = NULL;
        const youden_status read = text_reader_next(reader, &table, error);
        if (read != YOUDEN_OK) {
            return read == YOUDEN_END ? YOUDEN_OK : read;
        }
        if (how->content == TEXT_RECTANGLES) {
            PASS(text_require_latin(table, error));
        }
        PASS(blame_table(table, how->convert(call, table, &result, error), error));
        PASS(printer_add(printer, &result, how->keeps_symbols ? own_names(table) : NULL, error));
    }
}

youden_status convert_file(const command_call *call, const char *path, const conversion *how,
                           youden_error *error) {
    grid_printer printer;
    PASS(printer_open(call, &printer, error));
    text_reader *reader = NULL;
    youden_status status = input_open(call, path, how->content, &reader, error);
    if (status == YOUDEN_OK) {
        status = convert_tables(call, how, reader, &printer, error);
        text_reader_close(reader);
    }
    return printer_close(&printer, status, error);
}
