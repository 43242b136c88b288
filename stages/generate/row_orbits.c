#include "stages/generate/row_orbits.h"

#include <stdlib.h>

#include "stages/generate/kernel.h"
#include "stages/model/row_walk.h"
#include "storage/failure.h"

enum {
    ROWS_PER_POLL = 1 << 12,
};

static youden_status append(row_orbits *orbits, edge_set row, allowance *memory,
                            youden_error *error) {
    TRY(RESERVE(memory, orbits->low, orbits->count + 1 + LIST_SLACK, error));
    TRY(RESERVE(memory, orbits->high, orbits->count + 1 + LIST_SLACK, error));
    orbits->low.at[orbits->count] = (uint64_t)row;
    orbits->high.at[orbits->count++] = (uint64_t)(row >> 64);
    return YOUDEN_OK;
}

static int compare_symmetric(const void *left, const void *right) {
    const symmetric_row *a = left;
    const symmetric_row *b = right;
    if (a->stabiliser != b->stabiliser) {
        return a->stabiliser < b->stabiliser ? -1 : 1;
    }
    return (a->row > b->row) - (a->row < b->row);
}

static youden_status list_group(row_orbits *orbits, const design_source *source, allowance *memory,
                                youden_error *error) {
    const uint32_t order = (uint32_t)source->automorphisms;
    const uint64_t bytes = edge_group_bytes(order, source->edges.count);
    if (bytes > orbits->group_bytes) {
        TRY(allowance_take(memory, bytes - orbits->group_bytes, error));
        orbits->group_bytes = bytes;
    }
    return edge_group_list(&orbits->group, &source->blocks, &source->edges, order, error);
}

youden_status row_orbits_list(row_orbits *orbits, const design_source *source, allowance *memory,
                              sink *out, youden_error *error) {
    TRY(list_group(orbits, source, memory, error));
    orbits->count = 0;
    size_t symmetric = 0;
    row_walk walk;
    row_walk_start(&walk, &source->edges, source->edges.all);
    edge_set row;
    for (uint64_t seen = 1; row_walk_next(&walk, &row); seen++) {
        uint32_t decisive = 0;
        const uint32_t stabiliser = least_row_stabiliser(&orbits->group, row, &decisive);
        if (stabiliser == 0) {
            row_walk_abandon(&walk, source->edges.column[decisive]);
        } else if (stabiliser == 1) {
            TRY(append(orbits, row, memory, error));
        } else {
            TRY(RESERVE(memory, orbits->symmetric, symmetric + 1, error));
            orbits->symmetric.at[symmetric++] = (symmetric_row){row, stabiliser};
        }
        if (seen % ROWS_PER_POLL == 0) {
            TRY(sink_poll(out, error));
        }
    }
    orbits->regular = orbits->count;
    if (symmetric > 1) {
        qsort(orbits->symmetric.at, symmetric, sizeof *orbits->symmetric.at, compare_symmetric);
    }
    for (size_t i = 0; i < symmetric; i++) {
        TRY(append(orbits, orbits->symmetric.at[i].row, memory, error));
    }
    return YOUDEN_OK;
}

void row_orbits_free(row_orbits *orbits) {
    edge_group_free(&orbits->group);
    free(orbits->low.at);
    free(orbits->high.at);
    free(orbits->symmetric.at);
}

size_t orbit_of_least(const row_orbits *orbits, edge_set row) {
    size_t orbit = 0;
    for (size_t span = orbits->regular; span > 1; span -= span / 2) {
        orbit += orbit_least(orbits, orbit + span / 2) <= row ? span / 2 : 0;
    }
    if (orbit < orbits->regular && orbit_least(orbits, orbit) == row) {
        return orbit;
    }
    orbit = orbits->regular;
    while (orbit < orbits->count && orbit_least(orbits, orbit) != row) {
        orbit++;
    }
    return orbit;
}

size_t orbits_that_can_lead(const row_orbits *orbits, const design_edges *edges) {
    edge_set covered = 0;
    size_t orbit = orbits->count;
    while (orbit > 0 && covered != edges->all) {
        edge_set fresh;
        for (orbit--; (fresh = orbit_least(orbits, orbit) & ~covered) != 0;) {
            for (uint32_t g = 0; g < orbits->group.order; g++) {
                covered |= edge_bit(element_image(&orbits->group, g)[edges_first(fresh)]);
            }
        }
    }
    return covered == edges->all ? orbit + 1 : 0;
}
