#include "stages/generate/column_search.h"

#include <stdlib.h>

#include "stages/model/family.h"
#include "stages/model/set.h"
#include "storage/failure.h"

enum {
    MAX_OPTIONS = 1 << 13, // a parent with more admissible columns has its children kept unseen
    SEARCH_STEPS = 1 << 13,
    POLL_INTERVAL = 1 << 14,
};

// A set of (row, symbol) pairs. The pair (r, s) is bit s * k + r.
typedef uint128 pair_set;

// An admissible ordered column.
typedef struct option {
    pair_set pairs;
    uint32_t symbols;
} option;

struct column_search {
    const youden_parameters *parameters;
    share_range shared;
    column_sets *sets;
    child_visitor *visitor;
    youden_error *error;
    partial_rectangle child;
    pair_set missing;
    uint32_t allowed[MAX_N]; // the symbols that each row of the next column may hold
    uint32_t unused;
    bool emitting; // else the columns are being counted
    bool culling;  // `option` holds every admissible column
    uint32_t columns_seen;
    uint32_t steps;
    uint64_t options;
    uint64_t pivot_uses[MAX_N]; // by row
    uint32_t pivot;
    pair_set covered;
    option option[2 * MAX_OPTIONS];
};

size_t column_search_size(void) {
    return sizeof(column_search) + column_sets_size();
}

column_search *column_search_new(const youden_parameters *parameters) {
    column_search *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    self->parameters = parameters;
    self->shared = family_range(parameters->n, parameters->k, parameters->family);
    self->sets = column_sets_new(parameters);
    if (self->sets == NULL) {
        free(self);
        return NULL;
    }
    return self;
}

void column_search_free(column_search *self) {
    if (self != NULL) {
        free(self->sets);
        free(self);
    }
}

static pair_set pair_of(const column_search *self, uint32_t row, uint32_t symbol) {
    return (pair_set)1 << (symbol * self->child.k + row);
}

// False only if no exact cover of `missing` has `added` and takes its other columns from the
// options `first` to `last`. Those that suit `added` are copied to the room after them.
static bool may_finish(column_search *self, pair_set missing, option added, uint64_t first,
                       uint64_t last) {
    missing &= ~added.pairs;
    self->steps += (uint32_t)(last - first);
    if (missing == 0 || self->steps > SEARCH_STEPS) {
        return true;
    }
    pair_set once = 0;
    pair_set twice = 0;
    pair_set thrice = 0;
    uint64_t end = last;
    for (uint64_t i = first; i < last; i++) {
        const option *other = &self->option[i];
        if ((other->pairs & added.pairs) == 0 &&
            share_allowed(self->shared, set_size(other->symbols & added.symbols))) {
            thrice |= twice & other->pairs;
            twice |= once & other->pairs;
            once |= other->pairs;
            self->option[end++] = *other;
        }
    }
    if (once != missing) {
        return false;
    }
    const pair_set rare = twice != once ? once ^ twice : thrice != once ? once ^ thrice : once;
    for (uint64_t i = last; i < end; i++) {
        if ((self->option[i].pairs & rare & -rare) != 0 &&
            may_finish(self, missing, self->option[i], last, end)) {
            return true;
        }
    }
    return false;
}

static youden_status take_column(column_search *self, option column, const uint8_t *cells) {
    if (++self->columns_seen % POLL_INTERVAL == 0) {
        TRY(self->visitor->watch.poll(&self->visitor->watch, self->error));
    }
    if (self->emitting) {
        self->steps = 0;
        const bool kept =
            !self->culling || may_finish(self, self->missing, column, 0, self->options);
        return kept ? self->visitor->child(self->visitor, &self->child) : YOUDEN_OK;
    }
    if (self->options < MAX_OPTIONS) {
        self->option[self->options] = column;
    }
    self->options++;
    self->covered |= column.pairs;
    for (uint32_t r = 0; r < self->child.k; r++) {
        self->pivot_uses[r] += cells[r] == self->pivot;
    }
    return YOUDEN_OK;
}

