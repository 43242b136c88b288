// Filling and passing on a youden_error in code that sees only the public interface.
#ifndef TOOLS_PROBLEM_H
#define TOOLS_PROBLEM_H

#include <stdio.h>

#include "youden/error.h"

// Fills `error`, which is never NULL here, and has the value `code`.
#define PROBLEM(error, code, ...)                                                                  \
    ((void)snprintf((error)->message, sizeof(error)->message, __VA_ARGS__),                        \
     (error)->status = (code), (youden_status)(code))

#define BAD_CALL(error, ...) PROBLEM((error), YOUDEN_INVALID, __VA_ARGS__)
#define NO_MEMORY(error) PROBLEM((error), YOUDEN_NO_MEMORY, "out of memory")
// Exit 1 with no message, where the output has given the answer already.
#define ANSWER_NO(error) PROBLEM((error), YOUDEN_NO, "%s", "")

// Returns from the caller unless `call` gives YOUDEN_OK.
#define PASS(call)                                                                                 \
    do {                                                                                           \
        const youden_status passed = (call);                                                       \
        if (passed != YOUDEN_OK) {                                                                 \
            return passed;                                                                         \
        }                                                                                          \
    } while (0)

#endif
