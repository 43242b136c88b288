#include "stages/analyse/count/walk_form.h"

#include "stages/model/edges.h"
#include "stages/model/set.h"

enum {
    UNNUMBERED = 255,
};

// The numbers given so far. A symbol takes the number of the column that has it in the first row.
typedef struct numbering {
    uint8_t of_column[MAX_N];
    uint8_t column_at[MAX_N];
    uint32_t count;
    uint8_t cell[MAX_EDGES];
} numbering;

typedef struct form_search {
    uint32_t n;
    uint32_t k;
    uint8_t symbol[MAX_ROWS][MAX_N]; // by column
    uint8_t column[MAX_ROWS][MAX_N]; // by symbol
    uint32_t cell_mark[MAX_ROWS][MAX_N];
    uint32_t start;
    uint8_t row[MAX_ROWS]; // the order being tried
    uint8_t *best;
    uint128 walks; // that gave `best`
} form_search;

static uint32_t mixed(uint32_t mark) {
    mark = (mark ^ mark >> 15) * 0x2c1b3c6dU;
    return mark ^ mark >> 13;
}

// Marks that every isotopism keeps, from the short cycles that two rows make. Only the columns
// with the least mark start a walk, and the rows go in the order of their marks in that column.
static void mark_cells(form_search *search) {
    const uint32_t n = search->n;
    for (uint32_t a = 0; a < search->k; a++) {
        for (uint32_t b = 0; b < a; b++) {
            uint8_t next[MAX_N];
            for (uint32_t c = 0; c < n; c++) {
                next[c] = search->column[b][search->symbol[a][c]];
            }
            for (uint32_t c = 0; c < n; c++) {
                const uint8_t second = next[next[c]];
                const uint8_t third = next[second];
                const uint32_t mark = (uint32_t)(second == c) | (uint32_t)(third == c) << 4 |
                                      (uint32_t)(next[third] == c) << 8;
                search->cell_mark[a][c] += mark;
                search->cell_mark[b][c] += mark;
            }
        }
    }
    for (uint32_t r = 0; r < search->k; r++) {
        uint32_t row_mark = 0;
        for (uint32_t c = 0; c < n; c++) {
            row_mark += mixed(search->cell_mark[r][c]);
        }
        for (uint32_t c = 0; c < n; c++) {
            search->cell_mark[r][c] = mixed(search->cell_mark[r][c] + row_mark);
        }
    }
}

// Numbers the component of column `start`. Gives up, with a positive result, once its cells are
// above those of `bound`, which may be NULL; the result is negative if they are below.
static int walk(const form_search *search, uint32_t start, const uint8_t *bound,
                numbering *so_far) {
    const uint32_t k = search->k;
    const uint8_t *column_of = search->column[search->row[0]];
    uint32_t count = so_far->count;
    int order = bound == NULL ? -1 : 0;
    so_far->of_column[start] = (uint8_t)count;
    so_far->column_at[count] = (uint8_t)start;
    for (uint32_t at = count++; at < count; at++) {
        const uint32_t c = so_far->column_at[at];
        uint8_t *cell = so_far->cell + (size_t)at * k;
        cell[0] = (uint8_t)at;
        for (uint32_t r = 1; r < k; r++) {
            const uint8_t met = column_of[search->symbol[search->row[r]][c]];
            if (so_far->of_column[met] == UNNUMBERED) {
                so_far->of_column[met] = (uint8_t)count;
                so_far->column_at[count++] = met;
            }
            cell[r] = so_far->of_column[met];
        }
        for (uint32_t r = 1; r < k && order == 0; r++) {
            order = cell[r] - bound[at * k + r];
        }
        if (order > 0) {
            break;
        }
    }
    so_far->count = count;
    return order;
}

// Takes the other components least first. Returns the number of ways to the same result.
static uint128 walk_components(const form_search *search, numbering *so_far) {
    uint128 ways = 1;
    while (so_far->count < search->n) {
        numbering least = *so_far;
        uint32_t starts = 0;
        for (uint32_t c = 0; c < search->n; c++) {
            if (so_far->of_column[c] == UNNUMBERED) {
                numbering tried = *so_far;
                const int order = walk(search, c, starts == 0 ? NULL : least.cell, &tried);
                least = order < 0 ? tried : least;
                starts = order < 0 ? 1 : starts + (order == 0);
            }
        }
        *so_far = least;
        ways *= starts;
    }
    return ways;
}

