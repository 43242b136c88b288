// What every cmocka test includes first.
#ifndef TESTS_SUPPORT_UNIT_H
#define TESTS_SUPPORT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "youden/error.h"

// Where the calls under test put their error.
extern youden_error test_error;

// Ends the test. Unlike cmocka's own failures, the analyser knows that it does not return.
_Noreturn void test_abandon(const char *why, const char *file, int line);

// Fails the test, with the library's message, unless `call` returns YOUDEN_OK.
#define assert_ok(call)                                                                            \
    ((call) == YOUDEN_OK ? (void)0 : test_abandon(test_error.message, __FILE__, __LINE__))

// For conditions that the lines after it rely on, such as a pointer that is not NULL.
#define require(condition) ((condition) ? (void)0 : test_abandon(#condition, __FILE__, __LINE__))

#endif
