// Estimates what `youden count N K` would spend on F, for cases that are too long to run.
//
// For each design it removes random rows for as long as the count would, multiplying up the number
// of graphs, and then times a few chunks of the graph that is left. Usage: count_cost N K
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "stages/analyse/count/factorisations.h"
#include "stages/model/clock.h"
#include "stages/model/design_search.h"
#include "stages/model/random.h"
#include "stages/model/set.h"

enum {
    MOST_N = 21,
    MOST_DESIGNS = 16,
    SAMPLED_CHUNKS = 4,
};

static youden_error error;
static random_source source = {1};
// By set of symbols, the ways to give them to as many of the first columns.
static uint64_t matchings[1 << MOST_N];

static youden_status go_on(watcher *self, youden_error *unused) {
    (void)self, (void)unused;
    return YOUDEN_OK;
}

// Removes a uniformly random row, and returns how many there were to choose from.
static double remove_random_row(design *graph) {
    const uint32_t all = set_below(graph->n);
    matchings[0] = 1;
    for (uint32_t set = 1; set <= all; set++) {
        matchings[set] = 0;
        for (uint32_t rest = set & graph->column[set_size(set) - 1]; rest != 0; rest &= rest - 1) {
            matchings[set] += matchings[set ^ (rest & -rest)];
        }
    }
    uint64_t number = random_below(&source, matchings[all]);
    for (uint32_t set = all, c = graph->n; c-- > 0;) {
        uint32_t rest = set & graph->column[c];
        for (; number >= matchings[set ^ (rest & -rest)]; rest &= rest - 1) {
            number -= matchings[set ^ (rest & -rest)];
        }
        set ^= rest & -rest;
        graph->column[c] ^= rest & -rest;
    }
    graph->k--;
    return (double)matchings[all];
}

static double log_choose(double from, double chosen) {
    return lgamma(from + 1) - lgamma(chosen + 1) - lgamma(from - chosen + 1);
}

// About how many k-regular graphs there are, up to isomorphism and duality: the row and the column
// sums of a 0-1 matrix are nearly independent.
static double regular_graphs(double n, double k) {
    return exp(2 * n * log_choose(n, k) - log_choose(n * n, n * k) - 0.5 - 2 * lgamma(n + 1)) / 2;
}

static youden_status time_graph(transfer *tables, const design *graph, double *seconds) {
    const uint32_t parts = (uint32_t)(expected_steps(graph) / STEPS_PER_CHUNK) + 1;
    const weighted_graph once = {*graph, 1};
    const double start = thread_seconds();
    for (uint32_t i = 0; i < SAMPLED_CHUNKS; i++) {
        const search_share share = {(uint32_t)random_below(&source, parts), parts};
        uint128 unused = 0;
        TRY(factorisations_add(tables, &once, share, &(watcher){go_on}, &unused, &error));
    }
    *seconds = (thread_seconds() - start) / SAMPLED_CHUNKS * parts;
    return YOUDEN_OK;
}

static youden_status estimate_design(transfer *tables, design graph, double *total) {
    design form;
    design dual = design_dual(&graph);
    uint8_t order[GROUP_ORDER_SIZE];
    TRY(design_canonical(&graph, &form, NULL, order, &error));
    TRY(design_canonical(&dual, &dual, NULL, NULL, &error));
    // Half falls to the dual design, or is merged with the dual graphs of this one.
    const bool self_dual = memcmp(&form, &dual, sizeof form) == 0;
    const double group = (double)small_group_order(order);
    double graphs = self_dual ? 1 : 0.5;
    bool pays = false;
    TRY(removal_pays(&graph, &(watcher){go_on}, &pays, &error));
    while (pays) {
        const bool first = graph.k == form.k;
        const double degree = graph.k;
        const double rows = remove_random_row(&graph);
        graphs = first ? rows / fmax(2 * group, degree) : graphs * rows / degree;
        graphs = fmax(1, fmin(graphs, regular_graphs(graph.n, graph.k)));
        TRY(removal_pays(&graph, &(watcher){go_on}, &pays, &error));
    }
    double seconds = 0;
    TRY(time_graph(tables, &graph, &seconds));
    printf("group of order %.0f: %.2g graphs of degree %u, at %.2g core-seconds each\n", group,
           graphs, graph.k, seconds);
    *total += graphs * seconds;
    return YOUDEN_OK;
}

static youden_status estimate(uint32_t n, uint32_t k, transfer *tables) {
    const design_query query = {.n = n,
                                .k = k,
                                .family = youden_balanced_family(n, k),
                                .seconds = 20,
                                .room = MOST_DESIGNS};
    design sample[MOST_DESIGNS];
    design_findings found;
    TRY(design_search(&query, sample, &found, &error));
    double total = 0;
    for (size_t i = 0; i < found.sampled; i++) {
        TRY(estimate_design(tables, sample[i], &total));
    }
    printf("%s%" PRIu64 " designs: %.2g core-seconds\n", found.exhausted ? "" : "at least ",
           found.designs,
           found.sampled == 0 ? 0 : total * (double)found.designs / (double)found.sampled);
    return YOUDEN_OK;
}

int main(int argc, char **argv) {
    const unsigned long n = argc == 3 ? strtoul(argv[1], NULL, 10) : 0;
    const unsigned long k = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
    if (k < 2 || k > n || n > MOST_N) {
        (void)fprintf(stderr, "usage: count_cost N K, with 2 <= K <= N <= %d\n", MOST_N);
        return 2;
    }
    transfer *tables = NULL;
    const bool done = transfer_new(UINT64_C(1) << 30, &tables, &error) == YOUDEN_OK &&
                      estimate((uint32_t)n, (uint32_t)k, tables) == YOUDEN_OK;
    transfer_free(tables);
    if (!done) {
        (void)fprintf(stderr, "count_cost: %s\n", error.message);
    }
    return done ? 0 : 1;
}
