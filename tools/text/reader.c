// Groups rows into tables.
#include "tools/text/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "tools/text/field_book.h"
#include "tools/text/scanner.h"
#include "tools/text/sheet.h"

enum {
    QUEUE_SIZE = MAX_LINES + 2,
};

struct text_reader {
    text_file file;
    scanner scan;
    youden_error deferred; // met while reading ahead, and reported once the rows before it are used
    uint64_t tables;
    uint64_t skipped_line; // the first that was taken for a title, or 0
    uint32_t front, queued;
    text_row queue[QUEUE_SIZE];
    sheet sheet;
    draft draft;
    field_book book;
    built_table built;
};

youden_status text_reader_open(const char *path, text_content content, const text_options *options,
                               text_reader **reader, youden_error *error) {
    text_reader *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NO_MEMORY(error);
    }
    self->file.content = content;
    if (options != NULL) {
        self->file.options = *options;
    }
    self->scan.file = &self->file;
    const youden_status status = source_open(path, &self->file, &self->scan.source, error);
    if (status != YOUDEN_OK) {
        free(self);
        return status;
    }
    *reader = self;
    return YOUDEN_OK;
}

void text_reader_close(text_reader *reader) {
    if (reader == NULL) {
        return;
    }
    for (size_t i = 0; i < QUEUE_SIZE; i++) {
        free(reader->queue[i].text);
    }
    scanner_close(&reader->scan);
    free(reader);
}

// The row this far ahead, or NULL at the end of the file or at a fault.
static const text_row *peek(text_reader *self, uint32_t ahead) {
    while (self->queued <= ahead && self->deferred.status == YOUDEN_OK) {
        text_row *row = &self->queue[(self->front + self->queued) % QUEUE_SIZE];
        self->deferred.status = scanner_next(&self->scan, row, &self->deferred);
        self->queued += self->deferred.status == YOUDEN_OK;
    }
    return ahead < self->queued ? &self->queue[(self->front + ahead) % QUEUE_SIZE] : NULL;
}

static void consume(text_reader *self, uint32_t rows) {
    self->front = (self->front + rows) % QUEUE_SIZE;
    self->queued -= rows;
}

// After `peek` gave NULL: YOUDEN_OK if the rows in hand are whole.
static youden_status require_whole(const text_reader *self, youden_error *error) {
    if (self->deferred.status == YOUDEN_END) {
        return YOUDEN_OK;
    }
    *error = self->deferred;
    return error->status;
}

static youden_status starts_book(text_reader *self, uint32_t ahead, book_layout *layout,
                                 youden_error *error) {
    const text_row *row = peek(self, ahead);
    return row->syntax == ROW_DATA && self->file.options.fields == NULL
               ? YOUDEN_NO
               : book_recognise(&self->file, row, peek(self, ahead + 1), layout, error);
}

static youden_status read_book(text_reader *self, const book_layout *layout, youden_error *error) {
    const uint64_t line = peek(self, 0)->line;
    book_start(&self->book, &self->file, layout, &self->draft);
    consume(self, layout->header);
    const text_row *row = peek(self, 0);
    book_layout another;
    do {
        PASS(book_add(&self->book, row, &self->draft, error));
        consume(self, 1);
        row = peek(self, 0);
    } while (
        row != NULL && row->gap != GAP_END &&
        (self->file.options.fields != NULL || starts_book(self, 0, &another, error) == YOUDEN_NO));
    PASS(row == NULL ? require_whole(self, error) : YOUDEN_OK);
    PASS(book_finish(&self->book, &self->draft, error));
    remark_on(&self->file, REMARK_FIELD_BOOK, line,
              "read as a field book, with the row, the column and the treatment in fields %" PRIu32
              ", %" PRIu32 " and %" PRIu32,
              layout->field[0] + 1, layout->field[1] + 1, layout->field[2] + 1);
    return table_build(&self->draft, &self->file, true, &self->built, error);
}

// How many rows lie before the next gap as wide as `ending`, or before a field book.
static youden_status measure(text_reader *self, row_gap ending, uint32_t *rows,
                             youden_error *error) {
    for (*rows = 1; *rows <= MAX_LINES; ++*rows) {
        const text_row *row = peek(self, *rows);
        book_layout layout;
        if (row == NULL) {
            return self->scan.gap >= ending ? YOUDEN_OK : require_whole(self, error);
        }
        if (row->gap >= ending || starts_book(self, *rows, &layout, error) != YOUDEN_NO) {
            return YOUDEN_OK;
        }
    }
    return MALFORMED(error, &self->file, peek(self, 0)->line,
                     "the table has more rows than the limit of %d; put an empty line between "
                     "tables, and for a field book give --fields ROW,COLUMN,TREATMENT",
                     YOUDEN_MAX_ORDER);
}

