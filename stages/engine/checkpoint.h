// How far a merge has come. Every key up to that point is in the level's file, and no later one.
//
// A chunk's output is the same whenever it is made. So a batch that is lost can always be made
// again, even in the middle of a merge, which then leaves out the keys that it has passed.
#ifndef STAGES_ENGINE_CHECKPOINT_H
#define STAGES_ENGINE_CHECKPOINT_H

#include "stages/engine/batch.h"
#include "storage/chore.h"
#include "storage/level_writer.h"

#define BUILD_FILE "level.lmdb"

// A zeroed struct is the start.
typedef struct merge_point {
    bool saved;        // it is on disk, and `mark` is set
    level_table table; // the one being merged
    bool has_key;
    uint8_t key[MAX_KEY_SIZE]; // the last that was merged into `table`
    bool loose_merged;         // until a loose record is, none may lie behind `key`
    uint64_t dropped;          // records that were merged and only counted
    uint64_t tallies;          // batches of totals that the merge itself has made
    uint64_t tally_ids;        // the sum of their ids
    writer_mark mark;
} merge_point;

// The folder of a merge in the job itself, and not on a scratch disk.
static inline file_path merge_folder(const stage_task *task) {
    return path_in(task->folder.text, "merge");
}

// Gives the start, and no failure, if the folder holds no checkpoint that this task can use.
youden_status checkpoint_load(const stage_task *task, const char *folder, merge_point *point,
                              youden_error *error);
// Before a file is built afresh, so that no old checkpoint can be taken for one of the new file.
youden_status checkpoint_remove(const char *folder, youden_error *error);
// Takes any bytes.
bool checkpoint_parse(byte_parser *body, level_origin *origin, merge_point *point);
// Plans the steps that make the level's file durable, and then the checkpoint.
void checkpoint_plan(const stage_task *task, const char *folder, const merge_point *point,
                     chore *steps);

// Whether the merge has yet to read some of the lane.
bool checkpoint_needs(const merge_point *point, const batch *from, lane_kind lane);

#endif
