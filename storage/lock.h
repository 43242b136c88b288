// Locks that name their holder, and that the system drops when the holder dies.
//
// A lock file has numbered slots, each locked on its own.
#ifndef STORAGE_LOCK_H
#define STORAGE_LOCK_H

#include <stdbool.h>
#include <stdint.h>

#include "youden/error.h"

// A zeroed struct holds nothing.
typedef struct file_lock {
    bool held;
    int descriptor;
} file_lock;

// Never waits: YOUDEN_BUSY says "process P on host H".
youden_status lock_take(file_lock *lock, const char *path, uint32_t slot, bool shared,
                        youden_error *error);
void lock_release(file_lock *lock);
// Needs no right to write.
bool lock_is_held(const char *path, uint32_t slot);
// Words the error as lock_take does, if the file can be read.
void lock_name_holder(const char *path, uint32_t slot, youden_error *error);

#endif