static void load_sheet(text_reader *self, uint32_t rows) {
    sheet_start(&self->sheet, &self->file, peek(self, rows - 1)->syntax);
    for (uint32_t i = 0; i < rows; i++) {
        sheet_add(&self->sheet, peek(self, i));
    }
    sheet_unpack(&self->sheet);
}

// Fills the draft from the next `rows` rows. YOUDEN_NO if they are only a title.
static youden_status draft_rows(text_reader *self, uint32_t rows, frame *found,
                                youden_error *error) {
    sheet *lines = &self->sheet;
    const text_options *options = &self->file.options;
    const text_content content = self->file.content;
    load_sheet(self, rows);
    *found = (frame){.bottom = rows};
    self->built.doubt[0] = '\0';
    const bool unasked = options->header != TEXT_YES && options->row_labels != TEXT_YES;
    if (unasked && content != TEXT_ARRAYS && rows > 1 && sheet_copy(lines, found, &self->draft) &&
        self->draft.width > 1 && draft_fits(&self->draft, content)) {
        return YOUDEN_OK;
    }
    if (options->fields != NULL || (lines->syntax != ROW_DATA && !sheet_trim(lines, found))) {
        return YOUDEN_NO;
    }
    sheet_drop_empty_columns(lines, found);
    sheet_find_margins(lines, found, &self->draft, self->built.doubt, sizeof self->built.doubt);
    // Stray empty cells do no harm if a whole rectangle is left without them.
    if (!sheet_copy(lines, found, &self->draft) || content == TEXT_ARRAYS ||
        !draft_fits(&self->draft, content)) {
        PASS(sheet_require_full(lines, found, error));
    }
    return YOUDEN_OK;
}

static void skip_title(text_reader *self, uint64_t line) {
    self->skipped_line = self->skipped_line == 0 ? line : self->skipped_line;
    remark_on(&self->file, REMARK_TITLE, line, "skipped as a title or a note");
}

static youden_status accept(text_reader *self, uint32_t rows, const frame *found,
                            youden_error *error) {
    const sheet_line *line = self->sheet.line;
    text_file *file = &self->file;
    if (found->top > found->header) {
        skip_title(self, line[0].number);
    }
    if (found->header && file->options.header != TEXT_YES) {
        remark_on(file, REMARK_HEADER, line[found->top - 1].number,
                  "skipped as a header (--header no keeps it)");
    }
    if (found->labels && file->options.row_labels != TEXT_YES) {
        remark_on(file, REMARK_LABELS, line[found->top].number,
                  "skipped the first cell of each line as a row label (--row-labels no keeps it)");
    }
    if (found->bottom < rows) {
        remark_on(file, REMARK_FOOTER, line[found->bottom].number, "skipped as a note");
    }
    if (file->content == TEXT_ARRAYS && self->built.doubt[0] != '\0') {
        remark_on(file, REMARK_DOUBT, line[found->top].number, "the array repeats a symbol%s",
                  self->built.doubt);
    }
    consume(self, rows);
    return table_build(&self->draft, file, false, &self->built, error);
}

static youden_status refuse_gap(const text_reader *self, uint64_t line, youden_error *error) {
    return MALFORMED(error, &self->file, line,
                     "the empty line before this row could end a table or lie within one; give "
                     "--split yes for several tables, or --split no for one");
}

static bool are_equal(const text_row *a, const text_row *b) {
    return a->size == b->size && memcmp(a->text, b->text, a->size) == 0;
}

// Normalized rectangles of one row are all equal. Other lone lines are one table with a slip.
static bool is_double_spaced(text_reader *self, const frame *found) {
    bool equal = true;
    for (uint32_t i = found->top + 1; i < found->bottom; i++) {
        if (peek(self, i)->gap == GAP_NONE) {
            return false;
        }
        equal = equal && are_equal(peek(self, i), peek(self, found->top));
    }
    return !equal;
}

