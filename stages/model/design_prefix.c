#include "stages/model/design_prefix.h"

#include "stages/model/set.h"
#include "storage/failure.h"

enum {
    POLL_INTERVAL = 1 << 16,
};

design_rules design_rules_of(uint32_t n, uint32_t k, youden_family family) {
    design_rules rules = {.n = n, .k = k, .family = family};
    if (2 * k > n) {
        rules.k = n - k;
        rules.flip = set_below(n);
    }
    rules.shared = family_range(n, rules.k, family);
    // Pairs of columns and pairs of symbols have the same sum of intersections, and the same sum
    // of squares, which counts the 4-cycles. Only the most even split makes the second least.
    rules.balanced = family == YOUDEN_FAMILY_YOUDEN || family == YOUDEN_FAMILY_NEAR;
    rules.surplus = rules.k * (rules.k - 1) - rules.shared.least * (n - 1);
    return rules;
}

void prefix_start(const design_rules *rules, design_prefix *prefix) {
    memset(prefix, 0, sizeof *prefix);
    memset(prefix->lacks, (int)rules->k, rules->n);
}

// Counts the last column in, with a step of 1, or out, with a step of -1.
static void count_last_column(design_prefix *prefix, int8_t step) {
    const uint32_t last = prefix->columns - 1;
    uint8_t change[MAX_N] = {0};
    for (uint32_t rest = prefix->column[last]; rest != 0; rest &= rest - 1) {
        change[set_first(rest)] = (uint8_t)step;
    }
    for (uint32_t rest = prefix->column[last]; rest != 0; rest &= rest - 1) {
        const uint32_t s = set_first(rest);
        prefix->through[s] ^= set_of(last);
        prefix->lacks[s] = (uint8_t)(prefix->lacks[s] - step);
        for (uint32_t x = 0; x < MAX_N; x++) {
            prefix->together[s][x] += change[x];
        }
    }
}

void prefix_push(design_prefix *prefix, uint32_t column) {
    prefix->column[prefix->columns++] = column;
    count_last_column(prefix, 1);
}

void prefix_pop(design_prefix *prefix) {
    count_last_column(prefix, -1);
    prefix->columns--;
}

design prefix_design(const design_rules *rules, const design_prefix *prefix) {
    design whole = {.n = rules->n, .k = rules->flip != 0 ? rules->n - rules->k : rules->k};
    for (uint32_t c = 0; c < rules->n; c++) {
        whole.column[c] = prefix->column[c] ^ rules->flip;
    }
    return whole;
}

static inline uint8_t smaller(uint8_t a, uint8_t b) {
    return a < b ? a : b;
}

// The sum of `column`'s intersections with the columns still to come.
static uint32_t still_to_share(const design_prefix *prefix, uint32_t column) {
    uint32_t sum = 0;
    for (; column != 0; column &= column - 1) {
        sum += prefix->lacks[set_first(column)];
    }
    return sum;
}

// How many more columns a symbol can share with each other symbol.
static void pair_room(const design_rules *rules, const design_prefix *prefix,
                      uint8_t room[MAX_N][MAX_N]) {
    const uint8_t least = (uint8_t)rules->shared.least;
    // A symbol shares least + 1 columns with exactly `surplus` others.
    uint8_t spare[MAX_N] = {0};
    for (uint32_t s = 0; s < rules->n; s++) {
        uint8_t heavy = 0;
        for (uint32_t x = 0; x < MAX_N; x++) {
            heavy = (uint8_t)(heavy + (prefix->together[s][x] > least));
        }
        heavy = (uint8_t)(heavy - (prefix->together[s][s] > least));
        spare[s] = heavy < rules->surplus;
    }
    for (uint32_t s = 0; s < rules->n; s++) {
        const uint8_t lacks = prefix->lacks[s];
        const uint8_t own = spare[s];
        for (uint32_t x = 0; x < MAX_N; x++) {
            const uint8_t most = least + (own & spare[x]);
            const uint8_t left = most - smaller(most, prefix->together[s][x]);
            room[s][x] = smaller(left, smaller(lacks, prefix->lacks[x]));
        }
        room[s][s] = 0;
    }
    // No later column is greater than the last, so none pairs its first symbol with one before its
    // second.
    const uint32_t last = prefix->columns > 0 ? prefix->column[prefix->columns - 1] : 0;
    if ((last & (last - 1)) != 0) {
        for (uint32_t x = set_first(last & (last - 1)); x-- > 0;) {
            room[set_first(last)][x] = room[x][set_first(last)] = 0;
        }
    }
}

static bool pairs_may_finish(const design_rules *rules, const design_prefix *prefix) {
    uint8_t room[MAX_N][MAX_N];
    pair_room(rules, prefix, room);
    uint8_t least[MAX_N] = {0};
    memset(least, (int)rules->shared.least, rules->n);
    const uint8_t floor = least[0];
    for (uint32_t s = 0; s < rules->n; s++) {
        uint8_t offered = 0;
        uint8_t owed = 0;
        uint8_t unmet = 0;
        for (uint32_t x = 0; x < MAX_N; x++) {
            const uint8_t due = least[x] - smaller(least[x], prefix->together[s][x]);
            offered += room[s][x];
            owed += due;
            unmet = (uint8_t)(unmet + (due > room[s][x]));
        }
        const uint8_t own = floor - smaller(floor, prefix->together[s][s]);
        const uint32_t places = prefix->lacks[s] * (rules->k - 1);
        if (unmet > (own > 0) || offered < places || (uint32_t)(owed - own) > places) {
            return false;
        }
    }
    return true;
}

