#include "stages/model/graph.h"

#include <nauty.h>
#include <threads.h>

#include "stages/model/design.h"
#include "stages/model/nauty_thread.h"
#include "stages/model/random.h"
#include "storage/failure.h"

#if !HAVE_TLS
#error "this nauty is not thread-safe: configure it with --enable-tls"
#endif
_Static_assert(WORDSIZE == 64, "coloured_graph has nauty's layout only with 64-bit words");

enum {
    WORKSPACE_WORDS = 200 * (MAX_VERTICES / 64),
};

// nauty's callbacks take no argument of ours.
static _Thread_local group_order *current_order;
static _Thread_local graph_group *current_group;

// NOLINTNEXTLINE(readability-non-const-parameter): nauty sets the signature
static void on_generator(int count, int *image, int *orbits, int orbit_count, int fixed, int n) {
    (void)count, (void)orbits, (void)orbit_count, (void)fixed;
    uint8_t *generator = current_group->generator[current_group->generators++];
    for (int v = 0; v < n; v++) {
        generator[v] = (uint8_t)image[v];
    }
}

// nauty's own group size is a rounded double. The product of these indices is exact.
// NOLINTNEXTLINE(readability-non-const-parameter): nauty sets the signature
static void on_level(int *lab, int *ptn, int level, int *orbits, statsblk *stats, int vertex,
                     int index, int cell_size, int cells, int children, int n) {
    (void)lab, (void)ptn, (void)level, (void)orbits, (void)stats;
    (void)cell_size, (void)cells, (void)children, (void)n;
    if (index == 1) {
        return;
    }
    group_order_multiply(current_order, (uint64_t)index);
    if (current_group != NULL) {
        current_group->step[current_group->steps++] =
            (chain_step){.vertex = (uint32_t)vertex, .generators = current_group->generators};
    }
}

static void check_library(void) {
    nauty_check(WORDSIZE, MAX_VERTICES / 64, MAX_VERTICES, NAUTYVERSIONID);
}

void graph_start(coloured_graph *of, uint32_t vertices) {
    of->vertices = vertices;
    of->words = (vertices + 63) / 64;
    memset(of->colour, 0, vertices * sizeof *of->colour);
    memset(of->adjacent, 0, (size_t)vertices * of->words * sizeof *of->adjacent);
}

static void partition_by_colour(const coloured_graph *of, int *lab, int *ptn) {
    const int n = (int)of->vertices;
    for (int v = 0; v < n; v++) {
        int at = v;
        for (; at > 0 && of->colour[lab[at - 1]] > of->colour[v]; at--) {
            lab[at] = lab[at - 1];
        }
        lab[at] = v;
    }
    for (int i = 0; i < n; i++) {
        ptn[i] = i + 1 < n && of->colour[lab[i]] == of->colour[lab[i + 1]];
    }
}

youden_status graph_label(const coloured_graph *of, graph_labelling *out, graph_group *group,
                          youden_error *error) {
    static once_flag checked = ONCE_FLAG_INIT;
    call_once(&checked, check_library);

    int lab[MAX_VERTICES];
    int ptn[MAX_VERTICES];
    int orbits[MAX_VERTICES];
    partition_by_colour(of, lab, ptn);

    DEFAULTOPTIONS_GRAPH(options);
    options.getcanon = TRUE;
    options.defaultptn = FALSE;
    options.userlevelproc = on_level;
    out->order = group_order_one();
    current_order = &out->order;
    current_group = group;
    if (group != NULL) {
        group->generators = 0;
        group->steps = 0;
        options.userautomproc = on_generator;
    }

    statsblk stats;
    setword workspace[WORKSPACE_WORDS];
    graph relabelled[MAX_VERTICES * (MAX_VERTICES / 64)];
    nauty_thread_enter();
    nauty((graph *)of->adjacent, lab, ptn, NULL, orbits, &options, &stats, workspace,
          WORKSPACE_WORDS, (int)of->words, (int)of->vertices, relabelled);
    if (stats.errstatus != 0) {
        return FAIL(error, YOUDEN_FAILED, "nauty gave error %d on a graph of %u vertices",
                    stats.errstatus, of->vertices);
    }
    for (uint32_t v = 0; v < of->vertices; v++) {
        out->vertex_at[v] = (uint8_t)lab[v];
        out->orbit[v] = (uint8_t)orbits[v];
    }
    return YOUDEN_OK;
}

// A cycle with random chords, one at each vertex: nearly regular, so that nauty has to search.
static void sample_graph(coloured_graph *sample, uint32_t vertices) {
    random_source random = {vertices};
    uint8_t order[MAX_VERTICES];
    random_permutation(&random, order, vertices);
    graph_start(sample, vertices);
    for (uint32_t v = 0; v < vertices; v++) {
        graph_join(sample, v, (v + 1) % vertices);
        graph_join(sample, order[v], order[v ^ 1]);
    }
}

static uint64_t label_samples(void) {
    static const uint32_t sizes[] = {10, 14, 22, 28, 42, 64, 82, 150};
    uint64_t fingerprint = NAUTYVERSIONID;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        coloured_graph sample;
        graph_labelling labelling = {0};
        sample_graph(&sample, sizes[i]);
        if (graph_label(&sample, &labelling, NULL, NULL) != YOUDEN_OK) {
            return 0;
        }
        for (uint32_t v = 0; v < sizes[i]; v++) {
            fingerprint = scramble(fingerprint + labelling.vertex_at[v]);
        }
    }
    return fingerprint;
}

// It takes milliseconds, and a job asks more than once.
uint64_t nauty_fingerprint(void) {
    static _Atomic uint64_t known;
    if (known == 0) {
        known = label_samples();
    }
    return known;
}
