#include "tools/text/complaint.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

__attribute__((format(printf, 4, 0))) static void
compose(youden_error *into, const char *file, uint64_t line, const char *format, va_list values) {
    int used;
    if (line != 0) {
        used =
            snprintf(into->message, sizeof into->message, "%.400s, line %" PRIu64 ": ", file, line);
    } else {
        used = snprintf(into->message, sizeof into->message, "%.400s: ", file);
    }
    (void)vsnprintf(into->message + used, sizeof into->message - (size_t)used, format, values);
}

void complaint_write(youden_error *error, youden_status status, const char *file, uint64_t line,
                     const char *format, ...) {
    va_list values;
    va_start(values, format);
    compose(error, file, line, format, values);
    va_end(values);
    error->status = status;
}

void remark_on(text_file *file, remark kind, uint64_t line, const char *format, ...) {
    if (file->options.note == NULL || (file->remarked >> kind & 1U) != 0) {
        return;
    }
    file->remarked |= 1U << kind;
    youden_error composed;
    va_list values;
    va_start(values, format);
    compose(&composed, file->name, line, format, values);
    va_end(values);
    file->options.note(composed.message);
}
