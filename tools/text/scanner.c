#include "tools/text/scanner.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "tools/text/spelling.h"

static const char blanks[] = " \t";

typedef struct packed_row {
    size_t size;
    uint64_t symbols; // a bit for each letter or digit
    bool repeats;
    bool partial;
    bool other; // some character is neither
} packed_row;

static packed_row measure_packed(const char *word) {
    packed_row row = {.size = strcspn(word, blanks)};
    for (size_t i = 0; i < row.size && !row.other; i++) {
        const char *found = strchr(packed_symbols, word[i]);
        const uint64_t bit = found == NULL ? 0 : UINT64_C(1) << (found - packed_symbols);
        const bool mark = word[i] == OPEN_MARK || word[i] == UNORDERED_MARK;
        row.repeats = row.repeats || (row.symbols & bit) != 0;
        row.partial = row.partial || mark;
        row.other = found == NULL && !mark;
        row.symbols |= bit;
    }
    return row;
}

// Whether the words of a line are whole rows, as in "0123 1032", rather than names. The rows of a
// rectangle rearrange each other; it is enough that most do, so that a slip is reported as one.
// Those of an array use the first symbols, and repeat none in a column.
static bool is_packed(const char *line, text_content content) {
    const packed_row first = measure_packed(line);
    if (first.size < 2 || first.other) {
        return false;
    }
    uint32_t words = 0, alike = 0, even = 0, repeating = 0, open = 0;
    uint64_t all = 0, leading = 0;
    for (const char *at = line; *at != '\0'; at += strspn(at, blanks)) {
        const packed_row row = measure_packed(at);
        if (row.other) {
            return false;
        }
        words++;
        alike += row.symbols == first.symbols && row.size == first.size && !row.repeats &&
                 (at == line || strncmp(at, line, row.size) != 0);
        even += row.size == first.size;
        repeating += row.repeats;
        open += row.size > 2 && (at[row.size - 1] == UNORDERED_MARK || strstr(at, "..") != NULL ||
                                 at[row.size - 1] == OPEN_MARK);
        all |= row.symbols;
        leading |= UINT64_C(1) << (*at & 63);
        at += row.size;
    }
    const uint32_t symbols = (uint32_t)__builtin_popcountll(all);
    const bool low = all >> 1 < UINT64_C(1) << (symbols < 31 ? 2 * symbols : 62);
    if (words < 2 || first.partial || open > 0) {
        return open == words || (open > 0 && line[0] == '0' && first.size > 3 && !first.partial);
    }
    if (alike == words || (words <= first.size && first.size > 2 && 2 * alike > words) ||
        (first.size > 3 && !first.repeats && first.symbols >> first.size <= 1 && low) ||
        (first.size > 4 && symbols == first.size && 2 * repeating < words)) {
        return true;
    }
    return content != TEXT_RECTANGLES && even == words && repeating == 0 && low &&
           (content == TEXT_BLOCKS || (uint32_t)__builtin_popcountll(leading) == words) &&
           (first.size > 2 || line[0] == '0');
}

static void scan_packed(scanner *scan, text_row *row) {
    const size_t size = strcspn(scan->at, blanks);
    const bool unordered = size > 1 && scan->at[size - 1] == UNORDERED_MARK;
    for (size_t i = 0; i < size - unordered; i += utf8_length(scan->at[i])) {
        for (size_t j = 0; j < utf8_length(scan->at[i]); j++) {
            row_put(row, scan->at[i + j]);
        }
        if (unordered) {
            row_put(row, UNORDERED_MARK);
        }
        row_end_field(row);
    }
    row->syntax = ROW_DATA;
    scan->at += size + strspn(scan->at + size, blanks);
}

