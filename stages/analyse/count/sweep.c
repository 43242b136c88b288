#include "stages/analyse/count/sweep.h"

#include <math.h>

#include "stages/analyse/count/search.h"
#include "stages/model/random.h"
#include "stages/model/set.h"

enum {
    STATE_STEPS = 2,      // reading a state costs as much as this many steps
    STEPS_PER_MOVE = 600, // so that the search for an order takes about a tenth of the time
    STEPS_PER_START = 4000,
    MOST_MOVES = 20000,
    MOVES_PER_ROUND = 1000,
};

// By the number of a symbol's edges that are coloured, what one more does.
typedef struct edge_effects {
    double states[MAX_SWEEP_K]; // multiplies the sets of rows that the symbol can have
    double free[MAX_SWEEP_K];   // the chance that a given row may take the edge
    double variance[MAX_SWEEP_K];
    double orders; // k!
} edge_effects;

uint32_t row_sets(uint32_t k, uint32_t chosen) {
    uint32_t ways = 1;
    for (uint32_t i = 0; i < chosen; i++) {
        ways = ways * (k - i) / (i + 1);
    }
    return ways;
}

static edge_effects effects_of(uint32_t k) {
    edge_effects effects = {.orders = (double)factorial_of(k)};
    for (uint32_t d = 0; d < k; d++) {
        effects.states[d] = (double)(k - d) / (d + 1);
        effects.free[d] = (double)(k - d) / k;
        effects.variance[d] = ((double)k - 2 * d - 1) / (k * (k - 1));
    }
    return effects;
}

// The chance that random sets use every row equally often, by the normal approximation.
static double balanced_share(uint32_t k, double variance) {
    const double width = sqrt(1 + 2 * M_PI * fabs(variance));
    double spread = 1;
    for (uint32_t i = 1; i < k; i++) {
        spread *= width;
    }
    const double share = sqrt(k) / spread;
    return share < 1 ? share : 1;
}

// Adds the cost of `count` columns, from `first` on in steps of `direction`.
static void add_half(sweep *plan, const edge_effects *effects, const uint32_t *first,
                     ptrdiff_t direction, uint32_t count) {
    uint8_t coloured[MAX_N] = {0};
    double possible = 1 / effects->orders;
    double variance = 0;
    double states = possible;
    for (ptrdiff_t t = 0; t < count; t++) {
        double steps = effects->orders;
        for (uint32_t rest = first[t * direction]; rest != 0; rest &= rest - 1) {
            const uint8_t d = coloured[set_first(rest)]++;
            possible *= effects->states[d];
            steps *= effects->free[d];
            variance += effects->variance[d];
        }
        plan->cost += (states + 1) * (steps + STATE_STEPS);
        const double balanced = possible * balanced_share(plan->graph.k, variance);
        states = states * steps < balanced ? states * steps : balanced;
        plan->states = states > plan->states ? states : plan->states;
    }
}

static void appraise(sweep *plan, const edge_effects *effects) {
    const uint32_t n = plan->graph.n;
    plan->cost = 0;
    plan->states = 1;
    add_half(plan, effects, plan->graph.column, 1, n / 2);
    add_half(plan, effects, plan->graph.column + n - 1, -1, n - n / 2);
}

// Puts `start` first, and then always the column that adds the fewest states.
static void order_greedily(design *graph, uint32_t start, const edge_effects *effects) {
    uint8_t coloured[MAX_N] = {0};
    uint32_t best = start;
    for (uint32_t t = 0; t < graph->n; t++) {
        const uint32_t chosen = graph->column[best];
        graph->column[best] = graph->column[t];
        graph->column[t] = chosen;
        for (uint32_t rest = chosen; rest != 0; rest &= rest - 1) {
            coloured[set_first(rest)]++;
        }
        double least = INFINITY;
        for (uint32_t c = t + 1; c < graph->n; c++) {
            double growth = 1;
            for (uint32_t rest = graph->column[c]; rest != 0; rest &= rest - 1) {
                growth *= effects->states[coloured[set_first(rest)]];
            }
            best = growth < least ? c : best;
            least = growth < least ? growth : least;
        }
    }
}

static sweep greedy_sweep(const design *graph, uint32_t start, const edge_effects *effects) {
    sweep plan = {.graph = start % 2 == 0 ? *graph : design_dual(graph)};
    order_greedily(&plan.graph, start / 2 % graph->n, effects);
    appraise(&plan, effects);
    return plan;
}

// Swaps two columns, or moves one to the other's place.
static void perturb(design *graph, random_source *source) {
    const uint64_t word = random_word(source);
    uint32_t from = (uint32_t)(word & 0xffff) % graph->n;
    const uint32_t to = (uint32_t)(word >> 16 & 0xffff) % graph->n;
    const uint32_t moved = graph->column[from];
    while (from != to) {
        const uint32_t next = word >> 63 != 0 ? to : from < to ? from + 1 : from - 1;
        graph->column[from] = graph->column[next];
        from = next;
    }
    graph->column[to] = moved;
}

static sweep best_order(const design *graph) {
    const edge_effects effects = effects_of(graph->k);
    sweep best = greedy_sweep(graph, 0, &effects);
    for (uint32_t start = 1; start < 2 * graph->n && start < best.cost / STEPS_PER_START; start++) {
        const sweep other = greedy_sweep(graph, start, &effects);
        best = other.cost < best.cost ? other : best;
    }
    random_source source = {0};
    sweep current = best;
    for (uint32_t move = 1; move < MOST_MOVES && move < best.cost / STEPS_PER_MOVE; move++) {
        if (move % MOVES_PER_ROUND == 0) {
            current = greedy_sweep(graph, move / MOVES_PER_ROUND, &effects);
        }
        sweep other = current;
        perturb(&other.graph, &source);
        appraise(&other, &effects);
        // Slightly worse orders are taken too, as the way out of a local minimum.
        current = other.cost < 1.02 * current.cost ? other : current;
        best = other.cost < best.cost ? other : best;
    }
    return best;
}

// A symbol takes a slot at its first column, and gives it up at its last.
static void assign_slots(sweep *plan) {
    uint32_t later[MAX_N] = {0};
    for (uint32_t t = plan->graph.n - 1; t > 0; t--) {
        later[t - 1] = later[t] | plan->graph.column[t];
    }
    uint32_t seen = 0;
    uint32_t taken = 0;
    plan->slots = 0;
    for (uint32_t t = 0; t < plan->graph.n; t++) {
        const uint32_t column = plan->graph.column[t];
        taken &= ~set_image(column & ~later[t], plan->slot);
        for (uint32_t rest = column & ~seen; rest != 0; rest &= rest - 1) {
            const uint32_t slot = set_first(~taken);
            plan->slot[set_first(rest)] = (uint8_t)slot;
            taken |= set_of(slot);
            plan->slots = slot >= plan->slots ? slot + 1 : plan->slots;
        }
        seen |= column;
    }
}

bool sweep_plan(const design *graph, sweep *out) {
    if (graph->k < 2 || graph->k > MAX_SWEEP_K || graph->n < graph->k) {
        return false;
    }
    *out = best_order(graph);
    assign_slots(out);
    return out->slots * (graph->k - 1) <= 64;
}
