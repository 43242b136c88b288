#include "youden/types.h"

#include <string.h>

#include "stages/model/count.h"

const char *youden_version(void) {
    return YOUDEN_VERSION;
}

const char *youden_family_name(youden_family family) {
    static const char *const names[] = {"youden", "near", "triple", "latin"};
    return (size_t)family < sizeof names / sizeof *names ? names[family] : "unknown";
}

const char *youden_array_kind_name(youden_array_kind kind) {
    static const char *const names[] = {"none", "triple", "double", "sesqui", "sesqui_t"};
    return (size_t)kind < sizeof names / sizeof *names ? names[kind] : "unknown";
}

youden_family youden_balanced_family(uint32_t n, uint32_t k) {
    const bool whole = n <= 1 || (uint64_t)k * (k - 1) % (n - 1) == 0;
    return whole ? YOUDEN_FAMILY_YOUDEN : YOUDEN_FAMILY_NEAR;
}

const char *youden_count_text(youden_count count, char text[YOUDEN_COUNT_TEXT]) {
    char *digit = text + YOUDEN_COUNT_TEXT - 1;
    *digit = '\0';
    uint128 value = count_value(count);
    do {
        *--digit = (char)('0' + value % 10);
        value /= 10;
    } while (value != 0);
    return memmove(text, digit, strlen(digit) + 1);
}
