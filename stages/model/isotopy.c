// Canonical forms and autotopism groups of arrays. nauty does the search, and its dispatch vector
// lets it work on the array's points, where it would otherwise take a graph.
#include <gmp.h>
#include <nauty.h>
#include <stdlib.h>
#include <string.h>

#include "stages/model/nauty_thread.h"
#include "stages/model/refinement.h"
#include "storage/failure.h"

enum {
    CODE_LIMIT = 077777, // nauty keeps the codes of refinements below this
    KEPT_AUTOTOPISMS = 100,
    WORKSPACE_WORDS = 2 * KEPT_AUTOTOPISMS * (MAX_POINTS / WORDSIZE),
};

// What nauty hands to the callbacks as its graph, and as its canonical graph.
typedef struct isotopy_search {
    array_points points;
    int best[MAX_POINTS]; // the best order of the points so far
} isotopy_search;

// The one callback that gets no argument of ours multiplies this.
static _Thread_local mpz_ptr current_order;

static const array_points *points_of(const graph *handle) {
    return &((const isotopy_search *)handle)->points;
}

static uint32_t symbol_point(const array_points *points, int row, int column) {
    return points->triples[(uint32_t)row * points->columns + (uint32_t)column - points->rows]
        .symbol;
}

// NOLINTBEGIN(readability-non-const-parameter): nauty sets the signatures

static boolean is_autotopism(graph *handle, int *image, boolean digraph, int m, int n) {
    (void)digraph, (void)m, (void)n;
    const array_points *points = points_of(handle);
    for (uint32_t cell = 0; cell < points->rows * points->columns; cell++) {
        const array_triple at = points->triples[cell];
        if (symbol_point(points, image[at.row], image[at.column]) != (uint32_t)image[at.symbol]) {
            return FALSE;
        }
    }
    return TRUE;
}

static int compare_with_best(graph *handle, graph *best_handle, int *order, int *same, int m,
                             int n) {
    (void)m;
    const array_points *points = points_of(handle);
    const int *best = ((const isotopy_search *)best_handle)->best;
    int place[MAX_POINTS];
    int best_place[MAX_POINTS];
    for (int i = 0; i < n; i++) {
        place[order[i]] = i;
        best_place[best[i]] = i;
    }
    *same = 0;
    for (uint32_t r = 0; r < points->rows; r++) {
        for (uint32_t c = points->rows; c < points->rows + points->columns; c++) {
            const int ours = place[symbol_point(points, order[r], order[c])];
            const int theirs = best_place[symbol_point(points, best[r], best[c])];
            if (ours != theirs) {
                return ours < theirs ? -1 : 1;
            }
        }
    }
    return 0;
}

static void keep_as_best(graph *handle, graph *best_handle, int *order, int same, int m, int n) {
    (void)handle, (void)same, (void)m;
    memcpy(((isotopy_search *)best_handle)->best, order, (size_t)n * sizeof *order);
}

static void refine_points(graph *handle, int *lab, int *ptn, int level, int *parts, int *work,
                          set *active, int *code, int m, int n) {
    (void)work, (void)n;
    *code = 0;
    if (level > 1) { // the root comes refined
        point_partition partition = {.point = lab, .end = ptn, .level = level, .parts = *parts};
        const uint32_t fixed = (uint32_t)nextelement(active, m, -1);
        *code = (int)(refine_after(points_of(handle), &partition, fixed) % CODE_LIMIT);
        *parts = partition.parts;
    }
}

// nauty's short cut is a theorem on graphs.
static boolean never_cheap(int *ptn, int level, boolean digraph, int n) {
    (void)ptn, (void)level, (void)digraph, (void)n;
    return FALSE;
}

static int target_part(graph *handle, int *lab, int *ptn, int level, int smart_levels,
                       boolean digraph, int hint, int m, int n) {
    (void)smart_levels, (void)digraph, (void)hint, (void)m, (void)n;
    const point_partition partition = {.point = lab, .end = ptn, .level = level};
    return (int)refine_target(points_of(handle), &partition);
}

static void multiply_order(int *lab, int *ptn, int level, int *orbits, statsblk *stats, int point,
                           int index, int part_size, int parts, int children, int n) {
    (void)lab, (void)ptn, (void)level, (void)orbits, (void)stats, (void)point;
    (void)part_size, (void)parts, (void)children, (void)n;
    mpz_mul_si(current_order, current_order, index);
}

// NOLINTEND(readability-non-const-parameter)

