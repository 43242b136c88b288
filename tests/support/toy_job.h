// A job of three cheap stages that between them use all of the engine.
//
//   1. numbers: no input, split into parts, with duplicates. It is kept.
//   2. weights: weighted records, in which a chunk that entered twice or never would show.
//   3. items: ready blocks and loose records in one level, with totals and a tally.
#ifndef TESTS_SUPPORT_TOY_JOB_H
#define TESTS_SUPPORT_TOY_JOB_H

#include <stdatomic.h>

#include "stages/engine/job.h"

enum {
    TOY_LEVELS = 3,
};

typedef struct toy_setting {
    uint32_t numbers;       // records in level 1. Level 2 has at most as many.
    uint32_t chunk;         // input records in a chunk
    uint32_t items;         // that level 3 makes of each
    uint32_t salt;          // changes level 2, as a mended bug would
    uint32_t label_shift;   // changes the totals
    uint32_t first_refused; // if not 0, `check` fails from this number on
    uint32_t first_loose;   // the numbers below it give only ready blocks
    bool loose_at_end;      // the last chunk makes the items of number 0, behind all blocks
    uint32_t pause;         // microseconds in each chunk of level 3
    uint64_t needs_memory;  // a worker refuses less
} toy_setting;

extern toy_setting toy;
extern atomic_uint toy_chunks_run;

// Makes or opens it, tuned so that a few kilobytes take every path that terabytes would.
youden_status toy_create(const char *dir, youden_job **job);
// The same, for a call that must succeed.
youden_job *toy_job(const char *dir);

// Fails unless each level that is sealed holds exactly what it should. Level 3 must be one.
void assert_toy_right(const youden_job *job);

#endif
