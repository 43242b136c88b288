#include "stages/analyse/compatible.h"

#include "stages/model/set.h"

// The loops that count bits need the instruction, which x86-64 need not have.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define COUNTS_BITS __attribute__((target_clones("popcnt", "default")))
#else
#define COUNTS_BITS
#endif

// Two rows of such an array lack disjoint sets of columns, so TA3 holds. TA5 would make the k - 1
// lines that a row lacks a parallel class of the affine plane, but they run in different
// directions.
bool is_plane_job(const youden_parameters *parameters) {
    const uint32_t k = parameters->k;
    return parameters->family == YOUDEN_FAMILY_YOUDEN && k >= 3 && k * (k - 1) == parameters->n - 1;
}

// How often each symbol of the array at column c occurs, or 0 without TA2.
static uint32_t replication(const design *of, uint32_t c) {
    uint32_t common = 0;
    for (uint32_t other = 0; other < of->n; other++) {
        const uint32_t occurs = set_size(of->column[other] & ~of->column[c]);
        if (occurs != 0 && common != 0 && occurs != common) {
            return 0;
        }
        common = occurs != 0 ? occurs : common;
    }
    return common;
}

static bool meet_equally(const design *dual, uint32_t symbols) {
    uint32_t sizes = 0;
    for (; symbols != 0; symbols &= symbols - 1) {
        for (uint32_t rest = symbols & (symbols - 1); rest != 0; rest &= rest - 1) {
            sizes |=
                set_of(set_size(dual->column[set_first(symbols)] & dual->column[set_first(rest)]));
        }
    }
    return set_size(sizes) == 1;
}

// Counting pairs of equal symbols fixes the constants: with replication e, two rows can only share
// (n - k)(e - 1)/(k - 1) symbols, and a row and a column only e.
static void prepare(compatibility *self, const run_design *of) {
    const uint32_t n = of->blocks.n, k = of->blocks.k;
    self->serial = of->serial;
    self->dual = design_dual(&of->blocks);
    self->settled = self->ta4 = 0;
    self->open[0] = (column_tests){0};
    for (uint32_t c = 0; c < n && k >= 2 && n - k >= 2; c++) {
        const uint32_t e = replication(&of->blocks, c);
        if (e == 0) {
            continue;
        }
        const uint32_t pairs = (n - k) * (e - 1);
        self->open[0].ta3 |= pairs % (k - 1) == 0 ? set_of(c) : 0;
        self->open[0].ta5 |= set_of(c);
        self->ta4 |=
            meet_equally(&self->dual, set_below(n) & ~of->blocks.column[c]) ? set_of(c) : 0;
        self->row_overlap[c] = pairs / (k - 1) + 2 * k - n;
        self->column_gap[c] = k - e;
        self->dropped[c] = 0;
        for (uint32_t rest = of->blocks.column[c]; rest != 0; rest &= rest - 1) {
            self->dropped[c] |= of->edges.of_symbol[set_first(rest)];
        }
    }
}

static inline bool row_has_ta5(const compatibility *self, const run_design *of, uint32_t c,
                               edge_set row) {
    uint32_t lacked = 0;
    for (edge_set rest = row & self->dropped[c]; rest != 0; rest &= rest - 1) {
        lacked |= set_of(of->edges.column[edges_first(rest)]);
    }
    uint32_t left = set_below(of->blocks.n) & ~of->blocks.column[c];
    while (left != 0 &&
           set_size(lacked & self->dual.column[set_first(left)]) == self->column_gap[c]) {
        left &= left - 1;
    }
    return left == 0;
}

// Whether the row agrees with the first `count` leading rows.
static inline bool row_has_ta3(const compatibility *self, uint32_t c, uint32_t count,
                               edge_set row) {
    uint32_t excess = 0;
    for (uint32_t r = 0; r < count; r++) {
        excess |= edges_size(row & self->lacking[c][r]) ^ self->row_overlap[c];
    }
    return excess == 0;
}

