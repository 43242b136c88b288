// For the columns method: the sets of symbols that the next column of a partial rectangle may hold.
//
// This search is kept apart from that of the design levels, so that each method checks the other.
#ifndef STAGES_GENERATE_COLUMN_SETS_H
#define STAGES_GENERATE_COLUMN_SETS_H

#include "stages/model/partial_design.h"
#include "storage/watch.h"
#include "youden/job.h"

// One thread's lists, and its memory of the partial designs that it has met.
typedef struct column_sets column_sets;

typedef struct set_list {
    const uint32_t *set; // valid until the next call
    uint32_t count;
    // A used symbol that lacks columns, chosen by the partial design alone, or MAX_N if none does.
    uint32_t pivot;
} set_list;

// What column_sets_new allocates.
size_t column_sets_size(void);
// `parameters` must outlive the result, which is NULL if memory is short. Release it with free.
column_sets *column_sets_new(const youden_parameters *parameters);

// The used symbols of `of` must come first. Unused ones are all alike, so a set holds only the
// first of them. Unless the job is exhaustive, sets that lead to no design are left out wherever a
// short search shows it.
youden_status column_sets_list(column_sets *self, const partial_design *of, watcher *watch,
                               set_list *out, youden_error *error);

#endif
