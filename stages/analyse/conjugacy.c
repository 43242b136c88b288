#include "stages/analyse/conjugacy.h"

#include <stdlib.h>

#include "stages/model/partial_rectangle.h"
#include "storage/failure.h"

enum {
    NO_PARENT = INT32_MAX,
};

void conjugacy_free(conjugacy *self) {
    free(self->nodes);
}

static youden_status find_duality(conjugacy *self, const run_design *of, youden_error *error) {
    const design_edges *edges = &of->edges;
    const design dual = design_dual(&of->blocks);
    design form, dual_form;
    relabelling there, dual_there, back = {0};
    TRY(design_canonical(&of->blocks, &form, &there, NULL, error));
    TRY(design_canonical(&dual, &dual_form, &dual_there, NULL, error));
    self->serial = of->serial;
    self->settled = 0;
    self->self_dual = memcmp(form.column, dual_form.column, edges->n * sizeof *form.column) == 0;
    for (uint32_t i = 0; i < edges->n; i++) {
        back.column[there.column[i]] = back.symbol[there.symbol[i]] = (uint8_t)i;
    }
    for (uint32_t e = 0; e < edges->count && self->self_dual; e++) {
        self->duality[e] = edges->joining[back.column[dual_there.column[edges->symbol[e]]]]
                                         [back.symbol[dual_there.symbol[edges->column[e]]]];
    }
    return YOUDEN_OK;
}

// A row after the fixed duality, ready for one automorphism after another.
typedef struct dual_row {
    uint8_t column[MAX_N];
    uint8_t symbol[MAX_N];
} dual_row;

static void dualise(const conjugacy *self, const design_edges *edges, edge_set row, dual_row *to) {
    for (uint32_t i = 0; i < edges->n; i++, row &= row - 1) {
        const uint32_t edge = self->duality[edges_first(row)];
        to->column[i] = edges->column[edge];
        to->symbol[i] = edges->symbol[edge];
    }
}

static edge_set image_of(const dual_row *row, const design_edges *edges, const relabelling *by) {
    uint64_t low = 0, high = 0;
    for (uint32_t i = 0; i < edges->n; i++) {
        const uint32_t edge =
            edges->joining[by->column[row->column[i]]][by->symbol[row->symbol[i]]];
        const uint64_t bit = UINT64_C(1) << edge % 64;
        const uint64_t upper = -(uint64_t)(edge / 64);
        low |= bit & ~upper;
        high |= bit & upper;
    }
    return (edge_set)high << 64 | low;
}

static inline bool may_coexist(edge_set a, edge_set b) {
    return (a & b) == 0 || a == b;
}

static youden_status add_node(conjugacy *self, uint32_t depth, duality_node node,
                              youden_error *error) {
    if (self->end[depth] == self->capacity) {
        const size_t capacity = 2 * self->capacity + 256;
        duality_node *grown = realloc(self->nodes, capacity * sizeof *grown);
        if (grown == NULL) {
            return OUT_OF_MEMORY(error);
        }
        self->nodes = grown;
        self->capacity = capacity;
    }
    self->nodes[self->end[depth]++] = node;
    return YOUDEN_OK;
}

// Keeps the dualities that suit one more leading row.
static youden_status settle_row(conjugacy *self, const run_design *of, const edge_set *leading,
                                youden_error *error) {
    const uint32_t known = self->settled;
    const edge_set row = leading[known];
    const uint32_t from = known == 0 ? 0 : self->end[known - 1];
    const uint32_t to = known == 0 ? of->order : self->end[known];
    dual_row dual;
    bool dualised = false;
    self->end[known + 1] = self->end[known];
    for (uint32_t i = from; i < to; i++) {
        uint32_t at = known == 0 ? NO_PARENT : i;
        while (at != NO_PARENT && may_coexist(self->nodes[at].image, row)) {
            at = self->nodes[at].parent;
        }
        if (at != NO_PARENT) {
            continue;
        }
        if (!dualised) {
            dualise(self, &of->edges, row, &dual);
            dualised = true;
        }
        duality_node node = {.parent = known == 0 ? NO_PARENT : i,
                             .element = known == 0 ? i : self->nodes[i].element};
        node.image = image_of(&dual, &of->edges, &of->elements[node.element]);
        bool suits = true;
        for (uint32_t r = 0; r <= known; r++) {
            suits &= may_coexist(node.image, leading[r]);
        }
        if (suits) {
            TRY(add_node(self, known + 1, node, error));
        }
    }
    self->settled++;
    return YOUDEN_OK;
}

