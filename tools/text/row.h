// One row of fields, as any syntax gives it.
#ifndef TOOLS_TEXT_ROW_H
#define TOOLS_TEXT_ROW_H

#include "tools/text/reader.h"

enum {
    MAX_FIELDS = YOUDEN_MAX_ORDER + 32, // room for labels and empty columns
};

// What stands between a row and the one before.
typedef enum row_gap {
    GAP_NONE,
    GAP_EMPTY_LINE,
    GAP_END, // the syntax ends the table
} row_gap;

typedef enum row_syntax {
    ROW_LOOSE,   // a line, which may also be a title
    ROW_TABULAR, // in a table for sure, though perhaps its header
    ROW_DATA,    // cells and nothing else
} row_syntax;

typedef struct text_row {
    uint64_t line;
    row_gap gap;
    row_syntax syntax;
    uint32_t count;   // fields up to the last that is not empty
    uint32_t written; // those and the empty ones after them
    bool too_wide;
    bool out_of_memory;
    size_t pending; // bytes of the field under way
    char field[TEXT_MAX_NAME + 1];
    size_t size, capacity;
    char *text; // the first `count` fields, each ended by a zero
} text_row;

// Keeps the allocation.
void row_clear(text_row *row);
// Adds to the field under way. What passes TEXT_MAX_NAME + 1 bytes is dropped.
void row_put(text_row *row, char byte);
// Ends that field, without the spaces around it.
void row_end_field(text_row *row);
void row_add(text_row *row, const char *field, size_t size);
// Points at each of the `count` fields.
void row_fields(const text_row *row, const char *fields[MAX_FIELDS]);

// Splits a line at `separator`, or at what it seems to use if that is 0.
void row_split(text_row *row, const char *line, char separator);
// Puts the quoted text at `at` in the field under way, and returns what follows it. NULL if the
// quotation is not closed.
const char *row_put_quoted(text_row *row, const char *at, bool backslashes);

#endif
