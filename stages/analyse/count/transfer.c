#include "stages/analyse/count/transfer.h"

#include <stdlib.h>

#include "stages/analyse/count/column_ways.h"
#include "stages/analyse/count/states.h"
#include "stages/model/set.h"
#include "storage/failure.h"

enum {
    TABLES = 4,
    FIXED_BYTES = 1 << 20,
    LEAST_PLACES = 4096,
    MOST_PLACES = 1 << 26,
    POLL_BATCHES = 4096,
    SLICE_STATES = 1 << 19, // larger tables leave the processor's cache
};

struct transfer {
    state_batch batch;
    state_table source;
    state_table target;
    state_table spare;
    state_table middle; // the states of the first half, each with the weight of one labelling
    uint32_t batches;
    double growth[MAX_N]; // of the states at each column, when a sweep last passed it
    column_ways ways;
    uint64_t added[MAX_WAYS]; // what each way adds to a state, at the present column
};

// The factorisations in which some symbols have given rows in the first half. Slices bound the
// tables, and are the parts of a long count.
typedef struct slice {
    uint32_t symbols;
    uint8_t rows[MAX_N]; // by symbol
    uint32_t walls;      // as in row_symmetry
    double share;        // of the states in the middle
} slice;

typedef struct counting {
    transfer *tables;
    const sweep *plan;
    watcher *watch;
    youden_error *error;
    search_share share;
    uint64_t slices;     // passed so far
    uint8_t left[MAX_N]; // by symbol, its edges in the first half
    uint128 total;
} counting;

// The step over one column.
typedef struct step {
    const row_symmetry *symmetry;
    uint64_t kept;    // the slots that stay open
    uint64_t flipped; // turns a state of the second half into the one that completes it
    uint64_t odd;
    bool joins;
    uint32_t shift[MAX_SWEEP_K];
    uint32_t mask[MAX_SWEEP_K];
    const uint64_t *allowed[MAX_SWEEP_K][1 << (MAX_SWEEP_K - 1)];
    uint128 joined;
    bool full; // the states outgrew the table
} step;