static bool holds(const edge_set *rows, uint32_t count, edge_set row) {
    bool found = false;
    for (uint32_t r = 0; r < count; r++) {
        found |= rows[r] == row;
    }
    return found;
}

// The last row is what the others leave, and so is its image.
static bool permutes_rows(const conjugacy *self, const run_design *of, const class_run *run,
                          uint32_t place, uint32_t element) {
    const uint32_t k = of->edges.k;
    edge_set rows[MAX_ROWS] = {0};
    run_rows(run, k, place, rows);
    for (uint32_t r = k - 1; r-- > 0;) {
        dual_row dual;
        dualise(self, &of->edges, rows[r], &dual);
        if (!holds(rows, k, image_of(&dual, &of->edges, &of->elements[element]))) {
            return false;
        }
    }
    return true;
}

// `node` is NO_PARENT where there are no leading rows.
static void try_duality(const conjugacy *self, const run_design *of, const class_run *run,
                        uint32_t node, uint32_t element, bool *found) {
    edge_set wanted = 0; // an image that only a tail can supply
    for (; node != NO_PARENT && wanted == 0; node = self->nodes[node].parent) {
        wanted =
            holds(run->leading, run->depth, self->nodes[node].image) ? 0 : self->nodes[node].image;
    }
    for (uint32_t i = 0; i < run->count; i++) {
        if ((wanted == 0 || holds(run->tails + (size_t)TAIL_ROWS * i, TAIL_ROWS, wanted)) &&
            !found[i]) {
            found[i] = permutes_rows(self, of, run, i, element);
        }
    }
}

static youden_status compare_forms(const design_edges *edges, const class_run *run, uint32_t place,
                                   bool *equal, youden_error *error) {
    partial_rectangle own = {.n = edges->n, .k = edges->k, .columns = edges->n};
    partial_rectangle conjugate = own;
    edge_set rows[MAX_ROWS];
    run_rows(run, edges->k, place, rows);
    for (uint32_t r = 0; r < edges->k; r++) {
        for (edge_set rest = rows[r]; rest != 0; rest &= rest - 1) {
            const uint32_t edge = edges_first(rest);
            own.cell[edges->column[edge] * edges->k + r] = edges->symbol[edge];
            conjugate.cell[edges->symbol[edge] * edges->k + r] = edges->column[edge];
        }
    }
    TRY(partial_rectangle_canonical(&own, &own, NULL, error));
    TRY(partial_rectangle_canonical(&conjugate, &conjugate, NULL, error));
    *equal = memcmp(own.cell, conjugate.cell, edges->count) == 0;
    return YOUDEN_OK;
}

youden_status conjugacy_test(conjugacy *self, run_design *of, const class_run *run,
                             uint16_t places[MAX_RUN], uint32_t *count, youden_error *error) {
    *count = 0;
    if (self->serial != of->serial) {
        TRY(find_duality(self, of, error));
    }
    if (!self->self_dual) {
        return YOUDEN_OK;
    }
    uint32_t from = 0, to = 0;
    if (of->order != 0) {
        TRY(run_design_list(of, error));
        self->settled = run->kept < self->settled ? run->kept : self->settled;
        while (self->settled < run->depth) {
            TRY(settle_row(self, of, run->leading, error));
        }
        from = run->depth == 0 ? 0 : self->end[run->depth - 1];
        to = run->depth == 0 ? of->order : self->end[run->depth];
        if (from == to) {
            return YOUDEN_OK;
        }
    }
    bool found[MAX_RUN] = {false};
    for (uint32_t i = from; i < to; i++) {
        try_duality(self, of, run, run->depth == 0 ? NO_PARENT : i,
                    run->depth == 0 ? i : self->nodes[i].element, found);
    }
    for (uint32_t i = 0; i < run->count; i++) {
        if (of->order == 0) {
            TRY(compare_forms(&of->edges, run, i, &found[i], error));
        }
        if (found[i]) {
            places[(*count)++] = (uint16_t)i;
        }
    }
    return YOUDEN_OK;
}
