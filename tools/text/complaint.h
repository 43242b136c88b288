// Errors and remarks about a user's file.
#ifndef TOOLS_TEXT_COMPLAINT_H
#define TOOLS_TEXT_COMPLAINT_H

#include "tools/problem.h"
#include "tools/text/reader.h"

// Each is made once for a file, however many tables it holds.
typedef enum remark {
    REMARK_ENCODING,
    REMARK_TITLE,
    REMARK_HEADER,
    REMARK_FOOTER,
    REMARK_LABELS,
    REMARK_TRANSPOSED,
    REMARK_JOINED,
    REMARK_FIELD_BOOK,
    REMARK_DOUBT,
} remark;

// What every step of the reader needs to know about the file.
typedef struct text_file {
    const char *name;
    text_content content;
    text_options options;
    uint32_t remarked; // a bit for each remark
} text_file;

// `line` is 0 where the message is about the whole file.
void complaint_write(youden_error *error, youden_status status, const char *file, uint64_t line,
                     const char *format, ...) __attribute__((format(printf, 5, 6)));

void remark_on(text_file *file, remark kind, uint64_t line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

// Macros, so that the analyser sees the status.
#define COMPLAIN(error, status, ...) (complaint_write((error), (status), __VA_ARGS__), (status))
#define MALFORMED(error, file, ...) COMPLAIN((error), YOUDEN_INVALID, (file)->name, __VA_ARGS__)

#endif
