// The batches that count towards a level. No chunk is in two of them.
#ifndef STAGES_ENGINE_LEDGER_H
#define STAGES_ENGINE_LEDGER_H

#include "stages/engine/checkpoint.h"

typedef struct ledger {
    const stage_task *task;
    const merge_point *point; // runs that lie behind it may be gone
    uint64_t chunks;
    uint8_t *done; // a bit for each
    uint64_t done_count;
    uint64_t counted;
    uint64_t made;
    batch *batches;
    size_t count;
    byte_buffer store;
} ledger;

youden_status ledger_open(ledger *self, const stage_task *task, const merge_point *point,
                          uint64_t chunks, youden_error *error);
// Harmless on a zeroed struct.
void ledger_close(ledger *self);

static inline bool ledger_has(const ledger *self, uint64_t number) {
    return (self->done[number / 8] >> number % 8 & 1) != 0;
}

// Adds the sound batches of a folder. With `tidy`, every other batch and part of one is deleted.
// `fault`, unless it is NULL, gets the words after "it is" for an unsound one, or NULL.
youden_status ledger_read(ledger *self, const char *folder, shard part, bool tidy,
                          const char **fault, youden_error *error);
// The same for all of the task's folders, whatever the split.
youden_status ledger_read_all(ledger *self, bool tidy, youden_error *error);
// Whether any came through sink_record.
bool ledger_has_loose_records(const ledger *self);

// Reads every run that the merge still needs. A batch that fails is marked on disk, so that no
// later ledger counts it.
youden_status ledger_check_runs(const ledger *self, size_t *spoilt, youden_error *error);

#endif