// Deals the symbols `left` to the rows from `row` on, in every way. Unused symbols go in order.
static youden_status deal(column_search *self, option column, uint32_t left, uint32_t row) {
    uint8_t *cells = &self->child.cell[(size_t)(self->child.columns - 1) * self->child.k];
    if (left == 0) {
        return take_column(self, column, cells);
    }
    const uint32_t unused = left & self->unused;
    for (uint32_t rest = left & self->allowed[row] & ~(unused & (unused - 1)); rest != 0;
         rest &= rest - 1) {
        const uint32_t symbol = set_first(rest);
        cells[row] = (uint8_t)symbol;
        const option longer = {column.pairs | pair_of(self, row, symbol), column.symbols};
        TRY(deal(self, longer, left ^ set_of(symbol), row + 1));
    }
    return YOUDEN_OK;
}

static youden_status deal_sets(column_search *self, const set_list *sets, uint32_t holding) {
    for (uint32_t i = 0; i < sets->count; i++) {
        if ((holding & ~sets->set[i]) == 0) {
            TRY(deal(self, (option){.symbols = sets->set[i]}, sets->set[i], 0));
        }
    }
    return YOUDEN_OK;
}

static void start(column_search *self, const partial_rectangle *parent, partial_design *sets) {
    const uint32_t all = set_below(parent->n);
    self->child = *parent;
    self->child.columns++;
    self->missing = ~(pair_set)0 >> (MAX_EDGES - parent->n * parent->k);
    self->unused = all;
    *sets = (partial_design){.n = parent->n, .columns = parent->columns};
    for (uint32_t r = 0; r < parent->k; r++) {
        self->allowed[r] = all;
        self->pivot_uses[r] = 0;
        for (uint32_t c = 0; c < parent->columns; c++) {
            const uint32_t symbol = parent->cell[c * parent->k + r];
            sets->column[c] |= set_of(symbol);
            self->allowed[r] ^= set_of(symbol);
            self->missing ^= pair_of(self, r, symbol);
        }
        self->unused &= self->allowed[r];
    }
    self->emitting = false;
    self->culling = false;
    self->options = 0;
    self->covered = 0;
}

// Every completion puts the pivot in each row that lacks it, so one such row will do.
static void fix_pivot(column_search *self) {
    const uint32_t k = self->child.k;
    uint32_t best = k;
    for (uint32_t r = 0; r < k; r++) {
        if (set_has(self->allowed[r], self->pivot) &&
            (best == k || self->pivot_uses[r] < self->pivot_uses[best])) {
            best = r;
        }
    }
    for (uint32_t r = 0; r < k; r++) {
        self->allowed[r] &= r == best ? set_of(self->pivot) : ~set_of(self->pivot);
    }
}

youden_status column_search_children(column_search *self, const partial_rectangle *parent,
                                     child_visitor *visitor, youden_error *error) {
    partial_design columns;
    set_list sets;
    start(self, parent, &columns);
    TRY(column_sets_list(self->sets, &columns, &visitor->watch, &sets, error));
    self->visitor = visitor;
    self->error = error;
    self->pivot = sets.pivot;
    const bool pivoting = !self->parameters->exhaustive && sets.pivot != MAX_N;
    if (pivoting) {
        TRY(deal_sets(self, &sets, 0));
        const uint32_t used_pairs = (parent->n - set_size(self->unused)) * parent->k;
        if ((self->missing & ~self->covered) << (MAX_EDGES - used_pairs) != 0) {
            return YOUDEN_OK;
        }
        self->culling = self->unused == 0 && self->options <= MAX_OPTIONS;
        fix_pivot(self);
    }
    self->emitting = true;
    return deal_sets(self, &sets, pivoting ? set_of(sets.pivot) : 0);
}
