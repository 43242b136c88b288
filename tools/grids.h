// What the commands that print rectangles and arrays share.
#ifndef TOOLS_GRIDS_H
#define TOOLS_GRIDS_H

#include "tools/input.h"
#include "tools/output.h"

// Prints in the format of --format, or with --json as one list.
typedef struct grid_printer {
    text_writer *writer; // NULL for JSON
    json_list list;
} grid_printer;

// Refuses --format together with --json.
youden_status option_one_format(const command_call *call, text_format *format, youden_error *error);

youden_status printer_open(const command_call *call, grid_printer *printer, youden_error *error);
// `names` may be NULL.
youden_status printer_add(grid_printer *printer, const youden_array *array,
                          const char *const *names, youden_error *error);
// Finishes the document if `status` is YOUDEN_OK, and passes on the first failure.
youden_status printer_close(grid_printer *printer, youden_status status, youden_error *error);

// The rows as lists of numbers, or of names if there are any. NULL if there is no memory.
json_t *json_rows(const youden_array *array, const char *const *names);

// Makes one array of each table in a file.
typedef struct conversion {
    text_content content; // rectangles must be Latin
    bool keeps_symbols;   // so that the result is printed with the file's names for them
    youden_status (*convert)(const command_call *call, const text_table *table,
                             youden_array *result, youden_error *error);
} conversion;

youden_status convert_file(const command_call *call, const char *path, const conversion *how,
                           youden_error *error);

#endif