static void try_order(form_search *search) {
    numbering tried;
    memset(tried.of_column, UNNUMBERED, sizeof tried.of_column);
    tried.count = 0;
    int order = walk(search, search->start, search->walks == 0 ? NULL : search->best, &tried);
    if (order > 0) {
        return;
    }
    const size_t cells = (size_t)search->n * search->k;
    uint128 ways = 1;
    if (tried.count < search->n) {
        ways = walk_components(search, &tried);
        order = order < 0 ? order : memcmp(tried.cell, search->best, cells);
    }
    if (order < 0) {
        memcpy(search->best, tried.cell, cells);
        search->walks = 0;
    }
    search->walks += order <= 0 ? ways : 0;
}

// Whether the first `placed` rows already make the walk's second column worse than the best.
// A symbol of the first column has the number of its row there, and any other the next one free.
static bool second_column_loses(const form_search *search, uint32_t placed) {
    const uint8_t *row = search->row;
    const uint32_t second = search->column[row[0]][search->symbol[row[1]][search->start]];
    for (uint32_t r = 1, fresh = search->k; r < placed; r++) {
        uint32_t number = 0;
        while (number < search->k &&
               search->symbol[row[number]][search->start] != search->symbol[row[r]][second]) {
            number++;
        }
        const uint32_t best = search->best[search->k + r];
        if (number >= placed && number < search->k) {
            return best < placed;
        }
        number = number == search->k ? fresh++ : number;
        if (number != best) {
            return number > best;
        }
    }
    return false;
}

// Tries every order that is sorted by mark; `row` is such an order, and is left as it was.
static void try_orders(form_search *search, uint32_t from) {
    if (from + 1 >= search->k) {
        try_order(search);
        return;
    }
    uint8_t *row = search->row;
    const uint8_t first = row[from];
    const uint32_t mark = search->cell_mark[first][search->start];
    if (from >= 2 && search->walks != 0 &&
        search->cell_mark[row[from + 1]][search->start] == mark &&
        second_column_loses(search, from)) {
        return;
    }
    for (uint32_t r = from; r < search->k && search->cell_mark[row[r]][search->start] == mark;
         r++) {
        row[from] = row[r];
        row[r] = first;
        try_orders(search, from + 1);
        row[r] = row[from];
        row[from] = first;
    }
}

static void try_start(form_search *search, uint32_t start) {
    search->start = start;
    for (uint32_t r = 0; r < search->k; r++) {
        uint32_t place = 0;
        for (uint32_t other = 0; other < search->k; other++) {
            place += (uint64_t)search->cell_mark[other][start] * MAX_ROWS + other <
                     (uint64_t)search->cell_mark[r][start] * MAX_ROWS + r;
        }
        search->row[place] = (uint8_t)r;
    }
    try_orders(search, 0);
}

uint128 walk_form(const partial_rectangle *from, partial_rectangle *to) {
    const uint32_t n = from->n;
    form_search search = {.n = n, .k = from->k, .best = to->cell};
    for (uint32_t c = 0; c < n; c++) {
        for (uint32_t r = 0; r < search.k; r++) {
            search.symbol[r][c] = from->cell[c * search.k + r];
            search.column[r][search.symbol[r][c]] = (uint8_t)c;
        }
    }
    *to = (partial_rectangle){.n = n, .k = search.k, .columns = n};
    mark_cells(&search);
    uint32_t starts = 0;
    uint32_t least = UINT32_MAX;
    for (uint32_t c = 0; c < n; c++) {
        uint32_t mark = 0;
        for (uint32_t r = 0; r < search.k; r++) {
            mark += search.cell_mark[r][c];
        }
        starts = (mark < least ? 0 : starts) | (mark <= least ? set_of(c) : 0);
        least = mark < least ? mark : least;
    }
    for (; starts != 0; starts &= starts - 1) {
        try_start(&search, set_first(starts));
    }
    return search.walks;
}
