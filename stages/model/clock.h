// The clock of the bounded searches. On processor time, a busy machine gives the same answers.
#ifndef STAGES_MODEL_CLOCK_H
#define STAGES_MODEL_CLOCK_H

#include <time.h>

static inline double thread_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
