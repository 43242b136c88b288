#include "tools/text/field_book.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/text/words.h"

static youden_status find_given_fields(const text_file *file, const text_row *row,
                                       book_layout *layout, youden_error *error) {
    const char *fields[MAX_FIELDS];
    row_fields(row, fields);
    const char *wanted = file->options.fields;
    bool all = true;
    layout->header = file->options.header == TEXT_YES;
    for (uint32_t i = 0; i < BOOK_FIELDS; i++) {
        const size_t size = strcspn(wanted, ",");
        if (size == 0 || (wanted[size] == ',') != (i + 1 < BOOK_FIELDS)) {
            return BAD_CALL(error, "--fields takes three names or numbers, as in row,col,variety");
        }
        uint32_t at = 0;
        if (strspn(wanted, "0123456789") == size && size < 4) {
            at = (uint32_t)strtoul(wanted, NULL, 10) - 1;
        } else {
            while (at < row->count &&
                   (strncasecmp(fields[at], wanted, size) != 0 || fields[at][size] != '\0')) {
                at++;
            }
            layout->header = true;
        }
        all = all && at < row->count;
        layout->field[i] = at;
        wanted += size + 1;
    }
    return all ? YOUDEN_OK : YOUDEN_NO;
}

// A header that names a row and a column. The treatment's field has a usual name, or is the only
// one left.
static youden_status find_named_fields(const text_file *file, const text_row *row,
                                       book_layout *layout, youden_error *error) {
    const char *fields[MAX_FIELDS];
    row_fields(row, fields);
    uint32_t at[WORD_PLOT + 1], times[WORD_PLOT + 1] = {0};
    for (uint32_t i = 0; i < row->count; i++) {
        const word_role role =
            fields[i][0] == '\0' ? WORD_PLOT : role_of_word(fields[i], strlen(fields[i]));
        at[role] = i;
        times[role]++;
    }
    const word_role down = times[WORD_ROW] > 0 ? WORD_ROW : WORD_BLOCK;
    const word_role across = times[WORD_COLUMN] > 0 ? WORD_COLUMN : WORD_BLOCK;
    const word_role treatment = times[WORD_TREATMENT] > 0 ? WORD_TREATMENT : WORD_OTHER;
    if (down == across || times[down] == 0 || times[across] == 0 || times[treatment] == 0) {
        return YOUDEN_NO;
    }
    if (times[down] > 1 || times[across] > 1 || times[treatment] > 1) {
        return MALFORMED(error, file, row->line,
                         "this heads a field book, but more than one field could be the %s; give "
                         "--fields ROW,COLUMN,TREATMENT",
                         times[treatment] > 1 ? "treatment" : "row or the column");
    }
    *layout = (book_layout){{at[down], at[across], at[treatment]}, .header = true};
    return YOUDEN_OK;
}

static bool holds_no_number(const text_row *row, const book_layout *layout) {
    const char *fields[MAX_FIELDS];
    row_fields(row, fields);
    return strpbrk(fields[layout->field[BOOK_ROW]], "0123456789") == NULL &&
           strpbrk(fields[layout->field[BOOK_COLUMN]], "0123456789") == NULL;
}

static bool has_fields(const text_row *row, const book_layout *layout) {
    return row->count > layout->field[BOOK_ROW] && row->count > layout->field[BOOK_COLUMN];
}

youden_status book_recognise(const text_file *file, const text_row *row, const text_row *next,
                             book_layout *layout, youden_error *error) {
    if (row->count < BOOK_FIELDS || next == NULL || next->gap == GAP_END) {
        return YOUDEN_NO;
    }
    if (file->options.fields != NULL) {
        PASS(find_given_fields(file, row, layout, error));
        layout->header =
            layout->header || (file->options.header == TEXT_DETECT && has_fields(next, layout) &&
                               holds_no_number(row, layout) && !holds_no_number(next, layout));
    } else {
        // A title such as "Row and column plan" has no plots below it to match.
        const bool matched = next->written + 1 >= row->count && next->count <= row->written + 1;
        const youden_status status =
            matched && file->options.header != TEXT_NO && !isdigit((unsigned char)row->text[0])
                ? find_named_fields(file, row, layout, error)
                : YOUDEN_NO;
        PASS(status);
    }
    // R prints a data frame with no heading over the row names.
    const bool shifted =
        layout->header && next->count == row->written + 1 &&
        (file->options.fields == NULL || !isdigit((unsigned char)*file->options.fields));
    for (uint32_t i = 0; i < BOOK_FIELDS; i++) {
        layout->field[i] += shifted;
    }
    return YOUDEN_OK;
}

