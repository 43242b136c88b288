// A list of file operations that runs in the background, so that work need not wait for the disk.
#ifndef STORAGE_CHORE_H
#define STORAGE_CHORE_H

#include <pthread.h>
#include <stdatomic.h>

#include "storage/buffer.h"
#include "storage/io.h"

// Starts zeroed. A step runs only if all before it succeeded.
typedef struct chore {
    byte_buffer planned;
    byte_buffer running;
    bool started;
    atomic_bool cancelled;
    pthread_t thread;
    youden_status status;
    youden_error error;
} chore;

// A file that has been removed by then needs no sync.
void chore_plan_sync(chore *self, const char *path);
void chore_plan_save(chore *self, const char *path, const uint8_t *bytes, size_t size);
void chore_plan_rename(chore *self, const char *from, const char *to);
void chore_plan_remove(chore *self, const char *path);

// Waits for the steps that were started before, and then starts the planned ones.
youden_status chore_start(chore *self, youden_error *error);
youden_status chore_wait(chore *self, youden_error *error);
// Drops every step that has not begun, and frees the chore. Gives `status` if that is a failure,
// and else the failure of a step, if there was one.
youden_status chore_end(chore *self, youden_status status, youden_error *error);

#endif
