// Lets the caller of a long task follow it and end it.
#ifndef STORAGE_WATCH_H
#define STORAGE_WATCH_H

#include "youden/error.h"

// An implementation embeds it as its first member.
typedef struct watcher watcher;
struct watcher {
    // Called often. Anything but YOUDEN_OK ends the task.
    youden_status (*poll)(watcher *self, youden_error *error);
};

#endif
