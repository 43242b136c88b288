// What the machine gives a process: threads, memory and time.
#ifndef STAGES_ENGINE_RESOURCES_H
#define STAGES_ENGINE_RESOURCES_H

#include "youden/job.h"

#define MEBIBYTE (UINT64_C(1) << 20)
#define LEAST_MEMORY (16 * MEBIBYTE)

enum {
    MOST_THREADS = 4096,
    MOST_SHARDS = 1000000,
};

// A copy of `work`, which may be NULL, with the defaults for threads and memory filled in. It has
// no more threads than the memory can serve.
youden_work work_settled(const youden_work *work);

static inline bool work_stopped(const youden_work *work) {
    return work->stop != NULL && *work->stop != 0;
}

// Ends the threads of a parallel region that is over, which would otherwise spin for a while.
void threads_release(void);

// From some fixed moment, and good to a few milliseconds.
double clock_seconds(void);
// Differs from call to call, and between processes and hosts.
uint64_t unique_number(void);

#endif
