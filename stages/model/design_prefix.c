#include "stages/model/design_prefix.h"

#include "stages/model/set.h"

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

uint32_t prefix_still_to_share(const design_prefix *prefix, uint32_t column) {
    uint32_t sum = 0;
    for (; column != 0; column &= column - 1) {
        sum += prefix->lacks[set_first(column)];
    }
    return sum;
}

// How many more columns a symbol can share with each other symbol.
static void pair_room(const design_rules *rules, const design_prefix *restrict prefix,
                      uint8_t room[restrict MAX_N][MAX_N]) {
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

// Each symbol's further columns have k - 1 places for others. Enough others must be free to fill
// them, and all that it still has to meet must fit.
static bool pairs_may_finish(const design_rules *rules, const design_prefix *prefix) {
    uint8_t room[MAX_N][MAX_N];
    pair_room(rules, prefix, room);
    uint8_t least[MAX_N] = {0};
    memset(least, (int)rules->shared.least, rules->n);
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
        // The sums have counted s as its own partner.
        const uint8_t own = least[s] - smaller(least[s], prefix->together[s][s]);
        const uint32_t places = prefix->lacks[s] * (rules->k - 1);
        if (unmet > (own > 0) || offered < places || (uint32_t)(owed - own) > places) {
            return false;
        }
    }
    return true;
}

bool prefix_may_finish(const design_rules *rules, const design_prefix *prefix) {
    const uint32_t left = rules->n - prefix->columns;
    const uint32_t sum = prefix_still_to_share(prefix, prefix->column[prefix->columns - 1]);
    if (sum < left * rules->shared.least || sum > left * rules->shared.most) {
        return false;
    }
    return !rules->balanced || pairs_may_finish(rules, prefix);
}

void prefix_partners(const design_rules *rules, const design_prefix *prefix, uint32_t open,
                     uint32_t partners[MAX_N]) {
    uint8_t room[MAX_N][MAX_N];
    if (rules->balanced) {
        pair_room(rules, prefix, room);
    }
    for (; open != 0; open &= open - 1) {
        const uint32_t s = set_first(open);
        uint32_t later = open & (open - 1);
        for (uint32_t rest = rules->balanced ? later : 0; rest != 0; rest &= rest - 1) {
            later ^= (uint32_t)(room[s][set_first(rest)] == 0) << set_first(rest);
        }
        partners[s] = later;
    }
}
