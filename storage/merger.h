// Merges runs into one ascending stream.
#ifndef STORAGE_MERGER_H
#define STORAGE_MERGER_H

#include "storage/run.h"
#include "storage/watch.h"

#define MERGED_SUFFIX "merged" // of the files that merger_reduce makes

enum {
    MERGER_RUN_MEMORY = 40 * 1024, // what each run of records takes
};

// Starts zeroed. It borrows the paths of its runs.
typedef struct run_list {
    byte_buffer store;
    sorted_run *runs;
    size_t count;
} run_list;

youden_status run_list_add(run_list *list, const sorted_run *run, youden_error *error);
void run_list_free(run_list *list);

typedef struct merger merger;

// One of the two is set, and valid until the next call.
typedef struct merged_item {
    const uint8_t *record;     // with all its duplicates combined
    const stored_block *block; // checked, and not decoded
} merged_item;

// Where an earlier merge ended. Keys up to there are left out.
typedef struct merge_start {
    const uint8_t *key; // NULL for the very start
    bool spills_merged; // if not, a spilled record up to there would be lost, which is damage
} merge_start;

// `spills` were written record by record. The blocks of `ready` overlap nothing, and pass through.
youden_status merger_open(const codec *records, const run_list *spills, const run_list *ready,
                          merge_start after, merger **out, youden_error *error);
youden_status merger_next(merger *self, merged_item *item, youden_error *error);
// Bytes of the runs that are still to be read.
uint64_t merger_bytes_left(const merger *self);
void merger_close(merger *self);

// Merges groups of `spills` into files in `folder`, until at most `fan_in` runs are left. A file is
// named after the runs that it holds, so a later call finds the ones that were finished. The list
// borrows from `made`, which starts zeroed.
youden_status merger_reduce(const codec *records, run_list *spills, size_t fan_in,
                            const char *folder, io_listing *made, watcher *watch,
                            youden_error *error);

#endif
