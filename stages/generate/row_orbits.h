// The orbits of a design's listed group on its rows, each known by its least member alone.
#ifndef STAGES_GENERATE_ROW_ORBITS_H
#define STAGES_GENERATE_ROW_ORBITS_H

#include "stages/generate/allowance.h"
#include "stages/generate/design_source.h"
#include "stages/model/edge_group.h"

typedef struct symmetric_row {
    edge_set row;
    uint32_t stabiliser;
} symmetric_row;

// Orbits are numbered by stabiliser order and then by least member. Zero it before the first use.
typedef struct row_orbits {
    edge_group group;
    uint64_t group_bytes;
    size_t count;
    size_t regular;      // the orbits whose stabiliser is trivial
    TABLE(uint64_t) low; // the least members, split as in a row_list
    TABLE(uint64_t) high;
    TABLE(symmetric_row) symmetric; // the other orbits again
} row_orbits;

// For the source's current design. A long listing polls `out`.
youden_status row_orbits_list(row_orbits *orbits, const design_source *source, allowance *memory,
                              sink *out, youden_error *error);
void row_orbits_free(row_orbits *orbits);

static inline edge_set orbit_least(const row_orbits *orbits, size_t orbit) {
    return (edge_set)orbits->high.at[orbit] << 64 | orbits->low.at[orbit];
}

// The orbit whose least member this is, or `count` if there is none.
size_t orbit_of_least(const row_orbits *orbits, edge_set row);

// How many orbits can give a first row: from the next one on, the rest miss some edge.
size_t orbits_that_can_lead(const row_orbits *orbits, const design_edges *edges);

#endif
