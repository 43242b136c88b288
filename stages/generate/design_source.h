// One thread's view of the level of designs, which the records of later levels refer to by number.
#ifndef STAGES_GENERATE_DESIGN_SOURCE_H
#define STAGES_GENERATE_DESIGN_SOURCE_H

#include "stages/engine/stage.h"
#include "stages/model/edges.h"

typedef struct design_source {
    level_cursor *cursor;
    uint64_t designs; // how many there are
    uint64_t number;  // of the one below, or UINT64_MAX
    design blocks;
    design_edges edges;
    uint128 automorphisms;
} design_source;

// Needs n * k <= MAX_EDGES. `level` must outlive the source.
youden_status design_source_open(design_source *source, const sealed_level *level, uint32_t n,
                                 uint32_t k, youden_error *error);
// Harmless on a zeroed struct.
void design_source_close(design_source *source);

// Makes that design the current one. It costs nothing if it is already.
youden_status design_source_load(design_source *source, uint64_t number, youden_error *error);

// Loads the stored copy of `of`, and gives the map to it. YOUDEN_NO if the level has none.
youden_status design_source_find(design_source *source, const design *of, relabelling *map,
                                 youden_error *error);

#endif
