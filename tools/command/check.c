#include <inttypes.h>

#include "tools/describe.h"
#include "tools/input.h"
#include "tools/problem.h"

// A table that is not Latin keeps its place in the output, and the ones after it are still checked.
static youden_status report_fault(const text_table *table, const youden_error *fault,
                                  json_list *list, youden_error *error) {
    if (!list) {
        printf("A %u x %u table. It is not a Latin rectangle, and so not a Youden rectangle.\n",
               table->array.rows, table->array.columns);
        (void)fflush(stdout);
    }
    say("%s", fault->message);
    if (!list) {
        return output_check(error);
    }
    json_t *entry = json_pack("{sisisnso?}", "n", (int)table->array.columns, "k",
                              (int)table->array.rows, "kind", "problem",
                              json_string(fault->message)); // null for a file name not in UTF-8
    return json_list_add(list, entry, error);
}

static youden_status check_tables(text_reader *reader, bool arrays, json_list *list,
                                  youden_error *error) {
    bool all_latin = true;
    const text_table *table = NULL;
    youden_status read = text_reader_next(reader, &table, error);
    for (; read == YOUDEN_OK; read = text_reader_next(reader, &table, error)) {
        if (!list && table->number > 0) {
            printf("\nNumber %" PRIu64 ", from line %" PRIu64 ":\n", table->number, table->line);
        }
        youden_error fault;
        if (arrays) {
            PASS(describe_array(table, list, error));
        } else if (text_require_latin(table, &fault) == YOUDEN_OK) {
            PASS(describe_rectangle(table, list, error));
        } else {
            all_latin = false;
            PASS(report_fault(table, &fault, list, error));
        }
    }
    if (read != YOUDEN_END) {
        return read;
    }
    if (list) {
        json_list_end(list);
    }
    return all_latin ? YOUDEN_OK : ANSWER_NO(error);
}

static youden_status check(const command_call *call, youden_error *error) {
    const bool arrays = option_given(call, "array");
    text_reader *reader = NULL;
    PASS(input_open(call, call->operands[0], arrays ? TEXT_ARRAYS : TEXT_RECTANGLES, &reader,
                    error));
    json_list list = {0};
    const youden_status status =
        check_tables(reader, arrays, option_given(call, "json") ? &list : NULL, error);
    text_reader_close(reader);
    return status;
}

const command check_command = {
    .name = "check",
    .operands = "FILE",
    .summary = "Say what each rectangle or array in a file is",
    .details = "For a rectangle: its family, or what stops it from being a Youden rectangle,\n"
               "and its efficiency, symmetry and derived arrays. Rows and columns count from 0.\n"
               "The exit status is 1 only if some rectangle is not Latin.",
    .example = "youden check rectangle.txt",
    .options =
        (const command_option[]){
            {"array", NULL, "the file holds r x c arrays: test TA1 to TA5"},
            {0},
        },
    .takes = TAKES_FILE | TAKES_JSON,
    .least_operands = 1,
    .most_operands = 1,
    .run = check,
};
