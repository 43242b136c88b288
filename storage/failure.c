#include "storage/failure.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_write(youden_error *error, youden_status status, const char *format, ...) {
    if (error == NULL) {
        return;
    }
    // Formatted aside, because an argument may be the old message.
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    error->status = status;
    memcpy(error->message, message, strlen(message) + 1);
}

void error_place(youden_error *error, const char *format, ...) {
    if (error == NULL) {
        return;
    }
    char place[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    error_write(error, error->status, "%s: %s", place, error->message);
}
