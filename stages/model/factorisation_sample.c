#include "stages/model/factorisation_sample.h"

#include "stages/model/set.h"

enum {
    DRAWS_PER_ROW = 12,
};

static uint32_t random_member(uint32_t set, random_source *random) {
    for (uint64_t skipped = random_below(random, set_size(set)); skipped > 0; skipped--) {
        set &= set - 1;
    }
    return set_first(set);
}

// Draws a row through column 0's lowest edge, always filling the column with the fewest choices.
// Returns one over the chance of that row, or 0 at a dead end; the mean is the number of such rows.
static double draw_row(const design *left, random_source *random, uint32_t *row) {
    double weight = 1;
    uint32_t used = row[0] = left->column[0] & -left->column[0];
    for (uint32_t open = set_below(left->n) - 1; open != 0;) {
        uint32_t column = 0;
        uint32_t fewest = UINT32_MAX;
        for (uint32_t rest = open; rest != 0; rest &= rest - 1) {
            const uint32_t choices = set_size(left->column[set_first(rest)] & ~used);
            column = choices < fewest ? set_first(rest) : column;
            fewest = choices < fewest ? choices : fewest;
        }
        if (fewest == 0) {
            return 0;
        }
        weight *= fewest;
        used |= row[column] = set_of(random_member(left->column[column] & ~used, random));
        open ^= set_of(column);
    }
    return weight;
}

// Knuth's estimate of a search tree, a row at a time. Keeping one of several draws, in proportion
// to its weight, leaves the mean as it is and makes the spread far smaller.
double sample_factorisations(const design *of, random_source *random) {
    design left = *of;
    double estimate = 1;
    for (uint32_t degree = of->k; degree > 1 && estimate > 0; degree--) {
        uint32_t kept[MAX_N] = {0};
        double total = 0;
        for (uint32_t draw = 0; draw < DRAWS_PER_ROW; draw++) {
            uint32_t row[MAX_N] = {0};
            const double weight = draw_row(&left, random, row);
            total += weight;
            if ((double)(random_word(random) >> 11) * 0x1p-53 * total < weight) {
                memcpy(kept, row, sizeof row);
            }
        }
        estimate *= total / DRAWS_PER_ROW;
        for (uint32_t c = 0; c < of->n; c++) {
            left.column[c] ^= kept[c];
        }
    }
    return estimate;
}
