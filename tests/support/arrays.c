#include "tests/support/arrays.h"

#include "stages/model/array.h"
#include "stages/model/wide_design.h"
#include "tests/support/unit.h"

json_t *paper_figures(const char *list) {
    json_t *file = json_load_file(TEST_DATA "/figures.json", 0, NULL);
    json_t *figures = json_incref(json_object_get(file, list));
    json_decref(file);
    require(json_array_size(figures) > 0);
    return figures;
}

void array_of_figure(const json_t *figure, youden_array *array) {
    const json_t *rows = json_object_get(figure, "rows");
    array->rows = (uint32_t)json_array_size(rows);
    array->columns = (uint32_t)json_array_size(json_array_get(rows, 0));
    for (size_t i = 0; i < array_cells(array); i++) {
        const json_t *row = json_array_get(rows, i / array->columns);
        array->cells[i] = (uint8_t)json_integer_value(json_array_get(row, i % array->columns));
    }
}

void paper_figure(const char *list, const char *label, youden_array *array) {
    json_t *figures = paper_figures(list);
    array->rows = 0;
    for (size_t i = 0; i < json_array_size(figures); i++) {
        const json_t *figure = json_array_get(figures, i);
        if (strcmp(json_string_value(json_object_get(figure, "figure")), label) == 0) {
            array_of_figure(figure, array);
        }
    }
    json_decref(figures);
    require(array->rows > 0);
}

void random_isotope(const youden_array *array, random_source *random, youden_array *isotope) {
    uint32_t largest = 0;
    for (size_t i = 0; i < array_cells(array); i++) {
        largest = array->cells[i] > largest ? array->cells[i] : largest;
    }
    uint8_t row[MAX_ORDER] = {0};
    uint8_t column[MAX_ORDER] = {0};
    uint8_t symbol[MAX_ORDER] = {0};
    random_permutation(random, row, array->rows);
    random_permutation(random, column, array->columns);
    random_permutation(random, symbol, largest + 1);
    isotope->rows = array->rows;
    isotope->columns = array->columns;
    for (uint32_t r = 0; r < array->rows; r++) {
        for (uint32_t c = 0; c < array->columns; c++) {
            isotope->cells[row[r] * array->columns + column[c]] = symbol[array_at(array, r, c)];
        }
    }
}

void random_rectangle(uint32_t n, uint32_t k, random_source *random, youden_rectangle *rectangle) {
    wide_design complete;
    wide_design_start(&complete, n, 0);
    wide_design_complement(&complete);
    wide_design_order(&complete, random, rectangle);
    rectangle->rows = k;
}

void group_table(uint32_t n, uint32_t k, uint32_t base, youden_rectangle *table) {
    table->rows = k;
    table->columns = n;
    for (uint32_t cell = 0; cell < k * n; cell++) {
        uint32_t sum = 0;
        for (uint32_t place = 1; place < n; place *= base) {
            sum += (cell / n / place + cell % n / place) % base * place;
        }
        table->cells[cell] = (uint8_t)sum;
    }
}