// Reads a short file as one table despite its empty lines, where that makes sense. Exported
// rectangles never join, as they share their first row. YOUDEN_NO leaves the rows as they were.
static youden_status read_across_gaps(text_reader *self, youden_error *error) {
    uint32_t rows;
    frame found;
    if (measure(self, GAP_END, &rows, error) != YOUDEN_OK || peek(self, rows) != NULL) {
        return YOUDEN_NO;
    }
    const youden_status status = draft_rows(self, rows, &found, error);
    if (status != YOUDEN_OK || !draft_fits(&self->draft, self->file.content)) {
        if (status == YOUDEN_NO || !is_double_spaced(self, &found)) {
            return YOUDEN_NO;
        }
        PASS(status);
        (void)snprintf(self->built.doubt, sizeof self->built.doubt,
                       "; if each line is a table of its own, give --split yes");
        return accept(self, rows, &found, error);
    }
    uint64_t gap_line = 0;
    bool lone = false;
    for (uint32_t i = found.top + 1, start = found.top; i <= found.bottom; i++) {
        if (i == found.bottom || peek(self, i)->gap != GAP_NONE) {
            gap_line = gap_line == 0 && i < found.bottom ? peek(self, i)->line : gap_line;
            lone = lone || i == start + 1;
            start = i;
        }
    }
    // More than a line or two that is set aside could be a table of its own.
    if (gap_line == 0) {
        return found.top <= 2 && found.bottom == rows ? accept(self, rows, &found, error)
                                                      : YOUDEN_NO;
    }
    // Parts of a tall table lack symbols, and two rectangles seldom add up to a balanced one.
    const draft *whole = &self->draft;
    if (!lone && (self->file.content == TEXT_ARRAYS ||
                  (whole->height <= whole->width &&
                   (whole->height + 1 >= whole->width || !draft_balanced(whole))))) {
        return refuse_gap(self, gap_line, error);
    }
    remark_on(&self->file, REMARK_JOINED, gap_line,
              "read as part of the table above the empty line (--split yes keeps them apart)");
    return accept(self, rows, &found, error);
}

// YOUDEN_NO if what came next was only a title.
static youden_status read_paragraph(text_reader *self, youden_error *error) {
    const text_answer split = self->file.options.split;
    uint32_t rows;
    frame found;
    PASS(measure(self, split == TEXT_NO ? GAP_END : GAP_EMPTY_LINE, &rows, error));
    const uint64_t line = peek(self, 0)->line;
    const youden_status status = draft_rows(self, rows, &found, error);
    if (status == YOUDEN_NO ||
        (status == YOUDEN_OK && found.doubtful && (self->tables > 0 || peek(self, rows) != NULL))) {
        skip_title(self, line);
        consume(self, rows);
        return YOUDEN_NO;
    }
    PASS(status);
    // Line after line with gaps between is more likely a table with a slip than many of one row.
    const bool lone = self->draft.height == 1 && self->sheet.syntax == ROW_LOOSE;
    const text_row *row = peek(self, found.top), *next = peek(self, rows);
    if (lone && split == TEXT_DETECT && next != NULL && next->gap == GAP_EMPTY_LINE &&
        next->count == row->count && next->size == row->size && !are_equal(next, row)) {
        return refuse_gap(self, next->line, error);
    }
    return accept(self, rows, &found, error);
}

static youden_status read_table(text_reader *self, youden_error *error) {
    book_layout layout;
    youden_status status = starts_book(self, 0, &layout, error);
    if (status != YOUDEN_NO) {
        return status == YOUDEN_OK ? read_book(self, &layout, error) : status;
    }
    if (self->tables == 0 && self->skipped_line == 0 && self->file.options.split == TEXT_DETECT) {
        status = read_across_gaps(self, error);
    }
    return status == YOUDEN_NO ? read_paragraph(self, error) : status;
}

static youden_status refuse_empty(const text_reader *self, youden_error *error) {
    if (self->skipped_line == 0) {
        return MALFORMED(error, &self->file, 0, "the file is empty, or holds no table");
    }
    if (self->file.options.fields != NULL) {
        return MALFORMED(error, &self->file, 0, "no line has the fields that --fields names");
    }
    return MALFORMED(error, &self->file, self->skipped_line,
                     "the file holds no table, only text; if this line is a row of names, give "
                     "--header no");
}

youden_status text_reader_next(text_reader *reader, const text_table **table, youden_error *error) {
    youden_status status = YOUDEN_NO;
    reader->built.doubt[0] = '\0';
    while (status == YOUDEN_NO) {
        if (peek(reader, 0) == NULL) {
            PASS(require_whole(reader, error));
            return reader->tables > 0 ? YOUDEN_END : refuse_empty(reader, error);
        }
        status = read_table(reader, error);
    }
    PASS(status);
    reader->built.table.number = reader->tables++;
    *table = &reader->built.table;
    return YOUDEN_OK;
}

youden_status text_reader_only(text_reader *reader, const text_table **table, youden_error *error) {
    PASS(text_reader_next(reader, table, error));
    // What is left may only be notes. Trimming them leaves the draft, and so the table, as it is.
    while (peek(reader, 0) != NULL) {
        uint32_t rows;
        frame found;
        PASS(measure(reader, GAP_EMPTY_LINE, &rows, error));
        load_sheet(reader, rows);
        if (sheet_trim(&reader->sheet, &found) && !found.doubtful) {
            return MALFORMED(error, &reader->file, peek(reader, found.top)->line,
                             "a second table starts here, but this command takes one");
        }
        skip_title(reader, peek(reader, 0)->line);
        consume(reader, rows);
    }
    return require_whole(reader, error);
}
