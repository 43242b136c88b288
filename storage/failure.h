// Filling and passing on a youden_error.
#ifndef STORAGE_FAILURE_H
#define STORAGE_FAILURE_H

#include "youden/error.h"

void error_write(youden_error *error, youden_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Puts "<place>: " before the message that `error` holds.
void error_place(youden_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// Fills `error` and has the value `status`. A macro, so that the analyser sees that value.
#define FAIL(error, status, ...)                                                                   \
    (error_write((error), (status), __VA_ARGS__), (youden_status)(status))

#define OUT_OF_MEMORY(error)                                                                       \
    FAIL((error), YOUDEN_NO_MEMORY, "out of memory; lower --memory or --threads, or free some")

// Returns from the caller unless `call` gives YOUDEN_OK.
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const youden_status tried = (call);                                                        \
        if (tried != YOUDEN_OK) {                                                                  \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

#endif
