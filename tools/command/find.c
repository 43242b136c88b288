#include <inttypes.h>

#include "tools/input.h"
#include "tools/job_call.h"
#include "tools/output.h"
#include "tools/problem.h"

// YOUDEN_NO says why the rectangle is absent.
static youden_status look_up(const youden_parameters *parameters, youden_cursor *cursor,
                             const text_table *table, uint64_t *index, youden_error *error) {
    PASS(text_require_latin(table, error));
    const youden_rectangle *rectangle = &table->array;
    youden_error cause = {0};
    const youden_status status =
        rectangle->rows == parameters->k && rectangle->columns == parameters->n
            ? youden_cursor_find(cursor, rectangle, index, &cause)
            : PROBLEM(&cause, YOUDEN_NO, "the rectangle is %u x %u, and the job's are %u x %u",
                      rectangle->rows, rectangle->columns, parameters->k, parameters->n);
    if (status == YOUDEN_OK) {
        return status;
    }
    return PROBLEM(error, status, "%.200s, line %" PRIu64 ": %.780s", table->file, table->line,
                   cause.message);
}

static youden_status find_each(const youden_parameters *parameters, youden_cursor *cursor,
                               text_reader *reader, bool json, youden_error *error) {
    json_list list = {0};
    bool all_found = true;
    const text_table *table = NULL;
    youden_status status = YOUDEN_OK;
    while ((status = text_reader_next(reader, &table, error)) == YOUDEN_OK) {
        uint64_t index = 0;
        status = look_up(parameters, cursor, table, &index, error);
        if (status == YOUDEN_NO) {
            say("%s", error->message);
            all_found = false;
        } else if (status != YOUDEN_OK) {
            return status;
        }
        if (json) {
            json_t *found = status == YOUDEN_OK ? json_integer((json_int_t)index) : json_null();
            PASS(json_list_add(&list, json_pack("{so}", "index", found), error));
        } else if (status == YOUDEN_OK) {
            printf("%" PRIu64 "\n", index);
        } else {
            puts("not found");
        }
        PASS(output_check(error));
    }
    if (status != YOUDEN_END) {
        return status;
    }
    if (json) {
        json_list_end(&list);
    }
    return all_found ? YOUDEN_OK : ANSWER_NO(error);
}

static youden_status find_in_job(const command_call *call, youden_job *job, youden_error *error) {
    text_reader *reader = NULL;
    PASS(input_open(call, call->operands[1], TEXT_RECTANGLES, &reader, error));
    youden_cursor *cursor = NULL;
    youden_status status = youden_cursor_open(job, 0, NULL, &cursor, error);
    if (status == YOUDEN_OK) {
        remark_on_count_job(job);
        status = find_each(youden_job_parameters(job), cursor, reader, option_given(call, "json"),
                           error);
        youden_cursor_close(cursor);
    }
    text_reader_close(reader);
    return status;
}

static youden_status find(const command_call *call, youden_error *error) {
    return with_job(call, find_in_job, error);
}

const command find_command = {
    .name = "find",
    .operands = "DIR FILE",
    .summary = "Give the number of each rectangle's class in a job",
    .details = "Any isotopic copy will do. It prints a line for each rectangle in FILE, and\n"
               "exits 1 if one is absent. 'export --from NUMBER --limit 1' shows the class.",
    .example = "youden export youden-11-5 --sample 3 --seed 1 | youden find youden-11-5 -",
    .takes = TAKES_FILE | TAKES_JSON,
    .least_operands = 2,
    .most_operands = 2,
    .run = find,
};