static youden_status open_json(scanner *scan, const char *line, youden_error *error) {
    json_error_t problem;
    json_decref(scan->object);
    scan->object = json_loads(line, 0, &problem);
    if (scan->object == NULL) {
        return MALFORMED(error, scan->file, scan->opened_on,
                         "this is not JSON with one object on a line: %s", problem.text);
    }
    scan->json_rows = json_object_get(scan->object, "rows");
    if (scan->json_rows == NULL && scan->file->content == TEXT_BLOCKS) {
        scan->json_rows = json_object_get(scan->object, "blocks");
    }
    scan->json_row = 0;
    if (json_array_size(scan->json_rows) == 0) {
        return MALFORMED(error, scan->file, scan->opened_on, "the object has no list \"rows\"");
    }
    return YOUDEN_OK;
}

static youden_status scan_json(scanner *scan, text_row *row, youden_error *error) {
    const json_t *cells = json_array_get(scan->json_rows, scan->json_row);
    const json_t *ordered = json_object_get(scan->object, "ordered_rows");
    const bool unordered =
        ordered != NULL && (json_int_t)scan->json_row >= json_integer_value(ordered);
    bool sound = json_array_size(cells) > 0;
    for (size_t i = 0; i < json_array_size(cells); i++) {
        const json_t *cell = json_array_get(cells, i);
        char number[32] = {OPEN_MARK};
        if (json_is_number(cell)) {
            (void)snprintf(number, sizeof number, unordered ? "%.15g?" : "%.15g",
                           json_number_value(cell));
        }
        const char *text = json_is_string(cell) ? json_string_value(cell) : number;
        row_add(row, text, strlen(text));
        sound = sound && (json_is_number(cell) || json_is_string(cell) || json_is_null(cell));
    }
    if (!sound || row->count == 0) {
        return MALFORMED(error, scan->file, scan->opened_on,
                         "row %zu is not a list of numbers or names", scan->json_row);
    }
    row->syntax = ROW_DATA;
    if (++scan->json_row == json_array_size(scan->json_rows)) {
        scan->at = "";
    }
    return YOUDEN_OK;
}

static bool is_json(const char *text) {
    if (*text != '{') {
        return false;
    }
    text += 1 + strspn(text + 1, blanks);
    const char *end = *text == '"' ? strchr(text + 1, '"') : NULL;
    return end != NULL && end[1 + strspn(end + 1, blanks)] == ':';
}

// A comment, a ruled line, or LaTeX around a table.
static bool is_decoration(const char *text) {
    const bool comment =
        (text[0] == '#' || text[0] == '%') && (text[1] == '\0' || text[1] == text[0] ||
                                               (text[1] == ' ' && strchr(",;\t", text[2]) == NULL));
    const bool ruled = text[strspn(text, "-=+_|: \t")] == '\0' &&
                       (strstr(text, "---") != NULL || strstr(text, "===") != NULL ||
                        strstr(text, "___") != NULL || strstr(text, ":-") != NULL);
    const bool markup =
        (text[0] == '\\' && strchr(text, '&') == NULL && text[strcspn(text, " \t,;{[")] != ' ' &&
         text[strcspn(text, " \t,;{[")] != ',') ||
        strncmp(text, "$$", 2) == 0 || strncmp(text, "```", 3) == 0;
    return comment || ruled || markup || strncmp(text, "// ", 3) == 0;
}

static bool is_graph6(const char *text) {
    size_t size = 0;
    while (text[size] >= '?' && text[size] <= '~') {
        size++;
    }
    return text[size] == '\0' && size > 12 && strstr(text, "??") != NULL;
}

static void enter(scanner *scan, syntax inner, const char *at, row_gap gap) {
    scan->syntax = inner;
    scan->at = at;
    scan->gap = gap > scan->gap ? gap : scan->gap;
}