bool prefix_may_finish(const design_rules *rules, const design_prefix *prefix) {
    const uint32_t left = rules->n - prefix->columns;
    const uint32_t sum = still_to_share(prefix, prefix->column[prefix->columns - 1]);
    if (sum < left * rules->shared.least || sum > left * rules->shared.most) {
        return false;
    }
    return !rules->balanced || pairs_may_finish(rules, prefix);
}

typedef struct column_search {
    const design_prefix *prefix;
    column_visitor *visitor;
    uint32_t steps;
    uint32_t forced;          // symbols that every further column holds
    uint32_t twins;           // symbols in just the same columns as the symbol before them
    uint32_t partners[MAX_N]; // the later symbols that each may share another column with
    int8_t allowed[MAX_N];    // how many more symbols the column may share with each old one
    int8_t owed[MAX_N];       // and how many more it must
} column_search;

static bool debts_can_be_paid(const column_search *search, uint32_t creditors, uint32_t open,
                              uint32_t left) {
    for (; creditors != 0; creditors &= creditors - 1) {
        const uint32_t c = set_first(creditors);
        const uint32_t owed = (uint32_t)search->owed[c];
        if (owed > left || owed > set_size(search->prefix->column[c] & open)) {
            return false;
        }
    }
    return true;
}

// Adds `left` symbols of `open` to `chosen`, the first of them one of `next`. `ceiling` is the rest
// of the last column while `chosen` is the start of it, and then 0.
static youden_status choose(column_search *search, uint32_t chosen, uint32_t left, uint32_t open,
                            uint32_t next, uint32_t ceiling, uint32_t creditors) {
    if (left == 0) {
        return search->visitor->column(search->visitor, chosen);
    }
    if (++search->steps % POLL_INTERVAL == 0) {
        TRY(search->visitor->poll(search->visitor));
    }
    const uint32_t limit = ceiling & -ceiling;
    next &= (~search->twins | chosen << 1) & (limit != 0 ? -limit : UINT32_MAX);
    for (; next != 0; next &= next - 1) {
        const uint32_t s = set_first(next);
        const uint32_t through = search->prefix->through[s];
        uint32_t still_open = open & search->partners[s];
        uint32_t still_creditors = creditors;
        for (uint32_t rest = through; rest != 0; rest &= rest - 1) {
            const uint32_t c = set_first(rest);
            still_open &= --search->allowed[c] == 0 ? ~search->prefix->column[c] : UINT32_MAX;
            still_creditors &= --search->owed[c] == 0 ? ~set_of(c) : UINT32_MAX;
        }
        const uint32_t with = chosen | set_of(s);
        if (set_size(still_open) >= left - 1 &&
            (search->forced & ~with & (left > 1 ? ~still_open : UINT32_MAX)) == 0 &&
            debts_can_be_paid(search, still_creditors, still_open, left - 1)) {
            TRY(choose(search, with, left - 1, still_open, still_open,
                       set_of(s) == limit ? ceiling ^ limit : 0, still_creditors));
        }
        for (uint32_t rest = through; rest != 0; rest &= rest - 1) {
            search->allowed[set_first(rest)]++;
            search->owed[set_first(rest)]++;
        }
    }
    return YOUDEN_OK;
}

static void find_partners(const design_rules *rules, column_search *search, uint32_t open) {
    uint8_t room[MAX_N][MAX_N];
    if (rules->balanced) {
        pair_room(rules, search->prefix, room);
    }
    for (; open != 0; open &= open - 1) {
        const uint32_t s = set_first(open);
        uint32_t partners = open & (open - 1);
        for (uint32_t rest = rules->balanced ? partners : 0; rest != 0; rest &= rest - 1) {
            partners ^= (uint32_t)(room[s][set_first(rest)] == 0) << set_first(rest);
        }
        search->partners[s] = partners;
    }
}

youden_status prefix_next_columns(const design_rules *rules, const design_prefix *prefix,
                                  column_visitor *visitor) {
    column_search search = {.prefix = prefix, .visitor = visitor};
    const int32_t after = (int32_t)(rules->n - prefix->columns - 1);
    uint32_t open = 0;
    for (uint32_t s = 0; s < rules->n; s++) {
        open |= (uint32_t)(prefix->lacks[s] > 0) << s;
        search.forced |= (uint32_t)(prefix->lacks[s] > after) << s;
        search.twins |= (uint32_t)(s > 0 && prefix->through[s] == prefix->through[s - 1]) << s;
    }
    const uint32_t pivot = open & -open;
    const int32_t least = (int32_t)rules->shared.least;
    const int32_t most = (int32_t)rules->shared.most;
    uint32_t creditors = 0;
    for (uint32_t c = 0; c < prefix->columns; c++) {
        // The columns after this one must be able to share the rest with column c.
        const int32_t sum = (int32_t)still_to_share(prefix, prefix->column[c]);
        search.allowed[c] = (int8_t)(sum - after * least < most ? sum - after * least : most);
        search.owed[c] = (int8_t)(sum - after * most > least ? sum - after * most : least);
        open &= search.allowed[c] <= 0 ? ~prefix->column[c] : UINT32_MAX;
        creditors |= (uint32_t)(search.owed[c] > 0) << c;
    }
    find_partners(rules, &search, open);
    const uint32_t last = prefix->columns > 0 ? prefix->column[prefix->columns - 1] : 0;
    return choose(&search, 0, rules->k, open, pivot & open, last, creditors);
}
