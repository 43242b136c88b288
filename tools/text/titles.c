// Tells the rows of a table from the titles and notes around them. A row is made of numbers or
// single characters, or else of names that other rows have too.
#include <ctype.h>
#include <string.h>

#include "tools/text/sheet.h"
#include "tools/text/spelling.h"
#include "tools/text/words.h"

enum {
    MANY_LINES = UINT16_MAX,
    LONGEST_SIZE_LINE = 3, // numbers, as in "7 4 2"
};

typedef struct evidence {
    uint32_t shared;   // cells that another line has too
    bool label_shared; // the first cell is one of those
    bool name_shared;  // a word is
    bool plain;        // every cell is a number or a character
    bool nearly_plain; // all but one are
} evidence;

// Whether the cells are the first numbers or letters, each once.
static bool holds_first_symbols(const sheet_line *line) {
    bool seen[MAX_FIELDS + 1] = {false};
    bool has_digit = false;
    for (uint32_t c = 0; c < line->count; c++) {
        has_digit = has_digit || isdigit((unsigned char)line->cell[c][0]);
    }
    for (uint32_t c = 0; c < line->count; c++) {
        const char *cell = line->cell[c];
        const char *found =
            strchr(packed_symbols, has_digit ? *cell : tolower((unsigned char)*cell));
        double rank = 0;
        if (*cell == '\0') {
            continue;
        }
        if (!read_number(cell, &rank)) {
            rank = found == NULL || cell[1] != '\0'
                       ? -1
                       : (double)(found - packed_symbols) - (has_digit ? 0 : 10);
        }
        if (rank < 0 || rank > line->filled || seen[(uint32_t)rank]) {
            return false;
        }
        seen[(uint32_t)rank] = true;
    }
    return true;
}

static evidence look_at(const sheet_line *line) {
    uint32_t plain = 0;
    for (uint32_t c = 0; c < line->count; c++) {
        plain += line->unpacked ? isdigit((unsigned char)line->cell[c][0]) != 0
                                : is_plain_symbol(line->cell[c]);
    }
    const bool labelled = line->filled > 2 && plain + 1 == line->filled &&
                          names_a_line(line->cell[0], strcspn(line->cell[0], " "));
    return (evidence){.plain = plain == line->filled || labelled ||
                               (line->unpacked && holds_first_symbols(line)),
                      .nearly_plain = plain > 0 && plain + 1 == line->filled};
}

static void weigh(sheet *self, evidence *of) {
    uint16_t home[MAX_SYMBOLS + 1]; // the one line that has the symbol, or MANY_LINES
    symbols_clear(&self->seen);
    for (uint32_t i = 0; i < self->lines; i++) {
        for (uint32_t c = 0; c < self->line[i].count; c++) {
            const uint32_t known = self->seen.count;
            const uint32_t symbol = symbols_add(&self->seen, self->line[i].cell[c]);
            home[symbol] = symbol >= known || home[symbol] == i ? (uint16_t)i : MANY_LINES;
        }
    }
    for (uint32_t i = 0; i < self->lines; i++) {
        const sheet_line *line = &self->line[i];
        of[i] = look_at(line);
        bool first = true;
        for (uint32_t c = 0; c < line->count; c++) {
            if (line->cell[c][0] != '\0') {
                const uint32_t symbol = symbols_find(&self->seen, line->cell[c]);
                const bool shared = symbol != NO_SYMBOL && home[symbol] == MANY_LINES;
                of[i].shared += shared;
                of[i].name_shared =
                    of[i].name_shared || (shared && !is_plain_symbol(line->cell[c]));
                of[i].label_shared = first ? shared : of[i].label_shared;
                first = false;
            }
        }
    }
}

// The width that most cells agree on, or 0 if no line looks like a row.
static uint32_t usual_width(const sheet *self, const evidence *of) {
    uint32_t votes[MAX_FIELDS + 1] = {0};
    uint32_t width = 0;
    for (uint32_t i = 0; i < self->lines; i++) {
        const uint32_t filled = self->line[i].filled;
        const bool sure = self->syntax != ROW_LOOSE || self->file->options.header == TEXT_NO;
        if (sure || of[i].plain || (of[i].nearly_plain && filled > 2 && of[i].shared > 0) ||
            2 * of[i].shared > filled) {
            votes[filled] += filled;
            width = votes[filled] >= votes[width] ? filled : width;
        }
    }
    return width;
}

bool sheet_gives_size(const sheet *self, uint32_t line, const frame *within) {
    const double height = within->bottom - within->top;
    const double width = sheet_width(self, within);
    double given[LONGEST_SIZE_LINE + 1] = {0};
    uint32_t numbers = 0;
    for (uint32_t c = 0; c < self->line[line].count && numbers <= LONGEST_SIZE_LINE; c++) {
        numbers += read_number(self->line[line].cell[c], &given[numbers]);
    }
    return self->line[line].filled == self->line[line].count && numbers >= 2 &&
           numbers <= LONGEST_SIZE_LINE &&
           ((given[0] == height && given[1] == width) || (given[0] == width && given[1] == height));
}

static bool is_row(const sheet *self, const evidence *of, uint32_t i, uint32_t width, bool above) {
    const sheet_line *line = &self->line[i];
    const bool array = self->file->content == TEXT_ARRAYS;
    if (line->filled == width) {
        if (of[i].plain || (of[i].nearly_plain && (array || !above)) ||
            self->file->options.header == TEXT_NO) {
            return true;
        }
        return above && !array ? of[i].name_shared || 2 * of[i].shared >= width
                               : of[i].shared > 0 || (!above && self->syntax != ROW_LOOSE);
    }
    if (above && line->filled == 1 && width > 2) {
        return false; // the table's number
    }
    // Too short or too long, which is an error in a row. Its first cell may be a label.
    const uint32_t label = line->filled > 2 && !of[i].label_shared;
    return 4 * of[i].shared > 3 * (line->filled - label) ||
           (of[i].shared > 2 && 2 * of[i].shared > width) ||
           (of[i].plain && (array || !above || of[i].shared > 0) && !line->unpacked);
}

bool sheet_trim(sheet *self, frame *found) {
    evidence of[MAX_LINES];
    weigh(self, of);
    const uint32_t width = usual_width(self, of);
    if (width == 0) {
        return false;
    }
    *found = (frame){.bottom = self->lines};
    while (found->bottom > 1 && !is_row(self, of, found->bottom - 1, width, false)) {
        found->bottom--;
    }
    for (; found->top + 1 < found->bottom; found->top++) {
        const frame below = {.top = found->top + 1, .bottom = found->bottom};
        if (is_row(self, of, found->top, width, true) &&
            (self->line[found->top].filled == width ||
             !sheet_gives_size(self, found->top, &below))) {
            break;
        }
    }
    const sheet_line *first = &self->line[found->top];
    found->doubtful = found->bottom == found->top + 1 && self->syntax == ROW_LOOSE &&
                      self->file->options.header == TEXT_DETECT && !holds_first_symbols(first) &&
                      (first->unpacked || first->filled <= LONGEST_SIZE_LINE);
    return true;
}
