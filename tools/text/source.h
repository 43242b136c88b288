// A file as lines of clean UTF-8, whatever its encoding and its line ends.
#ifndef TOOLS_TEXT_SOURCE_H
#define TOOLS_TEXT_SOURCE_H

#include "tools/text/complaint.h"

typedef struct text_source text_source;

// `file` must outlive the source. Its name is set here.
youden_status source_open(const char *path, text_file *file, text_source **out,
                          youden_error *error);
void source_close(text_source *source);

// The next line without its end, valid until the next call, or YOUDEN_END. Unusual spaces have
// become plain ones, and invisible marks are gone.
youden_status source_line(text_source *source, const char **line, youden_error *error);
// Of the line last given, from 1.
uint64_t source_line_number(const text_source *source);

// The bytes of the character that starts with this one.
static inline size_t utf8_length(char first) {
    const unsigned char byte = (unsigned char)first;
    return byte < 0xc0 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
}

#endif
