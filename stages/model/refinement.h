// Partition refinement on the points of an array, for nauty's search.
#ifndef STAGES_MODEL_REFINEMENT_H
#define STAGES_MODEL_REFINEMENT_H

#include "stages/model/array_points.h"

// An ordered partition of the points, as nauty holds it: a part ends at each place where
// end[place] <= level. Rows, columns and symbols keep their ranges of places.
typedef struct point_partition {
    int *point;
    int *end;
    int level;
    int parts;
} point_partition;

// Fills `partition` with the rows, columns and symbols, refined. Its level must be 0.
void refine_first(const array_points *points, point_partition *partition);

// Refines after the point at `place` was given a part of its own. Returns an invariant of the work.
uint64_t refine_after(const array_points *points, point_partition *partition, uint32_t place);

// Where the part to branch on starts. Some part must have two points or more.
uint32_t refine_target(const array_points *points, const point_partition *partition);

#endif
