#include "tests/support/unit.h"

youden_error test_error;

void test_abandon(const char *why, const char *file, int line) {
    print_error("%s\n", why);
    _fail(file, line);
    abort();
}
