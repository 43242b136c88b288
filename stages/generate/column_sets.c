#include "stages/generate/column_sets.h"

#include <stdlib.h>

#include "stages/model/embedding.h"
#include "stages/model/family.h"
#include "stages/model/random.h"
#include "stages/model/set.h"
#include "storage/failure.h"

enum {
    MAX_SETS = 54264,       // 21 choose 6, the most for n * k <= MAX_EDGES
    SEARCH_STEPS = 1 << 16, // sets looked at before a search for a design gives up
    SLOTS = 1 << 13,
    MEMORY_WORDS = 1 << 17,
};

// What was found for a canonical partial design. Its columns, and then the sets, start at `start`.
typedef struct slot {
    uint32_t start;
    uint32_t count;
    uint8_t columns;
    uint8_t pivot;
    bool filled;
} slot;

struct column_sets {
    const youden_parameters *parameters;
    share_range shared;
    design given;
    uint32_t steps;
    uint32_t words_used;
    uint32_t admissible[MAX_SETS];
    uint32_t answer[MAX_SETS];
    slot slot[SLOTS];
    uint32_t memory[MEMORY_WORDS];
};

// How many more columns each symbol needs.
typedef struct demand {
    uint32_t columns;
    uint8_t symbol[MAX_N];
} demand;

size_t column_sets_size(void) {
    return sizeof(column_sets);
}

column_sets *column_sets_new(const youden_parameters *parameters) {
    column_sets *self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->parameters = parameters;
        self->shared = family_range(parameters->n, parameters->k, parameters->family);
        self->given = (design){.n = parameters->n, .k = parameters->k};
        memcpy(self->given.column, parameters->blocks, sizeof self->given.column);
    }
    return self;
}

static demand demand_after(demand before, uint32_t set) {
    before.columns--;
    for (; set != 0; set &= set - 1) {
        before.symbol[set_first(set)]--;
    }
    return before;
}

static uint32_t needing_at_least(const demand *of, uint32_t columns) {
    uint32_t symbols = 0;
    for (uint32_t s = 0; s < MAX_N; s++) {
        symbols |= (uint32_t)(of->symbol[s] >= columns) << s;
    }
    return symbols;
}

// Appends the sets that are `chosen` and `left` more symbols of `open`, and meet every column well.
static uint32_t list_admissible(column_sets *self, const partial_design *of, uint32_t chosen,
                                uint32_t left, uint32_t open, uint32_t count) {
    for (uint32_t c = 0; c < of->columns; c++) {
        const uint32_t shared = set_size(of->column[c] & chosen);
        if (shared + left < self->shared.least) {
            return count;
        }
        open &= shared == self->shared.most ? ~of->column[c] : UINT32_MAX;
    }
    if (left == 0) {
        self->admissible[count] = chosen;
        return count + 1;
    }
    for (; set_size(open) >= left; open &= open - 1) {
        count =
            list_admissible(self, of, chosen | (open & -open), left - 1, open & (open - 1), count);
    }
    return count;
}

// The one of `symbols` that is in the fewest sets.
static uint32_t rarest(const uint32_t *sets, uint32_t count, uint32_t symbols) {
    uint32_t uses[MAX_N] = {0};
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t rest = sets[i]; rest != 0; rest &= rest - 1) {
            uses[set_first(rest)]++;
        }
    }
    uint32_t best = set_first(symbols);
    for (; symbols != 0; symbols &= symbols - 1) {
        best = uses[set_first(symbols)] < uses[best] ? set_first(symbols) : best;
    }
    return best;
}

static uint32_t first_holding(const uint32_t *sets, uint32_t count, uint32_t symbols) {
    uint32_t at = 0;
    while (at < count && (symbols & ~sets[at]) != 0) {
        at++;
    }
    return at;
}

static void swap_sets(uint32_t *a, uint32_t *b) {
    const uint32_t held = *a;
    *a = *b;
    *b = held;
}

// False only if no design has `added` and takes its other columns from the first `count` admissible
// sets. It reorders those.
static bool may_finish(column_sets *self, demand before, uint32_t added, uint32_t count) {
    const demand after = demand_after(before, added);
    self->steps += count;
    if (after.columns == 0 || self->steps > SEARCH_STEPS) {
        return true;
    }
    const uint32_t needed = needing_at_least(&after, 1);
    const uint32_t forced = needing_at_least(&after, after.columns);
    uint32_t *sets = self->admissible;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        if ((sets[i] & ~needed) == 0 && (forced & ~sets[i]) == 0 &&
            share_allowed(self->shared, set_size(sets[i] & added))) {
            swap_sets(&sets[i], &sets[kept++]);
        }
    }
    const uint32_t pivot = set_of(rarest(sets, kept, needed));
    for (uint32_t at; (at = first_holding(sets, kept, pivot)) < kept;) {
        const uint32_t next = sets[at];
        if (may_finish(self, after, next, kept)) {
            return true;
        }
        // A set that has failed is out, wherever the search below has left it.
        at = first_holding(sets, kept, next);
        swap_sets(&sets[at], &sets[--kept]);
    }
    return false;
}

