// Decides whether a table's first line is a header, and whether its first column holds labels.
//
// A normalized rectangle starts 0 1 2 ... both ways, just as headers and labels do. So counting up
// is never enough: a margin must also hold something that the body lacks, or be announced by a
// corner, or be the only way to make a whole rectangle.
#include <inttypes.h>
#include <string.h>

#include "tools/text/sheet.h"
#include "tools/text/words.h"

typedef struct margin {
    bool series;
    bool foreign;      // no cell is in the body, and no two are equal
    bool some_foreign; // some cell is not in the body
    bool distinctive;  // of another sort than the body: words beside numbers, say
    bool words;
} margin;

enum {
    SORT_NUMBER = 1,
    SORT_CHARACTER = 2,
    SORT_WORD = 4,
};

static unsigned sort_of(const char *cell) {
    double value;
    return *cell == '\0'               ? 0
           : read_number(cell, &value) ? SORT_NUMBER
           : is_plain_symbol(cell)     ? SORT_CHARACTER
                                       : SORT_WORD;
}

static margin compare(sheet *self, const char *const *cells, uint32_t count, const frame *body) {
    unsigned body_sorts = 0, sorts = 0;
    symbols_clear(&self->seen);
    for (uint32_t i = body->top; i < body->bottom; i++) {
        for (uint32_t c = body->labels; c < self->line[i].count; c++) {
            (void)symbols_add(&self->seen, self->line[i].cell[c]);
            body_sorts |= sort_of(self->line[i].cell[c]);
        }
    }
    const uint32_t known = self->seen.count;
    for (uint32_t i = 0; i < count; i++) {
        (void)symbols_add(&self->seen, cells[i]);
        sorts |= sort_of(cells[i]);
    }
    return (margin){.series = is_series(cells, count),
                    .foreign = self->seen.count == known + count,
                    .some_foreign = self->seen.count > known,
                    .distinctive = (sorts & body_sorts) == 0,
                    .words = sorts == SORT_WORD};
}

static margin first_column(sheet *self, frame body) {
    const char *cells[MAX_LINES];
    uint32_t count = 0;
    for (uint32_t i = body.top; i < body.bottom; i++) {
        cells[count++] = self->line[i].cell[0];
    }
    body.labels = true;
    return compare(self, cells, count, &body);
}

static bool fits(const sheet *self, frame body, bool labels, draft *scratch) {
    body.labels = labels;
    return sheet_copy(self, &body, scratch) && draft_fits(scratch, self->file->content);
}

// Whether this header leaves a corner over the first column.
static bool has_corner(const sheet_line *header, uint32_t width) {
    const char *const *cell = header->cell;
    if (header->count + 1 == width) {
        return is_series(cell, header->count);
    }
    return header->count == width && width > 1 &&
           (cell[0][0] == '\0' ||
            (names_a_line(cell[0], strlen(cell[0])) && !is_plain_symbol(cell[1])) ||
            (is_series(cell + 1, width - 1) && !is_series(cell, width)));
}

// A numbered header over numbered rows, as pandas and R print them.
static bool is_framed(sheet *self, const frame *body, draft *scratch) {
    const sheet_line *top = &self->line[body->top - 1];
    const uint32_t width = sheet_width(self, body);
    // In "row 1 2 3" the corner and the first number have been read as one label.
    const bool fused = top->count + 1 == width && strchr(top->cell[0], ' ') != NULL &&
                       strchr(self->line[body->top].cell[0], ' ') == NULL;
    if ((!fused && !has_corner(top, width)) || self->file->options.row_labels == TEXT_NO) {
        return false;
    }
    const margin labels = first_column(self, *body);
    // A first row that counts up looks the same, but its first cell is like those below it.
    const frame all = {.top = body->top - 1, .bottom = body->bottom, .labels = true};
    const frame inner = {.top = body->top, .bottom = body->bottom, .labels = true};
    const margin header = compare(self, top->cell + 1, top->count - 1, &inner);
    if (first_column(self, all).series && !header.distinctive) {
        return false;
    }
    if (top->count == width && top->cell[0][0] != '\0') {
        if (!header.some_foreign && !labels.series) {
            return false;
        }
        if (self->file->content == TEXT_ARRAYS ? !labels.series : fits(self, all, true, scratch)) {
            return false;
        }
    }
    if (self->file->content == TEXT_ARRAYS) {
        const bool marked = top->count == width && !is_plain_symbol(top->cell[0]) &&
                            is_series(top->cell + 1, width - 1);
        return labels.distinctive || (marked && labels.series);
    }
    return labels.distinctive || ((labels.series || labels.foreign) &&
                                  body->bottom - body->top > 1 && fits(self, *body, true, scratch));
}

