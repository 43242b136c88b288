#include "stages/model/look_ahead.h"

#include "stages/model/set.h"

// A count for each symbol. Whole words are added at once, as no count passes 255.
typedef union tally {
    uint8_t of[MAX_N];
    uint64_t word[MAX_N / 8];
} tally;

typedef struct cover_search {
    share_range shared;
    uint32_t words; // of a tally that are in use
    uint32_t steps;
    uint32_t *column;
} cover_search;

// Byte i, in memory, becomes bit i of the set's low byte.
static inline uint64_t spread(uint32_t set) {
    const uint64_t ones = 0x0101010101010101U;
    const uint64_t kept = (set & 0xff) * ones & htole64(0x8040201008040201U);
    return (kept + 0x7f * ones) >> 7 & ones;
}

// The symbol of `open` that has the fewest columns to spare, and how many. Fewer than 0 is the end.
static int32_t tightest(const cover_search *search, const tally *lacks, uint32_t open,
                        uint32_t first, uint32_t end, uint32_t *symbol) {
    tally uses;
    for (uint32_t w = 0; w < search->words; w++) {
        uses.word[w] = 0;
        for (uint32_t i = first; i < end; i++) {
            uses.word[w] += spread(search->column[i] >> 8 * w);
        }
    }
    uint32_t best = UINT32_MAX;
    for (; open != 0; open &= open - 1) {
        const uint32_t s = set_first(open);
        const uint32_t key = ((uint32_t)MAX_N + uses.of[s] - lacks->of[s]) * MAX_N + s;
        best = key < best ? key : best;
    }
    *symbol = best % MAX_N;
    return (int32_t)(best / MAX_N) - MAX_N;
}

// `added` has just been taken, and counted in `lacks` and `open`. The columns `first` to `last`
// suited all that were taken before it.
static bool finishes(cover_search *search, const tally *lacks, uint32_t open, uint32_t added,
                     uint32_t first, uint32_t last) {
    search->steps += last - first;
    if (open == 0 || search->steps > LOOK_AHEAD_STEPS) {
        return true;
    }
    uint32_t *column = search->column;
    const share_range shared = search->shared;
    uint32_t end = last;
    uint32_t covered = 0;
    for (uint32_t i = first; i < last; i++) {
        const uint32_t other = column[i];
        const uint32_t suits =
            (uint32_t)((other & ~open) == 0) & share_allowed(shared, set_size(other & added));
        column[end] = other;
        end += suits;
        covered |= other & -suits;
    }
    if (covered != open) {
        return false;
    }
    uint32_t pivot;
    int32_t spare = tightest(search, lacks, open, last, end, &pivot);
    for (uint32_t i = last; i < end && spare >= 0; i++) {
        const uint32_t next = column[i];
        if (!set_has(next, pivot)) {
            continue;
        }
        // Whether or not it leads anywhere, it is not to be taken again.
        column[i] = column[last++];
        spare--;
        tally after = *lacks;
        uint32_t still_open = open;
        for (uint32_t rest = next; rest != 0; rest &= rest - 1) {
            still_open ^= (uint32_t)(--after.of[set_first(rest)] == 0) << set_first(rest);
        }
        if (finishes(search, &after, still_open, next, last, end)) {
            return true;
        }
    }
    return false;
}

bool look_ahead(const design_rules *rules, const design_prefix *prefix, column_list *list,
                uint32_t first) {
    cover_search search = {
        .shared = rules->shared, .words = (rules->n + 7) / 8, .column = list->column};
    tally lacks;
    memcpy(lacks.of, prefix->lacks, sizeof lacks.of);
    uint32_t open = 0;
    for (uint32_t s = 0; s < rules->n; s++) {
        open |= (uint32_t)(lacks.of[s] > 0) << s;
    }
    return finishes(&search, &lacks, open, prefix->column[prefix->columns - 1], first, list->count);
}