youden_status transfer_new(uint64_t memory, transfer **out, youden_error *error) {
    transfer *self = aligned_alloc(_Alignof(transfer), sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    memset(self, 0, sizeof *self);
    uint64_t places = memory > FIXED_BYTES ? memory - FIXED_BYTES : 0;
    places /= TABLES * sizeof(weighted_state);
    places = places < LEAST_PLACES ? LEAST_PLACES : places > MOST_PLACES ? MOST_PLACES : places;
    if (!table_open(&self->source, places) || !table_open(&self->target, places) ||
        !table_open(&self->spare, places) || !table_open(&self->middle, places)) {
        transfer_free(self);
        return OUT_OF_MEMORY(error);
    }
    *out = self;
    return YOUDEN_OK;
}

void transfer_free(transfer *self) {
    if (self != NULL) {
        table_close(&self->source);
        table_close(&self->target);
        table_close(&self->spare);
        table_close(&self->middle);
        free(self->ways.avoiding);
        free(self);
    }
}

// The ways are listed in lexicographic order, so the symbol with the fewest free rows goes first
// and rules out whole words of them.
static uint32_t tightest_symbol(uint32_t symbols, const uint8_t *coloured, const uint8_t *barred) {
    uint32_t best = 0;
    uint32_t most = 0;
    for (; symbols != 0; symbols &= symbols - 1) {
        const uint32_t s = set_first(symbols);
        const uint32_t taken = 1 + coloured[s] + set_size(barred[s]);
        best = taken > most ? s : best;
        most = taken > most ? taken : most;
    }
    return best;
}

// `coloured` counts each symbol's edges so far, and is brought up to date. `barred` has the rows
// that the slice leaves to the other half.
static void prepare_step(const counting *count, uint32_t column, uint8_t *coloured,
                         const uint8_t *barred, step *next) {
    transfer *self = count->tables;
    const uint32_t k = self->ways.k;
    const uint32_t stored = set_below(k - 1);
    uint64_t bit[MAX_SWEEP_K][MAX_SWEEP_K] = {{0}};
    next->kept = UINT64_MAX;
    for (uint32_t j = 0; j < k; j++) {
        const uint32_t s = tightest_symbol(column, coloured, barred);
        column ^= set_of(s);
        next->shift[j] = count->plan->slot[s] * (k - 1);
        next->mask[j] = coloured[s] == 0 ? 0 : stored;
        for (uint32_t rows = 0; rows <= next->mask[j]; rows++) {
            const uint32_t last = (set_size(rows) ^ coloured[s]) & 1;
            next->allowed[j][rows] =
                ways_avoiding(&self->ways, j, rows | last << (k - 1) | barred[s]);
        }
        if (++coloured[s] == k) {
            next->kept &= ~((uint64_t)stored << next->shift[j]);
            continue;
        }
        for (uint32_t r = 0; r < k - 1; r++) {
            bit[j][r] = UINT64_C(1) << (next->shift[j] + r);
        }
    }
    for (uint32_t p = 0; p < self->ways.count; p++) {
        uint64_t added = 0;
        for (uint32_t j = 0; j < k; j++) {
            added |= bit[j][self->ways.row_of[p][j]];
        }
        self->added[p] = added;
    }
    next->flipped = next->odd = 0;
    for (uint32_t s = 0; s < count->plan->graph.n; s++) {
        if (coloured[s] != 0 && coloured[s] != k) {
            const uint32_t shift = count->plan->slot[s] * (k - 1);
            next->flipped |= (uint64_t)(next->joins ? stored : 0) << shift;
            next->odd |= (uint64_t)((next->joins ? k - coloured[s] : coloured[s]) & 1) << shift;
        }
    }
}

static void swap_tables(state_table *a, state_table *b) {
    const state_table held = *a;
    *a = *b;
    *b = held;
}

// False if the batch may not fit.
static bool make_room(transfer *self) {
    const size_t needed = self->target.count + self->batch.count;
    if (2 * needed >= self->target.places && self->target.places < self->target.most_places) {
        table_reset(&self->spare, 4 * needed);
        table_copy(&self->spare, &self->target);
        swap_tables(&self->spare, &self->target);
    }
    return 4 * needed < 3 * self->target.places;
}

static youden_status flush_batch(const counting *count, step *next, size_t filled) {
    transfer *self = count->tables;
    self->batch.count = (uint32_t)filled;
    batch_sort_rows(&self->batch, next->symmetry, next->odd);
    bool exact = true;
    if (next->joins) {
        exact = table_match(&self->middle, &self->batch, &next->joined);
    } else {
        next->full |= !make_room(self);
        exact = next->full || table_add(&self->target, &self->batch);
    }
    if (!exact) {
        return too_many(count->error);
    }
    return ++self->batches % POLL_BATCHES == 0 ? count->watch->poll(count->watch, count->error)
                                               : YOUDEN_OK;
}

// These three are inlined once for each k, which unrolls their loops.
#define UNROLLED __attribute__((always_inline)) static inline

UNROLLED uint64_t common_word(const uint64_t *const *allowed, uint32_t k, size_t w) {
    uint64_t common = UINT64_MAX;
#pragma GCC unroll 7
    for (uint32_t j = 0; j < k; j++) {
        common &= allowed[j][w];
    }
    return common;
}

// Writes four states at a time, needed or not, which saves most mispredicted branches.
UNROLLED size_t append_states(state_batch *batch, size_t filled, weighted_state base,
                              const uint64_t *added, uint64_t ways) {
    do {
#pragma GCC unroll 4
        for (uint32_t ahead = 0; ahead < 4; ahead++, ways &= ways - 1) {
            batch->state[filled] = base.state ^ added[__builtin_ctzll(ways | UINT64_C(1) << 63)];
            batch->weight[filled] = base.weight;
            filled += ways != 0;
        }
    } while (ways != 0);
    return filled;
}

UNROLLED youden_status extend_states(const counting *count, step *next, uint32_t k,
                                     uint32_t words) {
    transfer *self = count->tables;
    size_t filled = 0;
    for (size_t i = 0; i < self->source.count && !next->full; i++) {
        weighted_state from = self->source.place[i];
        const uint64_t *allowed[MAX_SWEEP_K];
#pragma GCC unroll 7
        for (uint32_t j = 0; j < k; j++) {
            allowed[j] = next->allowed[j][from.state >> next->shift[j] & next->mask[j]];
        }
        from.state = (from.state & next->kept) ^ next->flipped;
        for (size_t index = 0; 64 * index < words; index++) {
            uint64_t live = words <= 2 ? set_below(words) : common_word(allowed, k, words + index);
            for (; live != 0; live &= live - 1) {
                const size_t w = 64 * index + (size_t)__builtin_ctzll(live);
                filled = append_states(&self->batch, filled, from, self->added + 64 * w,
                                       common_word(allowed, k, w));
                if (filled >= BATCH_STATES) {
                    TRY(flush_batch(count, next, filled));
                    filled = 0;
                }
            }
        }
    }
    return flush_batch(count, next, filled);
}

// Takes the list `source` over one column, to a new `source` or against `middle`.
static youden_status take_step(const counting *count, step *next) {
    switch (count->tables->ways.k) {
    case 3:
        return extend_states(count, next, 3, 1);
    case 4:
        return extend_states(count, next, 4, 1);
    case 5:
        return extend_states(count, next, 5, 2);
    case 6:
        return extend_states(count, next, 6, 12);
    case 7:
        return extend_states(count, next, 7, 79);
    default:
        return extend_states(count, next, 2, 1);
    }
}

// The first half leaves its states in `target`, and the second leaves `next->joined`.
static youden_status sweep_half(const counting *count, const slice *within, bool second,
                                step *next) {
    transfer *self = count->tables;
    const design *graph = &count->plan->graph;
    uint8_t coloured[MAX_N] = {0};
    uint8_t barred[MAX_N] = {0};
    for (uint32_t rest = within->symbols; rest != 0; rest &= rest - 1) {
        const uint32_t s = set_first(rest);
        barred[s] = (uint8_t)(within->rows[s] ^ (second ? 0 : set_below(graph->k)));
    }
    table_reset(&self->target, 1);
    self->target.place[self->target.count++].weight = 1;
    const uint32_t columns = second ? graph->n - graph->n / 2 : graph->n / 2;
    for (uint32_t t = 0; t < columns && !next->full; t++) {
        table_pack(&self->target);
        swap_tables(&self->source, &self->target);
        next->joins = second && t + 1 == columns;
        const uint32_t c = second ? graph->n - 1 - t : t;
        const double states = (double)self->source.count;
        table_reset(&self->target,
                    next->joins ? 1 : (size_t)(2.75 * self->growth[c] * states) + 32);
        prepare_step(count, graph->column[c], coloured, barred, next);
        TRY(take_step(count, next));
        self->growth[c] = (double)self->target.count / (states + 1);
    }
    return YOUDEN_OK;
}

static youden_status inexact(youden_error *error) {
    return FAIL(error, YOUDEN_FAILED, "a division in the transfer matrix left a remainder");
}

// A weight covers a whole orbit of states, but a state of the second half fits only one of them.
static youden_status keep_middle(const counting *count, const step *last) {
    state_table *middle = &count->tables->middle;
    swap_tables(middle, &count->tables->target);
    for (size_t i = 0; i < middle->places && last->symmetry->order > 1; i++) {
        weighted_state *place = &middle->place[i];
        if (place->weight != 0) {
            const uint64_t orbit = state_orbit_size(place->state, last->symmetry, last->odd);
            if (place->weight % orbit != 0) {
                return inexact(count->error);
            }
            place->weight /= orbit;
        }
    }
    return YOUDEN_OK;
}

// Adds nothing if the tables prove too small, and says so in `full`.
static youden_status sweep_slice(counting *count, const slice *within, bool *full) {
    const row_symmetry symmetry = row_symmetry_of(count->plan, within->walls);
    step next;
    next.symmetry = &symmetry;
    next.joined = next.odd = 0;
    next.full = false;
    TRY(sweep_half(count, within, false, &next));
    if (!next.full) {
        TRY(keep_middle(count, &next));
        TRY(sweep_half(count, within, true, &next));
    }
    *full = next.full;
    if (next.full) {
        return YOUDEN_OK;
    }
    // The rows that the slice does not tell apart were counted in every order.
    if (next.joined % symmetry.order != 0) {
        return inexact(count->error);
    }
    return add_product(&count->total, next.joined / symmetry.order, 1, count->error);
}

// Slices repeat the work that comes before a symbol's last edge in each half. So this takes the
// open symbol whose edges lie furthest from the middle, or gives MAX_N if none is left.
static uint32_t slicing_symbol(const counting *count, uint32_t taken) {
    const design *graph = &count->plan->graph;
    uint32_t best = MAX_N;
    uint64_t least = UINT64_MAX;
    for (uint32_t s = 0; s < graph->n; s++) {
        uint64_t nearness = 0;
        for (uint32_t t = 0; t < graph->n; t++) {
            const uint32_t depth = t < graph->n / 2 ? t : graph->n - 1 - t;
            nearness += (uint64_t)set_has(graph->column[t], s) << 2 * depth;
        }
        if (!set_has(taken, s) && count->left[s] != 0 && count->left[s] != graph->k &&
            nearness < least) {
            best = s;
            least = nearness;
        }
    }
    return best;
}

// Splitting for the sake of parts comes first and follows from the plan alone. Once a slice is
// `owned` by this part, it is split further only to fit the tables.
static youden_status count_slice(counting *count, const slice *within, bool owned) {
    const sweep *plan = count->plan;
    const uint32_t k = plan->graph.k;
    const bool small = plan->states * within->share < SLICE_STATES;
    const bool quick = plan->cost * within->share < STEPS_PER_CHUNK;
    const uint32_t s = slicing_symbol(count, within->symbols);
    if (!owned && ((small && (quick || count->share.parts == 1)) || s == MAX_N)) {
        if (count->slices++ % count->share.parts != count->share.part) {
            return YOUDEN_OK;
        }
        owned = true;
    }
    if (owned) {
        bool full = false;
        TRY(sweep_slice(count, within, &full));
        if (!full) {
            return YOUDEN_OK;
        }
    }
    if (s == MAX_N) {
        const double bytes = FIXED_BYTES + 2 * plan->states * TABLES * sizeof(weighted_state);
        return needs_memory("the transfer matrix", (uint64_t)bytes, count->error);
    }
    const uint64_t before = row_symmetry_of(plan, within->walls).order;
    for (uint32_t rows = 0; rows < set_of(k); rows++) {
        // One set from each orbit: of the rows between two walls, it takes the first.
        if (set_size(rows) == count->left[s] && (rows >> 1 & ~rows & ~within->walls) == 0) {
            slice part = *within;
            part.symbols |= set_of(s);
            part.rows[s] = (uint8_t)rows;
            part.walls |= (rows ^ rows >> 1) & set_below(k - 1);
            part.share *= (double)before / (double)row_symmetry_of(plan, part.walls).order /
                          row_sets(k, count->left[s]);
            TRY(count_slice(count, &part, owned));
        }
    }
    return YOUDEN_OK;
}

youden_status transfer_count(transfer *self, const sweep *plan, search_share share, watcher *watch,
                             uint128 *factorisations, youden_error *error) {
    TRY(column_ways_list(&self->ways, plan->graph.k, error));
    counting count = {.tables = self, .plan = plan, .watch = watch, .error = error, .share = share};
    for (uint32_t t = 0; t < plan->graph.n / 2; t++) {
        for (uint32_t rest = plan->graph.column[t]; rest != 0; rest &= rest - 1) {
            count.left[set_first(rest)]++;
        }
    }
    const slice whole = {.share = 1};
    TRY(count_slice(&count, &whole, false));
    *factorisations = count.total;
    return YOUDEN_OK;
}
