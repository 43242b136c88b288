// How calls report failure. The library never prints and never exits.
#ifndef YOUDEN_ERROR_H
#define YOUDEN_ERROR_H

#ifdef __cplusplus
extern "C" {
#endif

typedef enum youden_status {
    YOUDEN_OK = 0,
    YOUDEN_END,       // an iterator has nothing more; not a failure, and no message is set
    YOUDEN_NO,        // the answer is no: not found, not Latin, none exists, not made yet
    YOUDEN_INVALID,   // the call or its input is malformed, or past a stated limit
    YOUDEN_NO_MEMORY, // an allocation failed, or the memory budget is too small for the work
    YOUDEN_IO,        // the system refused a read, write, sync or rename, or the disk is too small
    YOUDEN_DAMAGED,   // stored data fails a check, or comes from a format or nauty that differs
    YOUDEN_BUSY,      // another process holds the lock
    YOUDEN_STOPPED,   // the caller asked to stop; finished work is kept
    YOUDEN_FAILED,    // a result failed the library's own check
} youden_status;

// The last argument of every call that can fail. It is filled only on failure, and may be NULL.
typedef struct youden_error {
    youden_status status;
    char message[1024]; // the cause, the place and what to do next, without a final newline
} youden_error;

#ifdef __cplusplus
}
#endif

#endif
