#include "stages/model/array_points.h"

#include <stdlib.h>
#include <string.h>

#include "stages/model/random.h"
#include "storage/failure.h"

enum {
    NO_COLUMN = UINT16_MAX,
    PATH_END = MAX_ORDER, // lengths past this one count the steps to the end of a path
};

static uint32_t symbol_number(const array_points *points, uint32_t row, uint32_t column) {
    return points->triples[row * points->columns + column].symbol - points->rows - points->columns;
}

void array_cycle_lengths(const array_points *points, uint32_t from, uint32_t to,
                         uint16_t length[MAX_ORDER]) {
    const uint16_t *next = points->column_of + (size_t)to * points->symbols;
    memset(length, 0, points->columns * sizeof *length);
    for (uint32_t start = 0; start < points->columns; start++) {
        uint8_t walk[MAX_ORDER];
        uint32_t steps = 0;
        uint32_t at = start;
        while (at != NO_COLUMN && length[at] == 0 && (steps == 0 || at != start)) {
            walk[steps++] = (uint8_t)at;
            at = next[symbol_number(points, from, at)];
        }
        const uint32_t beyond = at == NO_COLUMN ? PATH_END : length[at];
        for (uint32_t i = 0; i < steps; i++) {
            length[walk[i]] = (uint16_t)(at == start ? steps : beyond + steps - i);
        }
    }
}

uint64_t array_component_hash(const array_points *points, const int *rows, uint32_t column) {
    // Columns and symbols are numbered as a breadth-first walk meets them.
    uint16_t number[MAX_POINTS];
    uint16_t queue[MAX_POINTS];
    memset(number, 0, points->count * sizeof *number);
    const uint32_t first_symbol = points->rows + points->columns;
    uint16_t met = 0;
    queue[met++] = (uint16_t)(points->rows + column);
    number[queue[0]] = met;
    uint64_t hash = 0;
    for (uint32_t done = 0; done < met; done++) {
        const uint32_t at = queue[done];
        for (uint32_t i = 0; i < points->rows; i++) {
            const uint32_t row = (uint32_t)rows[i];
            uint32_t next = 0;
            if (at < first_symbol) {
                next = first_symbol + symbol_number(points, row, at - points->rows);
            } else {
                next = points->rows + points->column_of[row * points->symbols + at - first_symbol];
            }
            if (next < points->count && number[next] == 0) {
                queue[met++] = (uint16_t)next;
                number[next] = met;
            }
            hash = scramble(hash + 1 + (next < points->count ? number[next] : 0U));
        }
    }
    return hash;
}

// A Latin rectangle looks the same from every point until the cycles between its rows are counted.
static void weigh_cells(array_points *points) {
    for (uint32_t from = 0; from < points->rows; from++) {
        array_triple *row = points->triples + (size_t)from * points->columns;
        for (uint32_t to = 0; to < points->rows; to++) {
            if (to == from) {
                continue;
            }
            uint16_t length[MAX_ORDER];
            array_cycle_lengths(points, from, to, length);
            for (uint32_t c = 0; c < points->columns; c++) {
                row[c].weight = (uint16_t)(row[c].weight + scramble(length[c]));
            }
        }
    }
}

// Numbers the symbols that occur, and notes where the cells of each will start.
static void number_symbols(const youden_array *array, array_points *points,
                           uint8_t number[MAX_ORDER]) {
    uint32_t occurrences[MAX_ORDER] = {0};
    wide_set occurring = {0};
    for (size_t i = 0; i < array_cells(array); i++) {
        occurrences[array->cells[i]]++;
        wide_add(&occurring, array->cells[i]);
    }
    uint8_t symbols[MAX_ORDER];
    points->symbols = wide_members(&occurring, symbols);
    points->symbol_start[0] = 0;
    for (uint32_t s = 0; s < points->symbols; s++) {
        number[symbols[s]] = (uint8_t)s;
        points->symbol_start[s + 1] = points->symbol_start[s] + occurrences[symbols[s]];
    }
}

youden_status array_points_make(const youden_array *array, array_points *points,
                                youden_error *error) {
    TRY(array_require_size(array, error));
    uint8_t number[MAX_ORDER];
    number_symbols(array, points, number);
    const uint32_t rows = points->rows = array->rows;
    const uint32_t columns = points->columns = array->columns;
    points->count = rows + columns + points->symbols;
    wide_set row_sets[MAX_ORDER];
    wide_set column_sets[MAX_ORDER];
    points->latin = array_lines(array, row_sets, column_sets);

    const size_t cells = array_cells(array);
    const size_t places = (size_t)rows * points->symbols;
    points->triples = malloc(cells * sizeof *points->triples);
    points->by_symbol = malloc((cells + places) * sizeof *points->by_symbol);
    if (points->triples == NULL || points->by_symbol == NULL) {
        array_points_free(points);
        return OUT_OF_MEMORY(error);
    }
    points->column_of = points->by_symbol + cells;
    memset(points->column_of, 0xff, places * sizeof *points->column_of);
    uint32_t filled[MAX_ORDER];
    memcpy(filled, points->symbol_start, points->symbols * sizeof *filled);
    for (uint32_t r = 0; r < rows; r++) {
        for (uint32_t c = 0; c < columns; c++) {
            const uint32_t s = number[array_at(array, r, c)];
            points->triples[r * columns + c] = (array_triple){
                .row = (uint16_t)r,
                .column = (uint16_t)(rows + c),
                .symbol = (uint16_t)(rows + columns + s),
            };
            points->by_symbol[filled[s]++] = (uint16_t)(r * columns + c);
            points->column_of[r * points->symbols + s] = (uint16_t)c;
        }
    }
    if (points->latin) {
        weigh_cells(points);
    }
    return YOUDEN_OK;
}

void array_points_free(array_points *points) {
    free(points->triples);
    free(points->by_symbol);
}
