#include "tools/text/row.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "tools/text/spelling.h"
#include "tools/text/words.h"

enum {
    LOOSE = 'l', // as a separator: spaces, and the tabs, bars and the like that stray among them
    LONGEST_LABEL = 24,
};

void row_clear(text_row *row) {
    row->count = row->written = 0;
    row->too_wide = false;
    row->pending = row->size = 0;
    row->syntax = ROW_LOOSE;
}

void row_put(text_row *row, char byte) {
    const bool blank = byte == ' ' || byte == '\t';
    if (blank && (row->pending == 0 || row->field[row->pending - 1] == ' ')) {
        return;
    }
    if (row->pending < sizeof row->field) {
        row->field[row->pending++] = (char)(blank ? ' ' : byte);
    } else if (!blank) {
        row->field[row->pending - 1] = byte; // stays too long once trimmed
    }
}

void row_add(text_row *row, const char *field, size_t size) {
    if (size == 0 || row->written >= MAX_FIELDS) {
        row->too_wide = row->too_wide || size > 0;
        row->written += row->written < MAX_FIELDS;
        return;
    }
    size = size > TEXT_MAX_NAME ? TEXT_MAX_NAME + 1 : size;
    const size_t empty = row->written - row->count;
    const size_t needed = row->size + empty + size + 1;
    if (needed > row->capacity) {
        char *grown = realloc(row->text, 2 * needed);
        if (grown == NULL) {
            row->out_of_memory = true;
            return;
        }
        row->text = grown;
        row->capacity = 2 * needed;
    }
    memset(row->text + row->size, 0, empty);
    memcpy(row->text + row->size + empty, field, size);
    row->text[needed - 1] = '\0';
    row->size = needed;
    row->count = ++row->written;
}

void row_end_field(text_row *row) {
    size_t size = row->pending;
    size -= size > 0 && row->field[size - 1] == ' ';
    row->pending = 0;
    if (size > 1 && size < sizeof row->field && row->field[0] == '\'') {
        // The apostrophe with which a spreadsheet keeps a formula as text.
        row->field[size] = '\0';
        if (looks_like_formula(row->field + 1)) {
            row_add(row, row->field + 1, size - 1);
            return;
        }
    }
    row_add(row, row->field, size);
}

void row_fields(const text_row *row, const char *fields[MAX_FIELDS]) {
    const char *at = row->text;
    for (uint32_t i = 0; i < row->count; i++) {
        fields[i] = at;
        at += strlen(at) + 1;
    }
}

static const char *closing_quote(const char *at, bool backslashes) {
    const char quote = *at;
    for (at++; *at != '\0'; at++) {
        if ((backslashes && *at == '\\' && at[1] != '\0') || (*at == quote && at[1] == quote)) {
            at++;
        } else if (*at == quote) {
            return at;
        }
    }
    return NULL;
}

const char *row_put_quoted(text_row *row, const char *at, bool backslashes) {
    const char quote = *at;
    const char *end = closing_quote(at, backslashes);
    if (end == NULL) {
        return NULL;
    }
    for (at++; at < end; at++) {
        const bool escaped = backslashes && *at == '\\' && strchr("\\\"'", at[1]) != NULL;
        at += escaped || *at == quote;
        row_put(row, *at);
    }
    return end + 1;
}

typedef struct census {
    uint32_t tabs, semicolons, commas, bars; // between the first and the last field
    bool spaced_symbols;                     // two numbers or letters with only spaces between
    bool words;                              // something longer that is not a number
} census;

static census take_census(const char *line) {
    static const char marks[] = " \t;,|";
    census seen = {0};
    for (const char *at = line + strspn(line, marks); *at != '\0';) {
        if (at[0] == '#' && at[1] == ' ' && seen.commas + seen.semicolons == 0 && at > line) {
            break; // a comment
        }
        const char *end = *at == '"' ? closing_quote(at, false) : NULL;
        if (*at == '"' && end == NULL) {
            end = at + strlen(at) - 1;
        }
        const size_t size = end != NULL ? (size_t)(end - at) + 1 : strcspn(at, marks);
        seen.words = seen.words || (size > 1 && strspn(at, "0123456789") < size);
        at += size;
        const size_t gap = strspn(at, marks);
        if (gap > 0 && at[gap] != '\0') {
            const bool comma = memchr(at, ',', gap) != NULL;
            const bool semicolon = memchr(at, ';', gap) != NULL;
            seen.commas += comma;
            seen.semicolons += semicolon;
            seen.tabs += !comma && !semicolon && memchr(at, '\t', gap) != NULL;
            seen.bars += memchr(at, '|', gap) != NULL;
            seen.spaced_symbols = seen.spaced_symbols || strspn(at, " ") == gap;
        }
        at += gap;
    }
    return seen;
}