// Without TA4 an array needs both of the others to be of any kind.
static inline column_tests worth_testing(const compatibility *self, column_tests open) {
    const uint32_t useful = self->ta4 | (open.ta3 & open.ta5);
    return (column_tests){open.ta3 & useful, open.ta5 & useful};
}

COUNTS_BITS static void settle_row(compatibility *self, const run_design *of, edge_set row) {
    const uint32_t known = self->settled++;
    column_tests open = {0};
    for (uint32_t rest = self->open[known].ta3; rest != 0; rest &= rest - 1) {
        open.ta3 |= (uint32_t)row_has_ta3(self, set_first(rest), known, row) << set_first(rest);
    }
    for (uint32_t rest = self->open[known].ta5; rest != 0; rest &= rest - 1) {
        open.ta5 |= (uint32_t)row_has_ta5(self, of, set_first(rest), row) << set_first(rest);
    }
    self->open[known + 1] = open = worth_testing(self, open);
    for (uint32_t rest = open.ta3; rest != 0; rest &= rest - 1) {
        const uint32_t c = set_first(rest);
        edge_set columns = 0;
        for (edge_set held = row & self->dropped[c]; held != 0; held &= held - 1) {
            columns |= of->edges.of_column[of->edges.column[edges_first(held)]];
        }
        self->lacking[c][known] = columns & self->dropped[c];
    }
}

// Each row's overlaps with the others have a fixed sum. So the last row agrees with a leading row
// if the two before it do, and then the last three agree among themselves.
COUNTS_BITS static bool test_tails(const compatibility *self, const run_design *of,
                                   const class_run *run, column_tests *passed) {
    const column_tests open = self->open[run->depth];
    uint32_t any = 0;
    for (uint32_t rest = open.ta3; rest != 0; rest &= rest - 1) {
        const uint32_t c = set_first(rest);
        const edge_set *tail = run->tails;
        for (uint32_t i = 0; i < run->count; i++, tail += TAIL_ROWS) {
            const uint32_t both = (uint32_t)row_has_ta3(self, c, run->depth, tail[0]) &
                                  (uint32_t)row_has_ta3(self, c, run->depth, tail[1]);
            passed[i].ta3 |= both << c;
            any |= both;
        }
    }
    for (uint32_t rest = open.ta5; rest != 0; rest &= rest - 1) {
        const uint32_t c = set_first(rest);
        const edge_set *tail = run->tails;
        for (uint32_t i = 0; i < run->count; i++, tail += TAIL_ROWS) {
            if (row_has_ta5(self, of, c, tail[0]) && row_has_ta5(self, of, c, tail[1])) {
                passed[i].ta5 |= set_of(c);
                any = 1;
            }
        }
    }
    return any != 0;
}

uint32_t compatible_classes(compatibility *self, const run_design *of, const class_run *run,
                            compatible_class found[MAX_RUN]) {
    if (self->serial != of->serial) {
        prepare(self, of);
    }
    self->settled = run->kept < self->settled ? run->kept : self->settled;
    while (self->settled < run->depth) {
        settle_row(self, of, run->leading[self->settled]);
    }
    if ((self->open[run->depth].ta3 | self->open[run->depth].ta5) == 0) {
        return 0;
    }
    column_tests passed[MAX_RUN];
    memset(passed, 0, run->count * sizeof *passed);
    if (!test_tails(self, of, run, passed)) {
        return 0;
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < run->count; i++) {
        const column_tests has = worth_testing(self, passed[i]);
        if ((has.ta3 | has.ta5) != 0) {
            found[count++] =
                (compatible_class){i,
                                   {[YOUDEN_ARRAY_TRIPLE] = has.ta3 & has.ta5 & self->ta4,
                                    [YOUDEN_ARRAY_DOUBLE] = has.ta3 & ~has.ta5,
                                    [YOUDEN_ARRAY_SESQUI] = has.ta3 & ~self->ta4,
                                    [YOUDEN_ARRAY_SESQUI_T] = has.ta5 & ~has.ta3}};
        }
    }
    return count;
}
