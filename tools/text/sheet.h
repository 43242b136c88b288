// A run of rows, and the part of it that is the table.
#ifndef TOOLS_TEXT_SHEET_H
#define TOOLS_TEXT_SHEET_H

#include "tools/text/row.h"
#include "tools/text/table.h"

enum {
    MAX_LINES = YOUDEN_MAX_ORDER + 32, // room for titles and headers
};

typedef struct sheet_line {
    uint64_t number;
    uint32_t count;   // cells up to the last that is not empty
    uint32_t written; // those and the empty ones after them
    uint32_t filled;  // cells that are not empty
    bool unpacked;    // one word, taken as a character per cell
    const char *cell[MAX_FIELDS];
    char characters[MAX_FIELDS][5];
} sheet_line;

// It points into the rows that it was given.
typedef struct sheet {
    const text_file *file;
    row_syntax syntax;
    uint32_t lines;
    symbol_set seen;
    sheet_line line[MAX_LINES];
} sheet;

typedef struct frame {
    uint32_t top, bottom; // the table is these lines, without the bottom one
    bool header;          // the line above is its header
    bool labels;          // its first column is not part of it
    bool doubtful;        // one line that may as well be a title
} frame;

void sheet_start(sheet *self, const text_file *file, row_syntax syntax);
void sheet_add(sheet *self, const text_row *row);

// Splits rows such as 0123456 into characters, where most rows are one word.
void sheet_unpack(sheet *self);
void sheet_drop_empty_columns(sheet *self, const frame *within);
// The number of cells that most lines of the frame have.
uint32_t sheet_width(const sheet *self, const frame *within);

// Copies the cells that are not empty. False unless that gives a full table within the limits.
bool sheet_copy(const sheet *self, const frame *within, draft *to);
// Names the first line of another length, or the first empty cell.
youden_status sheet_require_full(const sheet *self, const frame *within, youden_error *error);

// Sets aside the titles above the table and the notes below it. False if that leaves nothing.
bool sheet_trim(sheet *self, frame *found);
// Whether this line gives the height and the width of the frame, as in "4 7".
bool sheet_gives_size(const sheet *self, uint32_t line, const frame *within);
// Settles the header and the row labels. `scratch` is overwritten. If another reading would make
// sense of cells that this one cannot, `doubt` names its flag.
void sheet_find_margins(sheet *self, frame *found, draft *scratch, char *doubt, size_t size);

#endif
