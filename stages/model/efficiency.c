// The A, D and E efficiency factors of a design, by LAPACK.
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

#include "stages/model/wide_design.h"
#include "storage/failure.h"

// The eigenvalues of I - N'N/k^2, ascending. As N is square, NN' has the same ones.
static youden_status eigenvalues(const wide_design *of, double *values, youden_error *error) {
    const size_t n = of->n;
    double *matrix = malloc(n * n * sizeof *matrix);
    if (matrix == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t a = 0; a < n; a++) {
        for (size_t b = a; b < n; b++) {
            const double shared = wide_shared(&of->column[a], &of->column[b]);
            matrix[a * n + b] = matrix[b * n + a] = (a == b) - shared / (of->k * of->k);
        }
    }
    const lapack_int order = (lapack_int)n;
    const lapack_int info = LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'U', order, matrix, order, values);
    free(matrix);
    if (info == LAPACK_WORK_MEMORY_ERROR) {
        return OUT_OF_MEMORY(error);
    }
    if (info != 0) {
        return FAIL(error, YOUDEN_FAILED, "LAPACK found no eigenvalues (error %d)", (int)info);
    }
    return YOUDEN_OK;
}

static youden_status efficiency_of(const wide_design *of, youden_efficiency *efficiency,
                                   youden_error *error) {
    if (of->n == 1 || !wide_design_connected(of)) {
        const double all = of->n == 1;
        *efficiency = (youden_efficiency){.a = all, .d = all, .e = all};
        return YOUDEN_OK;
    }
    double factors[MAX_ORDER];
    TRY(eigenvalues(of, factors, error));
    // In a connected design only the all-ones vector has the eigenvalue 0, which comes first.
    double reciprocals = 0;
    double logarithms = 0;
    for (uint32_t i = 1; i < of->n; i++) {
        reciprocals += 1 / factors[i];
        logarithms += log(factors[i]);
    }
    const double count = of->n - 1;
    *efficiency = (youden_efficiency){
        .a = count / reciprocals, .d = exp(logarithms / count), .e = factors[1]};
    return YOUDEN_OK;
}

youden_status youden_rectangle_efficiency(const youden_rectangle *rectangle,
                                          youden_efficiency *efficiency, youden_error *error) {
    TRY(youden_rectangle_validate(rectangle, error));
    wide_design columns;
    wide_design_of_rectangle(rectangle, &columns);
    return efficiency_of(&columns, efficiency, error);
}

youden_status youden_design_efficiency(uint32_t n, const uint32_t *blocks,
                                       youden_efficiency *efficiency, youden_error *error) {
    if (n < 1 || n > MAX_N) {
        return FAIL(error, YOUDEN_INVALID, "a design in bit masks has 1 to %d columns, not %u",
                    MAX_N, n);
    }
    wide_design columns;
    wide_design_start(&columns, n, set_size(blocks[0]));
    uint32_t replication[MAX_N] = {0};
    for (uint32_t c = 0; c < n; c++) {
        columns.column[c].word[0] = blocks[c];
        for (uint32_t s = 0; s < n; s++) {
            replication[s] += set_has(blocks[c], s);
        }
    }
    for (uint32_t i = 0; i < n; i++) {
        if (columns.k == 0 || set_size(blocks[i]) != columns.k || replication[i] != columns.k) {
            return FAIL(error, YOUDEN_INVALID,
                        "the design is empty or not regular: see column %u and symbol %u", i, i);
        }
    }
    return efficiency_of(&columns, efficiency, error);
}
