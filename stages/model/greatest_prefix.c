// The test that a prefix is the greatest of its isomorphs: a search through the orders of its
// columns that tie with the given order.
//
// The columns placed so far split the symbols into cells, in order. A further column is greatest
// with its symbols first in each cell, so its word follows from how many of each cell it holds.
#include "stages/model/design_prefix.h"
#include "stages/model/set.h"

enum {
    STEP_LIMIT = 1 << 22,
};

// The given column holds `count` symbols of the cell that starts at `start`.
typedef struct cell_share {
    uint8_t start;
    uint8_t count;
} cell_share;

// What the column in one place must match. Cells before `share` have no column left, and those
// after it hold nothing of a column that has matched.
typedef struct place {
    uint32_t shares;
    uint32_t splits;
    cell_share share[MAX_N];
    cell_share split[MAX_N]; // the cells that it cuts in two
} place;

typedef enum outcome {
    SMALLER,
    EQUAL,
    GREATER,
} outcome;

typedef struct order_search {
    const design_prefix *prefix;
    uint32_t steps;
    uint32_t repeats;     // columns equal to the column before them
    uint32_t cell[MAX_N]; // by the position at which it starts
    uint8_t placed[MAX_N];
    place place[MAX_N];
} order_search;

static inline void split_cells(order_search *search, const place *at, uint32_t column) {
    for (uint32_t i = 0; i < at->splits; i++) {
        uint32_t *cell = &search->cell[at->split[i].start];
        cell[at->split[i].count] = *cell & ~column;
        *cell &= column;
    }
}

static inline void join_cells(order_search *search, const place *at) {
    for (uint32_t i = 0; i < at->splits; i++) {
        uint32_t *cell = &search->cell[at->split[i].start];
        *cell |= cell[at->split[i].count];
    }
}

// Keeps in `tied` the columns whose word equals the given one. False if one has a greater word.
static inline bool find_ties(const order_search *search, const place *at, uint32_t *tied) {
    const uint32_t *through = search->prefix->through;
    uint32_t equal = *tied;
    for (uint32_t i = 0; i < at->shares && equal != 0; i++) {
        const uint32_t count = at->share[i].count;
        uint32_t cell = search->cell[at->share[i].start];
        uint32_t enough = 0;
        uint32_t more = 0;
        if (count <= 1) {
            for (; cell != 0; cell &= cell - 1) {
                more |= enough & through[set_first(cell)];
                enough |= through[set_first(cell)];
            }
            more = count == 0 ? enough : more;
            enough = count == 0 ? equal : enough;
        } else {
            for (uint32_t rest = equal; rest != 0; rest &= rest - 1) {
                const uint32_t held = set_size(search->prefix->column[set_first(rest)] & cell);
                enough |= held >= count ? rest & -rest : 0;
                more |= held > count ? rest & -rest : 0;
            }
        }
        if ((equal & more) != 0) {
            return false;
        }
        equal &= enough;
    }
    *tied = equal;
    return true;
}

// Puts column c in place `depth`, and the `unplaced` ones after it. Ends at the first order that
// is greater, or equal to the end.
static outcome try_column(order_search *search, uint32_t depth, uint32_t c, uint32_t unplaced) {
    search->placed[depth] = (uint8_t)c;
    unplaced ^= set_of(c);
    if (unplaced == 0) {
        return EQUAL;
    }
    if (++search->steps > STEP_LIMIT) {
        return SMALLER;
    }
    split_cells(search, &search->place[depth], search->prefix->column[c]);
    uint32_t tied = unplaced;
    outcome found = find_ties(search, &search->place[depth + 1], &tied) ? SMALLER : GREATER;
    tied &= ~(search->repeats & tied << 1);
    for (; tied != 0 && found == SMALLER; tied &= tied - 1) {
        found = try_column(search, depth + 1, set_first(tied), unplaced);
    }
    join_cells(search, &search->place[depth]);
    return found;
}

// Describes the given column, and cuts the cells by it. False if it is not first in some cell.
static bool describe(order_search *search, place *at, uint32_t column, uint32_t from) {
    at->shares = 0;
    at->splits = 0;
    for (uint32_t start = from, rest = column; rest != 0;) {
        const uint32_t cell = search->cell[start];
        const cell_share share = {(uint8_t)start, (uint8_t)set_size(cell & column)};
        if ((cell & column) != set_below(share.count) << start) {
            return false;
        }
        at->share[at->shares++] = share;
        if (share.count != 0 && (cell & ~column) != 0) {
            at->split[at->splits++] = share;
        }
        rest &= ~cell;
        start += set_size(cell);
    }
    split_cells(search, at, column);
    return true;
}

bool prefix_is_greatest(const design_rules *rules, const design_prefix *prefix) {
    const uint32_t columns = prefix->columns;
    order_search search;
    search.prefix = prefix;
    search.steps = 0;
    search.repeats = 0;
    memset(search.cell, 0, sizeof search.cell);
    search.cell[0] = set_below(rules->n);
    uint32_t orbit[MAX_N];
    uint32_t from = 0;
    for (uint32_t c = 0; c < columns; c++) {
        while (from < rules->n && set_size(prefix->through[from] & set_below(c)) == rules->k) {
            from++;
        }
        if (!describe(&search, &search.place[c], prefix->column[c], from)) {
            return false;
        }
        search.repeats |= (uint32_t)(c > 0 && prefix->column[c] == prefix->column[c - 1]) << c;
        search.placed[c] = (uint8_t)c;
        orbit[c] = set_of(c);
    }
    // Leave the given order at ever earlier places. An equal order is an automorphism that fixes
    // the places before, so one column from each orbit is enough.
    for (uint32_t depth = columns; depth-- > 0;) {
        join_cells(&search, &search.place[depth]);
        const uint32_t unplaced = set_below(columns) & ~set_below(depth);
        uint32_t tied = unplaced;
        if (!find_ties(&search, &search.place[depth], &tied)) {
            return false;
        }
        for (tied &= ~orbit[depth]; tied != 0;) {
            const uint32_t c = set_first(tied);
            const outcome found = try_column(&search, depth, c, unplaced);
            if (found == GREATER) {
                return false;
            }
            for (uint32_t i = depth; found == EQUAL && i < columns; i++) {
                const uint32_t joined = orbit[i] | orbit[search.placed[i]];
                for (uint32_t rest = joined != orbit[i] ? joined : 0; rest != 0; rest &= rest - 1) {
                    orbit[set_first(rest)] = joined;
                }
            }
            for (uint32_t tried = unplaced & set_below(c + 1); tried != 0; tried &= tried - 1) {
                tied &= ~orbit[set_first(tried)];
            }
        }
    }
    return true;
}
