#include "stages/model/array.h"

#include <stdlib.h>
#include <string.h>

#include "storage/failure.h"

youden_array *array_new(void) {
    return malloc(sizeof(youden_array));
}

youden_status array_require_size(const youden_array *array, youden_error *error) {
    if (array->rows < 1 || array->rows > MAX_ORDER || array->columns < 1 ||
        array->columns > MAX_ORDER) {
        return FAIL(error, YOUDEN_INVALID, "the size is %u x %u, but each side must be 1 to %d",
                    array->rows, array->columns, MAX_ORDER);
    }
    return YOUDEN_OK;
}

void youden_array_copy(const youden_array *array, youden_array *copy) {
    memmove(copy, array, offsetof(youden_array, cells) + array_cells(array));
}

bool youden_array_equal(const youden_array *a, const youden_array *b) {
    return a->rows == b->rows && a->columns == b->columns &&
           memcmp(a->cells, b->cells, array_cells(a)) == 0;
}

bool array_lines(const youden_array *array, wide_set *rows, wide_set *columns) {
    memset(rows, 0, array->rows * sizeof *rows);
    memset(columns, 0, array->columns * sizeof *columns);
    bool repeats = false;
    for (uint32_t r = 0; r < array->rows; r++) {
        for (uint32_t c = 0; c < array->columns; c++) {
            const uint8_t symbol = array_at(array, r, c);
            repeats = repeats || wide_has(&rows[r], symbol) || wide_has(&columns[c], symbol);
            wide_add(&rows[r], symbol);
            wide_add(&columns[c], symbol);
        }
    }
    return !repeats;
}

// YOUDEN_NO if the symbol of this cell stands before it in its row or its column.
static youden_status require_first(const youden_array *array, uint32_t row, uint32_t column,
                                   youden_error *error) {
    const uint8_t symbol = array_at(array, row, column);
    for (uint32_t c = 0; c < column; c++) {
        if (array_at(array, row, c) == symbol) {
            return FAIL(error, YOUDEN_NO,
                        "not Latin: symbol %u repeats in row %u, in columns %u and %u", symbol, row,
                        c, column);
        }
    }
    for (uint32_t r = 0; r < row; r++) {
        if (array_at(array, r, column) == symbol) {
            return FAIL(error, YOUDEN_NO,
                        "not Latin: symbol %u repeats in column %u, in rows %u and %u", symbol,
                        column, r, row);
        }
    }
    return YOUDEN_OK;
}

youden_status youden_array_validate(const youden_array *array, youden_error *error) {
    TRY(array_require_size(array, error));
    wide_set rows[MAX_ORDER];
    wide_set columns[MAX_ORDER];
    if (array_lines(array, rows, columns)) {
        return YOUDEN_OK;
    }
    for (uint32_t r = 0; r < array->rows; r++) {
        for (uint32_t c = 0; c < array->columns; c++) {
            TRY(require_first(array, r, c, error));
        }
    }
    return YOUDEN_OK;
}

// Whether every line of `a` shares equally many symbols with every other line of `b`.
static bool share_equally(const wide_set *a, uint32_t a_count, const wide_set *b, uint32_t b_count,
                          uint32_t *shared) {
    *shared = 0;
    bool first = true;
    for (uint32_t i = 0; i < a_count; i++) {
        for (uint32_t j = a == b ? i + 1 : 0; j < b_count; j++) {
            const uint32_t size = wide_shared(&a[i], &b[j]);
            if (!first && size != *shared) {
                *shared = 0;
                return false;
            }
            *shared = size;
            first = false;
        }
    }
    return true;
}

static void count_symbols(const youden_array *array, youden_array_properties *properties) {
    uint32_t occurrences[MAX_ORDER] = {0};
    const size_t cells = array_cells(array);
    for (size_t i = 0; i < cells; i++) {
        properties->symbols += occurrences[array->cells[i]]++ == 0;
    }
    const uint32_t replication = occurrences[array->cells[0]];
    properties->ta2 = true;
    for (size_t i = 0; i < cells && properties->ta2; i++) {
        properties->ta2 = occurrences[array->cells[i]] == replication;
    }
    properties->replication = properties->ta2 ? replication : 0;
}

static youden_array_kind kind_of(const youden_array_properties *has) {
    if (!has->ta1 || !has->ta2) {
        return YOUDEN_ARRAY_NONE;
    }
    if (has->ta3 && has->ta4) {
        return has->ta5 ? YOUDEN_ARRAY_TRIPLE : YOUDEN_ARRAY_DOUBLE;
    }
    if (has->ta5 && (has->ta3 || has->ta4)) {
        return has->ta3 ? YOUDEN_ARRAY_SESQUI : YOUDEN_ARRAY_SESQUI_T;
    }
    return YOUDEN_ARRAY_NONE;
}

youden_status youden_array_check(const youden_array *array, youden_array_properties *properties,
                                 youden_error *error) {
    TRY(array_require_size(array, error));
    const uint32_t r = array->rows;
    const uint32_t c = array->columns;
    wide_set rows[MAX_ORDER];
    wide_set columns[MAX_ORDER];
    *properties = (youden_array_properties){.ta1 = array_lines(array, rows, columns)};
    count_symbols(array, properties);
    properties->ta3 = share_equally(rows, r, rows, r, &properties->lambda_rr);
    properties->ta4 = share_equally(columns, c, columns, c, &properties->lambda_cc);
    properties->ta5 = share_equally(rows, r, columns, c, &properties->lambda_rc);
    properties->kind = r >= 2 && c >= 2 ? kind_of(properties) : YOUDEN_ARRAY_NONE;
    return YOUDEN_OK;
}
