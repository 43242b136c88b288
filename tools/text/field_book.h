// A field book: a line for each plot, with its row, its column and its treatment.
#ifndef TOOLS_TEXT_FIELD_BOOK_H
#define TOOLS_TEXT_FIELD_BOOK_H

#include "tools/text/row.h"
#include "tools/text/table.h"

enum {
    BOOK_ROW,
    BOOK_COLUMN,
    BOOK_TREATMENT,
    BOOK_FIELDS,
};

typedef struct book_layout {
    uint32_t field[BOOK_FIELDS];
    bool header; // the line that gave the layout is no plot
} book_layout;

typedef struct field_book {
    text_file *file;
    book_layout layout;
    symbol_set labels[2]; // of the rows and of the columns
    uint16_t cell[YOUDEN_MAX_ORDER][YOUDEN_MAX_ORDER];
    uint64_t line[YOUDEN_MAX_ORDER][YOUDEN_MAX_ORDER]; // 0 until the plot is given
} field_book;

// Whether a field book starts at `row`, which `next` follows (or NULL). YOUDEN_NO if not.
youden_status book_recognise(const text_file *file, const text_row *row, const text_row *next,
                             book_layout *layout, youden_error *error);

// The treatments go into the symbols of `to`, and at the finish the plots into its cells.
void book_start(field_book *book, text_file *file, const book_layout *layout, draft *to);
youden_status book_add(field_book *book, const text_row *row, draft *to, youden_error *error);
youden_status book_finish(field_book *book, draft *to, youden_error *error);

#endif