void book_start(field_book *book, text_file *file, const book_layout *layout, draft *to) {
    for (uint32_t r = 0; r < book->labels[BOOK_ROW].count && r < YOUDEN_MAX_ORDER; r++) {
        memset(book->line[r], 0, sizeof book->line[r]);
    }
    symbols_clear(&book->labels[BOOK_ROW]);
    symbols_clear(&book->labels[BOOK_COLUMN]);
    symbols_clear(&to->symbols);
    book->file = file;
    book->layout = *layout;
}

youden_status book_add(field_book *book, const text_row *row, draft *to, youden_error *error) {
    static const char *const names[] = {"row", "column", "treatment"};
    const char *fields[MAX_FIELDS];
    const char *value[BOOK_FIELDS];
    row_fields(row, fields);
    for (uint32_t i = 0; i < BOOK_FIELDS; i++) {
        value[i] = book->layout.field[i] < row->count ? fields[book->layout.field[i]] : "";
    }
    const bool known = symbols_find(&book->labels[BOOK_ROW], value[BOOK_ROW]) != NO_SYMBOL;
    const bool placed = strpbrk(value[BOOK_ROW], "0123456789") != NULL ||
                        symbols_find(&book->labels[BOOK_COLUMN], value[BOOK_COLUMN]) != NO_SYMBOL;
    uint32_t at[BOOK_FIELDS];
    for (uint32_t i = 0; i < BOOK_FIELDS; i++) {
        // A plot that is skipped by mistake is missed at the finish.
        if (value[i][0] == '\0' && !known && !placed) {
            remark_on(book->file, REMARK_FOOTER, row->line, "skipped this line, which is no plot");
            return YOUDEN_OK;
        }
        if (value[i][0] == '\0') {
            return MALFORMED(error, book->file, row->line, "this plot has no %s", names[i]);
        }
    }
    for (uint32_t i = 0; i < BOOK_FIELDS; i++) {
        at[i] = symbols_add(i == BOOK_TREATMENT ? &to->symbols : &book->labels[i], value[i]);
        if (at[i] >= YOUDEN_MAX_ORDER) {
            return MALFORMED(error, book->file, row->line,
                             "the field book has more %ss than the limit of %d", names[i],
                             YOUDEN_MAX_ORDER);
        }
    }
    uint64_t *line = &book->line[at[BOOK_ROW]][at[BOOK_COLUMN]];
    if (*line != 0) {
        return MALFORMED(error, book->file, row->line,
                         "the plot in row %s, column %s is already on line %" PRIu64,
                         value[BOOK_ROW], value[BOOK_COLUMN], *line);
    }
    *line = row->line;
    book->cell[at[BOOK_ROW]][at[BOOK_COLUMN]] = (uint16_t)at[BOOK_TREATMENT];
    return YOUDEN_OK;
}

youden_status book_finish(field_book *book, draft *to, youden_error *error) {
    const symbol_set *rows = &book->labels[BOOK_ROW], *columns = &book->labels[BOOK_COLUMN];
    uint16_t row_rank[MAX_SYMBOLS], column_rank[MAX_SYMBOLS];
    symbols_rank(rows, row_rank);
    symbols_rank(columns, column_rank);
    to->height = rows->count;
    to->width = columns->count;
    if (to->height == 0) {
        return MALFORMED(error, book->file, 0, "the field book has no plots");
    }
    for (uint32_t r = 0; r < to->height; r++) {
        for (uint32_t c = 0; c < to->width; c++) {
            if (book->line[r][c] == 0) {
                return MALFORMED(error, book->file, 0,
                                 "the field book has no plot in row %s, column %s",
                                 rows->entry[r].name, columns->entry[c].name);
            }
            to->cell[row_rank[r]][column_rank[c]] = book->cell[r][c];
            to->line[row_rank[r]][column_rank[c]] = book->line[r][c];
        }
    }
    return YOUDEN_OK;
}