static youden_status run_nauty(isotopy_search *search, point_partition *partition, int *orbits,
                               char order[YOUDEN_ORDER_TEXT], youden_error *error) {
    dispatchvec dispatch = {
        .isautom = is_autotopism,
        .testcanlab = compare_with_best,
        .updatecan = keep_as_best,
        .refine = refine_points,
        .refine1 = refine_points,
        .cheapautom = never_cheap,
        .targetcell = target_part,
        .check = nauty_check,
    };
    DEFAULTOPTIONS_GRAPH(options);
    options.getcanon = TRUE;
    options.defaultptn = FALSE;
    options.userlevelproc = multiply_order;
    options.dispatch = &dispatch;

    mpz_t product;
    mpz_init_set_ui(product, 1);
    current_order = product;
    const int n = (int)search->points.count;
    statsblk stats;
    setword workspace[WORKSPACE_WORDS];
    nauty_thread_enter();
    nauty((graph *)search, partition->point, partition->end, NULL, orbits, &options, &stats,
          workspace, WORKSPACE_WORDS, SETWORDSNEEDED(n), n, (graph *)search);
    current_order = NULL;
    mpz_get_str(order, 10, product);
    mpz_clear(product);
    if (stats.errstatus != 0) {
        return FAIL(error, YOUDEN_FAILED, "nauty gave error %d on a %u x %u array", stats.errstatus,
                    search->points.rows, search->points.columns);
    }
    return YOUDEN_OK;
}

// Gives the symbol its number on first sight. `number` holds 0 for a symbol not yet seen.
static uint8_t renumber(uint16_t *number, uint16_t *seen, uint32_t symbol) {
    if (number[symbol] == 0) {
        number[symbol] = ++*seen;
    }
    return (uint8_t)(number[symbol] - 1);
}

// Numbers the symbols down the first column and then along the rows, and sorts the columns by their
// first row. The result depends only on the array that `order` makes, so it is canonical too.
static void write_normalized(const array_points *points, const int *order, youden_array *array) {
    uint16_t number[MAX_POINTS];
    memset(number, 0, points->count * sizeof *number);
    uint16_t seen = 0;
    for (uint32_t r = 0; r < points->rows; r++) {
        renumber(number, &seen, symbol_point(points, order[r], order[points->rows]));
    }
    int sorted[MAX_ORDER];
    for (uint32_t c = 0; c < points->columns; c++) {
        const int column = order[points->rows + c];
        const uint8_t top = renumber(number, &seen, symbol_point(points, order[0], column));
        uint32_t at = c;
        for (; at > 0 && number[symbol_point(points, order[0], sorted[at - 1])] > top + 1; at--) {
            sorted[at] = sorted[at - 1];
        }
        sorted[at] = column;
    }
    array->rows = points->rows;
    array->columns = points->columns;
    for (uint32_t r = 0; r < points->rows; r++) {
        for (uint32_t c = 0; c < points->columns; c++) {
            array->cells[r * points->columns + c] =
                renumber(number, &seen, symbol_point(points, order[r], sorted[c]));
        }
    }
}

static void note_column_orbits(const array_points *points, const int *orbits,
                               youden_symmetry *symmetry) {
    symmetry->column_orbits = 0;
    for (uint32_t c = 0; c < points->columns; c++) {
        symmetry->column_orbit[c] = (uint8_t)((uint32_t)orbits[points->rows + c] - points->rows);
        symmetry->column_orbits += symmetry->column_orbit[c] == c;
    }
}

youden_status youden_array_canonical(const youden_array *array, youden_array *canonical,
                                     youden_symmetry *symmetry, youden_error *error) {
    youden_symmetry unwanted;
    symmetry = symmetry != NULL ? symmetry : &unwanted;
    isotopy_search search;
    TRY(array_points_make(array, &search.points, error));
    int order[MAX_POINTS];
    int ends[MAX_POINTS];
    int orbits[MAX_POINTS];
    point_partition partition = {.point = order, .end = ends};
    refine_first(&search.points, &partition);

    youden_status status = YOUDEN_OK;
    if ((uint32_t)partition.parts < search.points.count) {
        status = run_nauty(&search, &partition, orbits, symmetry->autotopism_order, error);
    } else {
        memcpy(symmetry->autotopism_order, "1", sizeof "1");
        for (int point = 0; point < partition.parts; point++) {
            orbits[point] = point;
        }
    }
    if (status == YOUDEN_OK) {
        note_column_orbits(&search.points, orbits, symmetry);
    }
    if (status == YOUDEN_OK && canonical != NULL) {
        write_normalized(&search.points, order, canonical);
    }
    array_points_free(&search.points);
    return status;
}

static youden_status least_with_transpose(const youden_array *array, youden_array *transpose,
                                          youden_array *canonical, youden_error *error) {
    const uint32_t rows = array->rows;
    const uint32_t columns = array->columns;
    transpose->rows = columns;
    transpose->columns = rows;
    for (uint32_t r = 0; r < rows; r++) {
        for (uint32_t c = 0; c < columns; c++) {
            transpose->cells[c * rows + r] = array_at(array, r, c);
        }
    }
    TRY(youden_array_canonical(rows <= columns ? array : transpose, canonical, NULL, error));
    if (rows == columns) {
        TRY(youden_array_canonical(transpose, transpose, NULL, error));
        if (memcmp(transpose->cells, canonical->cells, array_cells(canonical)) < 0) {
            youden_array_copy(transpose, canonical);
        }
    }
    return YOUDEN_OK;
}

youden_status youden_array_canonical_up_to_transpose(const youden_array *array,
                                                     youden_array *canonical, youden_error *error) {
    TRY(array_require_size(array, error));
    youden_array *transpose = array_new();
    if (transpose == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const youden_status status = least_with_transpose(array, transpose, canonical, error);
    free(transpose);
    return status;
}
