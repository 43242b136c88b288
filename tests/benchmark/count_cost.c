// Estimates what `youden count N K` would spend on F, for cases that are too long to run.
//
// For each design the forecast gives the number of graphs that are left once rows are removed, and
// one of them. This times a few of its chunks. Usage: count_cost N K
#include <stdio.h>
#include <stdlib.h>

#include "stages/analyse/count/factorisations.h"
#include "stages/analyse/count/forecast.h"
#include "stages/model/clock.h"
#include "stages/model/design_search.h"
#include "stages/model/random.h"

enum {
    MOST_DESIGNS = 16,
    SAMPLED_CHUNKS = 4,
};

static youden_error error;
static random_source source = {1};

static youden_status time_graph(transfer *tables, const design *graph, double *seconds) {
    const uint32_t parts = (uint32_t)(expected_steps(graph) / STEPS_PER_CHUNK) + 1;
    const weighted_graph once = {*graph, 1};
    const double start = thread_seconds();
    for (uint32_t i = 0; i < SAMPLED_CHUNKS; i++) {
        const search_share share = {(uint32_t)random_below(&source, parts), parts};
        uint128 unused = 0;
        TRY(factorisations_add(tables, &once, share, unwatched(), &unused, &error));
    }
    *seconds = (thread_seconds() - start) / SAMPLED_CHUNKS * parts;
    return YOUDEN_OK;
}

static youden_status estimate_design(transfer *tables, design graph, double *total) {
    count_forecast forecast;
    uint8_t order[GROUP_ORDER_SIZE];
    double seconds = 0;
    TRY(design_canonical(&graph, &graph, NULL, order, &error));
    TRY(count_forecast_of(&graph, &forecast, &error));
    TRY(time_graph(tables, &forecast.sample, &seconds));
    printf("group of order %.0f: %.2g graphs of degree %u, at %.2g core-seconds each\n",
           (double)small_group_order(order), forecast.graphs, forecast.sample.k, seconds);
    *total += forecast.graphs * seconds;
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
    if (k < 2 || k > n || n > MAX_N || n * k > MAX_EDGES) {
        (void)fprintf(stderr, "usage: count_cost N K, with 2 <= K <= N <= 32 and N * K <= 128\n");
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