static bool worth_adding(column_sets *self, const partial_design *of, demand needs, uint32_t set,
                         uint32_t admissible) {
    const youden_parameters *parameters = self->parameters;
    if (parameters->one_design) {
        partial_design with = *of;
        with.column[with.columns++] = set;
        return partial_design_embeds(&with, &self->given);
    }
    if (parameters->exhaustive) {
        return true;
    }
    if ((needing_at_least(&needs, needs.columns) & ~set) != 0) {
        return false;
    }
    // With no rule on intersections, any demand that the columns left can meet is met by some.
    self->steps = 0;
    return parameters->family == YOUDEN_FAMILY_LATIN || may_finish(self, needs, set, admissible);
}

static uint32_t used_symbols(const partial_design *of) {
    uint32_t used = 0;
    for (uint32_t c = 0; c < of->columns; c++) {
        used |= of->column[c];
    }
    return used;
}

// Fills `answer`.
static youden_status work_out(column_sets *self, const partial_design *of, watcher *watch,
                              slot *out, youden_error *error) {
    demand needs = {.columns = of->n};
    memset(needs.symbol, (int)self->parameters->k, of->n);
    for (uint32_t c = 0; c < of->columns; c++) {
        needs = demand_after(needs, of->column[c]);
    }
    const uint32_t needed = needing_at_least(&needs, 1);
    const uint32_t admissible = list_admissible(self, of, 0, self->parameters->k, needed, 0);
    const uint32_t used = used_symbols(of);
    uint32_t candidates = 0;
    for (uint32_t i = 0; i < admissible; i++) {
        const uint32_t all = self->admissible[i] | used;
        if ((all & (all + 1)) == 0) {
            self->answer[candidates++] = self->admissible[i];
        }
    }
    slot found = {.columns = (uint8_t)of->columns, .pivot = MAX_N, .filled = true};
    for (uint32_t i = 0; i < candidates; i++) {
        TRY(watch->poll(watch, error));
        if (worth_adding(self, of, needs, self->answer[i], admissible)) {
            self->answer[found.count++] = self->answer[i];
        }
    }
    if ((needed & used) != 0) {
        found.pivot = (uint8_t)rarest(self->answer, found.count, needed & used);
    }
    *out = found;
    return YOUDEN_OK;
}

static youden_status look_up(column_sets *self, const partial_design *form, watcher *watch,
                             const slot **out, youden_error *error) {
    const size_t key_size = form->columns * sizeof *form->column;
    uint64_t hash = 0;
    for (uint32_t c = 0; c < form->columns; c++) {
        hash = scramble(hash + form->column[c]);
    }
    slot *known = &self->slot[hash % SLOTS];
    *out = known;
    if (known->filled && known->columns == form->columns &&
        memcmp(&self->memory[known->start], form->column, key_size) == 0) {
        return YOUDEN_OK;
    }
    slot found;
    TRY(work_out(self, form, watch, &found, error));
    if (self->words_used + form->columns + found.count > MEMORY_WORDS) {
        memset(self->slot, 0, sizeof self->slot);
        self->words_used = 0;
    }
    *known = found;
    known->start = self->words_used;
    self->words_used += form->columns + found.count;
    memcpy(&self->memory[known->start], form->column, key_size);
    memcpy(&self->memory[known->start + form->columns], self->answer,
           found.count * sizeof *self->answer);
    return YOUDEN_OK;
}

youden_status column_sets_list(column_sets *self, const partial_design *of, watcher *watch,
                               set_list *out, youden_error *error) {
    partial_design form;
    relabelling map;
    TRY(partial_design_canonical(of, &form, &map, NULL, error));
    const slot *known;
    TRY(look_up(self, &form, watch, &known, error));
    // The canonical form too has its used symbols first, and keeps the others in order.
    uint8_t back[MAX_N + 1] = {[MAX_N] = MAX_N};
    for (uint32_t s = 0; s < of->n; s++) {
        back[map.symbol[s]] = (uint8_t)s;
    }
    for (uint32_t i = 0; i < known->count; i++) {
        self->answer[i] = set_image(self->memory[known->start + form.columns + i], back);
    }
    *out = (set_list){.set = self->answer, .count = known->count, .pivot = back[known->pivot]};
    return YOUDEN_OK;
}