static bool is_header(sheet *self, const frame *body, draft *scratch) {
    const sheet_line *top = &self->line[body->top - 1];
    const margin header = compare(self, top->cell, top->count, body);
    if (top->count != sheet_width(self, body) || body->bottom - body->top < 2) {
        return false;
    }
    if (self->file->content == TEXT_ARRAYS) {
        return header.distinctive;
    }
    if (!fits(self, *body, false, scratch)) {
        return header.distinctive;
    }
    return header.distinctive || sheet_gives_size(self, body->top - 1, body) ||
           (header.series && (header.some_foreign || scratch->height > scratch->width));
}

static bool has_labels(sheet *self, const frame *body, draft *scratch) {
    const uint32_t width = sheet_width(self, body);
    const uint32_t height = body->bottom - body->top;
    if (width < 2) {
        return false;
    }
    const margin labels = first_column(self, *body);
    const bool announced = body->header && has_corner(&self->line[body->top - 1], width);
    const char *first = self->line[body->top].cell[0];
    if ((labels.foreign && labels.series && names_a_line(first, strcspn(first, "0123456789"))) ||
        (labels.distinctive && (height > 1 || announced))) {
        return true;
    }
    if (self->file->content == TEXT_ARRAYS) {
        return announced && (labels.series || labels.foreign);
    }
    if (!fits(self, *body, true, scratch)) {
        return labels.foreign && (announced || (labels.series && labels.words && height > 1));
    }
    if (announced && (labels.series || labels.foreign)) {
        return true;
    }
    const bool wide = scratch->width >= scratch->height;
    return ((labels.series && (wide || labels.some_foreign) && height > 1) ||
            (labels.foreign && (height > 2 || labels.words) && height > 1)) &&
           !fits(self, *body, false, scratch);
}

static void find_doubt(sheet *self, const frame *found, draft *scratch, char *doubt, size_t size) {
    const text_options *options = &self->file->options;
    const sheet_line *top = &self->line[found->top];
    frame lower = *found;
    lower.top++;
    if (fits(self, *found, found->labels, scratch) || self->syntax == ROW_DATA) {
        return;
    }
    if (options->header == TEXT_DETECT && !found->header && !found->labels &&
        lower.top + 1 < lower.bottom && is_series(top->cell, top->count) &&
        fits(self, lower, false, scratch)) {
        (void)snprintf(doubt, size, "; if line %" PRIu64 " is a header, give --header yes",
                       top->number);
    } else if (options->row_labels == TEXT_DETECT && !found->labels &&
               first_column(self, *found).series && fits(self, *found, true, scratch)) {
        (void)snprintf(doubt, size, "; if each line starts with a label, give --row-labels yes");
    } else if (top->count >= 3 && found->bottom - found->top > 3 * top->count &&
               self->file->content != TEXT_ARRAYS && sheet_copy(self, found, scratch) &&
               scratch->symbols.count != scratch->height) {
        (void)snprintf(doubt, size,
                       "; if each line is a plot, give --fields ROW,COLUMN,TREATMENT as names or "
                       "as numbers from 1");
    }
}

void sheet_find_margins(sheet *self, frame *found, draft *scratch, char *doubt, size_t size) {
    const text_options *options = &self->file->options;
    const bool detect = self->syntax != ROW_DATA;
    const uint32_t width = sheet_width(self, found);
    if (found->top > 0) {
        const uint32_t above = self->line[found->top - 1].count;
        found->header = above == width || (above + 1 == width && above > 1);
    }
    frame lower = *found;
    lower.top++;
    if (options->header == TEXT_YES && !found->header) {
        found->top++;
        found->header = true;
    } else if (options->header == TEXT_DETECT && detect && lower.top < lower.bottom &&
               (self->file->content == TEXT_ARRAYS || !fits(self, *found, false, scratch))) {
        found->labels = is_framed(self, &lower, scratch);
        if (found->labels || is_header(self, &lower, scratch)) {
            found->top++;
            found->header = true;
        }
    }
    if (found->top == found->bottom) {
        return;
    }
    found->labels =
        found->labels || options->row_labels == TEXT_YES ||
        (options->row_labels == TEXT_DETECT && detect && has_labels(self, found, scratch));
    find_doubt(self, found, scratch, doubt, size);
}