// The commonest mark. A comma yields, as each name or decimal number may hold one.
static char detect_separator(const char *line) {
    const census seen = take_census(line);
    const bool spaced = seen.spaced_symbols && !seen.words;
    if (seen.tabs > 0 && seen.tabs + 1 >= seen.commas && seen.tabs + 1 >= seen.semicolons) {
        return spaced ? LOOSE : '\t';
    }
    if (seen.semicolons > 0 && seen.semicolons + 1 >= seen.commas) {
        return ';';
    }
    if (seen.commas > seen.bars) {
        return ',';
    }
    if (seen.bars > 1 && !spaced) {
        return '|';
    }
    // One field between empty ones, as a spreadsheet saves a title or a single column.
    const char *first = line + strspn(line, " \t");
    const char *last = line + strlen(line);
    while (last > first && strchr(",; \t", last[-1]) != NULL) {
        last--;
    }
    const char *edge = *first == ',' || *first == ';' ? first : strpbrk(last, ",;");
    return (char)(edge != NULL && !spaced ? *edge : LOOSE);
}

// A quotation counts only if it is the whole field.
static const char *try_quoted(text_row *row, const char *at, const char *ends, bool backslashes) {
    at += at[0] == '=' && at[1] == '"'; // ="01" keeps the zero in a spreadsheet
    if (*at != '"' && (*at != '\'' || looks_like_formula(at + 1))) {
        return NULL;
    }
    const char *end = closing_quote(at, backslashes);
    if (end == NULL) {
        return NULL;
    }
    for (end++; *end != '\0' && strchr(ends, *end) == NULL; end++) {
        if (*end != ' ' && *end != '\t') {
            return NULL;
        }
    }
    (void)row_put_quoted(row, at, backslashes);
    return end;
}

static void split_at(text_row *row, const char *at, char separator) {
    const char ends[] = {separator, '\0'};
    for (;; at++) {
        at += strspn(at, separator == '\t' ? " " : " \t");
        const char *after = try_quoted(row, at, ends, false);
        for (at = after != NULL ? after : at; *at != '\0' && *at != separator; at++) {
            row_put(row, *at);
        }
        row_end_field(row);
        if (*at == '\0') {
            return;
        }
    }
}

// The length of the word at `at`, where "Block 3" is one word.
static size_t word_length(const char *at) {
    const size_t size = strcspn(at, " \t");
    if (size > 2 && at[size] == ' ' && isdigit((unsigned char)at[size + 1]) &&
        names_a_line(at, size)) {
        return size + 1 + strcspn(at + size + 1, " \t");
    }
    return size;
}

static void split_at_spaces(text_row *row, const char *at, bool loose) {
    const char *blanks = loose ? " \t|" : " \t";
    for (at += strspn(at, blanks); *at != '\0'; at += strspn(at, blanks)) {
        if (at[0] == '#' && at[1] == ' ' && row->count > 0) {
            return;
        }
        const char *after = try_quoted(row, at, blanks, true);
        if (after == NULL) {
            after = at + word_length(at);
            const bool last = after[strspn(after, blanks)] == '\0';
            const char *end = after - (loose && last && strchr(",;|", after[-1]) != NULL);
            for (; at < end; at++) {
                row_put(row, *at);
            }
        }
        row_end_field(row);
        at = after;
    }
}

// "Block 1: 0, 1, 3" has a label that no separator sets off.
static const char *split_label(text_row *row, const char *line) {
    const size_t size = strcspn(line, ":,;\t\"");
    if (size == 0 || size > LONGEST_LABEL || line[size] != ':' || line[size + 1] != ' ' ||
        strchr(line + size + 1, ':') != NULL || !isdigit((unsigned char)line[size - 1])) {
        return line;
    }
    for (size_t i = 0; i <= size; i++) {
        row_put(row, line[i]);
    }
    row_end_field(row);
    return line + size + 1;
}

void row_split(text_row *row, const char *line, char separator) {
    if (separator == 0 || separator == 'n') {
        const size_t indent = strspn(line, " ");
        const bool printed_by_r = line[indent] == '[';
        line = printed_by_r ? line : split_label(row, line);
        separator = (char)(printed_by_r ? LOOSE : detect_separator(line));
    }
    if (separator == ' ' || separator == LOOSE) {
        split_at_spaces(row, line, separator == LOOSE);
    } else {
        split_at(row, line, separator);
    }
}
