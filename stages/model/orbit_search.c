#include "stages/model/orbit_search.h"

#include "stages/model/anneal.h"
#include "stages/model/set.h"

enum {
    MAX_PLACES = MAX_SEARCH_N * MAX_SEARCH_N,
    NO_ORBIT = UINT16_MAX,
    LEAST_HEAT = 8,
    HEATS = 48,
};

// A place is a cell of the incidence matrix: column * MAX_SEARCH_N + symbol. The shift turns the
// first `moved` columns and symbols in cycles of length `period`.
typedef enum duality {
    DUALITY_NONE,
    DUALITY_MIRROR,   // (c, s) -> (s, c)
    DUALITY_REVERSED, // the same, with every cycle run backwards
    DUALITY_ROOT,     // (c, s) -> (s, shift c), whose square is the shift
    DUALITIES,
} duality;

typedef struct annealer {
    uint32_t n;
    uint32_t k;
    uint32_t period;
    uint32_t moved;
    duality duality;
    uint64_t leaders; // the first of each cycle
    int32_t pair_cost[MAX_SEARCH_N + 1];
    uint64_t column[MAX_SEARCH_N];
    int32_t replication[MAX_SEARCH_N];
    uint32_t orbits;
    uint16_t orbit_of[MAX_PLACES];
    uint16_t places[MAX_PLACES]; // orbit by orbit
    uint16_t orbit_start[MAX_PLACES + 1];
} annealer;

// The columns and the symbols that a move changes.
typedef struct lines {
    uint64_t columns;
    uint64_t symbols;
} lines;

static uint32_t shifted(const annealer *state, uint32_t line) {
    return line >= state->moved ? line : line - line % state->period + (line + 1) % state->period;
}

static uint32_t reversed(const annealer *state, uint32_t line) {
    return line >= state->moved ? line : line + state->period - 1 - 2 * (line % state->period);
}

static void add_to_orbit(annealer *state, uint32_t column, uint32_t symbol) {
    const uint32_t place = column * MAX_SEARCH_N + symbol;
    if (state->orbit_of[place] != NO_ORBIT) {
        return;
    }
    state->orbit_of[place] = (uint16_t)state->orbits;
    state->places[state->orbit_start[state->orbits + 1]++] = (uint16_t)place;
    add_to_orbit(state, shifted(state, column), shifted(state, symbol));
    if (state->duality == DUALITY_REVERSED) {
        add_to_orbit(state, reversed(state, symbol), reversed(state, column));
    } else if (state->duality != DUALITY_NONE) {
        add_to_orbit(state, symbol,
                     state->duality == DUALITY_ROOT ? shifted(state, column) : column);
    }
}

static void choose_symmetry(annealer *state, bool self_dual, random_source *random) {
    // Every period is as likely as any other that leaves few lines fixed.
    uint32_t fixed = 0;
    do {
        state->period = 1 + quick_below(random, state->n / 2);
        fixed = state->n % state->period + (quick_below(random, 4) == 0 ? state->period : 0);
    } while (fixed > 1 && (fixed > state->k || state->period > state->k));
    state->moved = state->n - fixed;
    state->duality = (duality)(self_dual + quick_below(random, DUALITIES - (uint32_t)self_dual));
    memset(state->orbit_of, 0xff, sizeof state->orbit_of);
    for (uint32_t c = 0; c < state->n; c++) {
        state->leaders |= (uint64_t)(c >= state->moved || c % state->period == 0) << c;
        for (uint32_t s = 0; s < state->n; s++) {
            if (state->orbit_of[c * MAX_SEARCH_N + s] == NO_ORBIT) {
                state->orbit_start[state->orbits + 1] = state->orbit_start[state->orbits];
                add_to_orbit(state, c, s);
                state->orbits++;
            }
        }
    }
}

static void note_lines(const annealer *state, uint32_t orbit, lines *changed) {
    for (uint32_t i = state->orbit_start[orbit]; i < state->orbit_start[orbit + 1]; i++) {
        changed->columns |= UINT64_C(1) << state->places[i] / MAX_SEARCH_N;
        changed->symbols |= UINT64_C(1) << state->places[i] % MAX_SEARCH_N;
    }
}

