// The engine's side of a sink: it gathers the output of whole chunks into batches.
#ifndef STAGES_ENGINE_SINK_H
#define STAGES_ENGINE_SINK_H

#include "stages/engine/batch.h"
#include "storage/chore.h"

typedef struct sink_setting {
    const stage_task *task;
    const char *folder;
    shard part;
    uint64_t memory;        // for its sorters
    chore *syncs;           // gets the steps that make each closed batch durable
    const atomic_bool *end; // the sink gives YOUDEN_STOPPED on this or a stop; NULL for neither
} sink_setting;

// How much of a thread's share of the budget goes to its sink.
uint64_t sink_memory(const stage_task *task, uint64_t share);

youden_status sink_open(const sink_setting *setting, sink **out, youden_error *error);
void sink_free(sink *self);

// An implementation embeds it as its first member.
typedef struct total_observer total_observer;
struct total_observer {
    void (*see)(total_observer *self, const uint8_t *total);
};

// A sink for a worker's `tally` alone, which shows each total to `observer` and writes nothing.
youden_status sink_open_observed(total_observer *observer, sink **out, youden_error *error);

// All that came since the last call is the output of this chunk. Gives how many records that was.
uint64_t sink_end_chunk(sink *self, uint64_t number);
// Whether the batch is as large as one should be.
bool sink_batch_is_full(const sink *self);
// Writes the batch of the chunks that were ended, if there are any, and drops all later output.
// `id` may be NULL.
youden_status sink_close_batch(sink *self, uint64_t *id, youden_error *error);
// Of all closed batches.
uint64_t sink_bytes(const sink *self);

#endif
