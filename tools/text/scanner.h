// Turns lines into rows, in whichever syntax each is written.
#ifndef TOOLS_TEXT_SCANNER_H
#define TOOLS_TEXT_SCANNER_H

#include <jansson.h>

#include "tools/text/row.h"
#include "tools/text/source.h"

enum {
    MAX_DEPTH = 16,
};

typedef enum syntax {
    SYNTAX_LINES,
    SYNTAX_PACKED, // the `line` format
    SYNTAX_JSON,
    SYNTAX_BRACKETS,
    SYNTAX_LATEX,
} syntax;

typedef struct open_bracket {
    char closer;
    bool has_lists;
    bool has_rows;
} open_bracket;

typedef struct scanner {
    text_file *file;
    text_source *source;
    const char *at; // what is left of the line, or NULL
    syntax syntax;
    row_gap gap;        // before the next row
    uint64_t opened_on; // the line of the bracket or environment that is open
    json_t *object;
    const json_t *json_rows;
    size_t json_row;
    uint32_t depth;
    open_bracket brackets[MAX_DEPTH];
    bool after_comma;
    bool in_tabular;
    bool in_document; // of LaTeX, where all but the tables is prose
} scanner;

// The next row that is not empty, or YOUDEN_END.
youden_status scanner_next(scanner *scan, text_row *row, youden_error *error);
void scanner_close(scanner *scan);

// Each reads on from `at`, and sets `done` if that completes the row. Once the line is used up it
// sets `at` to NULL, and once its syntax is over, `syntax` to SYNTAX_LINES.
youden_status scan_brackets(scanner *scan, text_row *row, bool *done, youden_error *error);
void scan_latex(scanner *scan, text_row *row, bool *done);

// Where a list starts in the line, past any "name :=", or NULL.
const char *find_list(const char *line);
// Where the body of a tabular or a matrix starts in the line, or NULL.
const char *find_tabular(const char *line);

#endif