static void flip(annealer *state, uint32_t orbit) {
    for (uint32_t i = state->orbit_start[orbit]; i < state->orbit_start[orbit + 1]; i++) {
        const uint32_t symbol = state->places[i] % MAX_SEARCH_N;
        uint64_t *column = &state->column[state->places[i] / MAX_SEARCH_N];
        *column ^= UINT64_C(1) << symbol;
        state->replication[symbol] += (*column >> symbol & 1) != 0 ? 1 : -1;
    }
}

// Twice the part of the cost that involves these lines. A leader stands for its whole cycle.
static int32_t cost_of(const annealer *state, lines of) {
    int32_t total = 0;
    for (uint64_t rest = of.columns & state->leaders; rest != 0; rest &= rest - 1) {
        const uint32_t c = (uint32_t)__builtin_ctzll(rest);
        const uint32_t size = word_size(state->column[c]);
        const int32_t excess = (int32_t)size - (int32_t)state->k;
        int32_t cost = 2 * excess * excess - state->pair_cost[size];
        for (uint32_t other = 0; other < state->n; other++) {
            const uint32_t shared = word_size(state->column[c] & state->column[other]);
            cost += state->pair_cost[shared] * (2 - (int32_t)(of.columns >> other & 1));
        }
        total += c < state->moved ? cost * (int32_t)state->period : cost;
    }
    for (uint64_t rest = of.symbols; rest != 0; rest &= rest - 1) {
        const int32_t excess = state->replication[__builtin_ctzll(rest)] - (int32_t)state->k;
        total += 2 * excess * excess;
    }
    return total;
}

// Flips one orbit, or two that differ in one column. Returns the change in the cost.
static int32_t step_once(annealer *state, uint32_t heat, random_source *random) {
    const uint32_t c = quick_below(random, state->n);
    const uint32_t first = quick_below(random, state->n);
    uint32_t second = first;
    const uint64_t opposite =
        (state->column[c] >> first & 1) != 0 ? ~state->column[c] : state->column[c];
    for (uint32_t tries = quick_below(random, 8) * 2; tries > 0 && second == first; tries--) {
        const uint32_t symbol = quick_below(random, state->n);
        second = (opposite >> symbol & 1) != 0 ? symbol : first;
    }
    const uint32_t orbit[2] = {state->orbit_of[c * MAX_SEARCH_N + first],
                               state->orbit_of[c * MAX_SEARCH_N + second]};
    const uint32_t count = first == second ? 1 : 2;
    lines changed = {0};
    for (uint32_t i = 0; i < count; i++) {
        note_lines(state, orbit[i], &changed);
    }
    int32_t rise = -cost_of(state, changed);
    for (uint32_t i = 0; i < count; i++) {
        flip(state, orbit[i]);
    }
    rise += cost_of(state, changed);
    const int32_t unit = (int32_t)state->period * (state->duality == DUALITY_NONE ? 2 : 4);
    if (accepted(random, (rise + unit - 1) / unit, heat)) {
        return rise;
    }
    for (uint32_t i = 0; i < count; i++) {
        flip(state, orbit[i]);
    }
    return 0;
}

bool orbit_search(uint32_t n, uint32_t k, bool self_dual, uint64_t steps, random_source *random,
                  wide_design *found) {
    annealer state = {.n = n, .k = k};
    const share_range share = family_range(n, k, youden_balanced_family(n, k));
    for (int32_t shared = 0; shared <= (int32_t)n; shared++) {
        state.pair_cost[shared] = imbalance(shared, share);
    }
    choose_symmetry(&state, self_dual, random);
    const uint64_t all = n < MAX_SEARCH_N ? (UINT64_C(1) << n) - 1 : UINT64_MAX;
    int32_t cost = cost_of(&state, (lines){.columns = all, .symbols = all});
    const uint32_t heat = LEAST_HEAT + quick_below(random, HEATS);
    for (uint64_t step = 0; step < steps && cost > 0; step++) {
        cost += step_once(&state, heat, random);
    }
    wide_design_start(found, n, k);
    for (uint32_t c = 0; c < n; c++) {
        found->column[c].word[0] = state.column[c];
    }
    return cost == 0;
}
