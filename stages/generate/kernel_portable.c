#include "stages/generate/kernel_parts.h"
#include "stages/model/row_code.h"
#include "stages/model/set.h"

static void sift(const row_list *from, edge_set edges, row_list *to) {
    const uint64_t low = (uint64_t)edges;
    const uint64_t high = (uint64_t)(edges >> 64);
    const size_t count = from->count;
    size_t kept = 0;
    if (from->high == NULL) {
        for (size_t i = 0; i < count; i++) {
            const uint64_t word = from->low[i];
            to->low[kept] = word;
            kept += (word & low) == 0;
        }
    } else {
        for (size_t i = 0; i < count; i++) {
            to->low[kept] = from->low[i];
            to->high[kept] = from->high[i];
            kept += ((from->low[i] & low) | (from->high[i] & high)) == 0;
        }
    }
    to->count = kept;
}

// One mask serves many words, so it pays to work out how far each of its bits moves down, and to
// move them all in six steps, one for each binary digit of the distance.
typedef struct gather_plan {
    uint64_t mask;
    uint64_t moving[6];
    uint32_t size;
} gather_plan;

static gather_plan plan_gather(uint64_t mask) {
    gather_plan plan = {.mask = mask};
    for (; mask != 0; mask &= mask - 1, plan.size++) {
        uint64_t bit = mask & -mask;
        const uint32_t distance = (uint32_t)__builtin_ctzll(mask) - plan.size;
        for (uint32_t step = 0; step < 6; step++) {
            plan.moving[step] |= bit & -(uint64_t)(distance >> step & 1);
            bit >>= distance & set_of(step);
        }
    }
    return plan;
}

static uint64_t gather_planned(const gather_plan *plan, uint64_t word) {
    word &= plan->mask;
    for (uint32_t step = 0; step < 6; step++) {
        const uint64_t moving = word & plan->moving[step];
        word ^= moving ^ moving >> set_of(step);
    }
    return word;
}

static void pack(const row_list *from, edge_set mask, uint64_t *to) {
    const gather_plan low = plan_gather((uint64_t)mask);
    const gather_plan high = plan_gather((uint64_t)(mask >> 64));
    for (size_t i = 0; i < from->count; i++) {
        to[i] = gather_planned(&low, from->low[i]) |
                gather_planned(&high, from->high[i]) << low.size | (from->high[i] & ~WORD_EDGES);
    }
}

static void gather_words(const uint64_t *words, size_t count, uint64_t mask, uint64_t *to) {
    const gather_plan plan = plan_gather(mask);
    for (size_t i = 0; i < count; i++) {
        to[i] = gather_planned(&plan, words[i]);
    }
}

static uint64_t shift_in(uint64_t found, uint64_t row, uint64_t other) {
    const uint64_t disjoint = -(uint64_t)((row & other) == 0);
    return found + ((3 * found + (other >> STANDING_SHIFT)) & disjoint);
}

static void complete(const row_list *rows, const row_list *second_last, const row_list *last,
                     completions *out) {
    out->classes = 0;
    out->unsure = 0;
    for (uint32_t i = 0; i < rows->count; i++) {
        const uint64_t row = rows->low[i] & WORD_EDGES;
        uint64_t lower = 0;
        uint64_t upper = 0;
        for (size_t j = second_last->count; j-- > 0;) {
            lower = shift_in(lower, row, second_last->low[j]);
        }
        for (size_t j = 0; j < last->count; j++) {
            upper = shift_in(upper, row, last->low[j]);
        }
        uint32_t keep = 0;
        for (uint64_t usable = lower & upper & USABLE_BITS; usable != 0; usable &= usable - 1) {
            keep |= set_of((uint32_t)__builtin_ctzll(usable) / 2);
        }
        out->keep[i] = keep;
        out->classes += set_size(keep);
        out->unsure |= (uint32_t)standings_unsure(rows->low[i], lower, upper) << i;
    }
}

edge_set portable_image(edge_set set, const uint8_t *image, const uint8_t *preimage,
                        uint32_t edges) {
    (void)preimage;
    (void)edges;
    return edges_image(set, image);
}

void portable_spell(const normal_form *form, const edge_set *rows, uint32_t count,
                    uint8_t (*cells)[MAX_N]) {
    for (uint32_t r = 0; r < count; r++) {
        for (uint32_t base = 0; base < MAX_EDGES; base += 64) {
            for (uint64_t word = (uint64_t)(rows[r] >> base); word != 0; word &= word - 1) {
                const uint32_t edge = base + (uint32_t)__builtin_ctzll(word);
                cells[r][form->column[edge]] = form->symbol[edge];
            }
        }
    }
}

const kernel portable_kernel = {
    .name = "portable",
    .sift = sift,
    .pack = pack,
    .complete = complete,
    .gather_words = gather_words,
    .gather = edges_gather,
    .scatter = edges_scatter,
    .image = portable_image,
    .cubic_cotree = portable_cubic_cotree,
    .unfold = portable_unfold,
    .spell = portable_spell,
};