// Reads a line outside any other syntax, or enters the syntax that starts on it.
static youden_status scan_line(scanner *scan, text_row *row, bool *done, youden_error *error) {
    const char *line = scan->at;
    const char *text = line + strspn(line, blanks);
    const char separator = scan->file->options.separator;
    const char *start = *text == '%' ? NULL : find_tabular(text);
    scan->at = NULL;
    scan->opened_on = source_line_number(scan->source);
    scan->in_document = scan->in_document || strncmp(text, "\\documentclass", 14) == 0;
    if (start != NULL) {
        scan->in_tabular = true;
        enter(scan, SYNTAX_LATEX, start, GAP_END);
    } else if (scan->in_document || is_decoration(text)) {
        return YOUDEN_OK;
    } else if (is_json(text)) {
        enter(scan, SYNTAX_JSON, text, GAP_END);
        return open_json(scan, text, error);
    } else if (is_graph6(text)) {
        return MALFORMED(error, scan->file, scan->opened_on,
                         "graph6 cannot be read back; export with another --format");
    } else if (separator == 0 && (start = find_list(text)) != NULL) {
        enter(scan, SYNTAX_BRACKETS, start, GAP_NONE);
    } else if (separator == 0 && strchr(text, '&') != NULL && strchr(text, '"') == NULL &&
               (strstr(text, "\\\\") != NULL ||
                (strstr(text, " & ") != NULL && strpbrk(text, ",;\t") == NULL))) {
        enter(scan, SYNTAX_LATEX, text, GAP_NONE);
    } else if (separator == 0 ? is_packed(text, scan->file->content)
                              : separator == 'n' && strchr(text, ' ') != NULL &&
                                    strcspn(text, " ") + 1 < strlen(text)) {
        enter(scan, SYNTAX_PACKED, text, GAP_END);
    } else {
        row_split(row, line, separator);
        *done = row->count > 0;
        if (!*done) {
            row_clear(row);
            enter(scan, SYNTAX_LINES, NULL, GAP_EMPTY_LINE);
        }
    }
    return YOUDEN_OK;
}

static youden_status next_line(scanner *scan, youden_error *error) {
    const youden_status status = source_line(scan->source, &scan->at, error);
    if (status == YOUDEN_END && scan->syntax != SYNTAX_LINES) {
        return MALFORMED(error, scan->file, scan->opened_on,
                         "the %s that opens here is never closed; is the file cut short?",
                         scan->syntax == SYNTAX_LATEX ? "table" : "bracket");
    }
    return status;
}

static youden_status step(scanner *scan, text_row *row, bool *done, youden_error *error) {
    const bool one_line = scan->syntax == SYNTAX_PACKED || scan->syntax == SYNTAX_JSON;
    if (one_line && *scan->at == '\0') {
        enter(scan, SYNTAX_LINES, NULL, GAP_END);
        return YOUDEN_OK;
    }
    *done = one_line;
    switch (scan->syntax) {
    case SYNTAX_PACKED:
        scan_packed(scan, row);
        return YOUDEN_OK;
    case SYNTAX_JSON:
        return scan_json(scan, row, error);
    case SYNTAX_BRACKETS:
        return scan_brackets(scan, row, done, error);
    case SYNTAX_LATEX:
        scan_latex(scan, row, done);
        return YOUDEN_OK;
    default:
        return scan_line(scan, row, done, error);
    }
}

youden_status scanner_next(scanner *scan, text_row *row, youden_error *error) {
    row_clear(row);
    for (bool done = false; !done;) {
        if (scan->at == NULL) {
            PASS(next_line(scan, error));
        }
        if (row->written == 0 && row->pending == 0) {
            row->line = source_line_number(scan->source);
        }
        PASS(step(scan, row, &done, error));
        if (row->too_wide) {
            return MALFORMED(error, scan->file, row->line,
                             "the row has more cells than the limit of %d", YOUDEN_MAX_ORDER);
        }
        if (row->out_of_memory) {
            return NO_MEMORY(error);
        }
    }
    row->gap = scan->gap;
    scan->gap = GAP_NONE;
    return YOUDEN_OK;
}

void scanner_close(scanner *scan) {
    json_decref(scan->object);
    source_close(scan->source);
}
