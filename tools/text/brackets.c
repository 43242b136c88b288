// Nested lists, as GAP, Sage, Python, Mathematica and MATLAB print them. A list of symbols is a
// row, and a list of rows is a table.
#include <ctype.h>
#include <string.h>

#include "tools/text/scanner.h"
#include "tools/text/spelling.h"

static const char openers[] = "[{(";
static const char closers[] = "]})";

static bool is_one_of(char character, const char *set) {
    return character != '\0' && strchr(set, character) != NULL;
}

static const char *skip_name(const char *at) {
    while (isalnum((unsigned char)*at) || *at == '_' || *at == '.') {
        at++;
    }
    return at;
}

// Past "name :=", "name =", "name <-", "Block 1:" or a prompt, and then "return" or a function.
static const char *skip_preamble(const char *line) {
    const char *at = line;
    for (const char *mark = line; *mark != '\0' && !is_one_of(*mark, "[{(\",;\t"); mark++) {
        if (is_one_of(*mark, "=:>") || (*mark == '-' && mark > line && mark[-1] == '<')) {
            at = mark + 1;
        }
    }
    at += strspn(at, " ");
    at += strncmp(at, "return ", 7) == 0 ? 7 : 0;
    const char *name_end = skip_name(at);
    return *name_end == '(' && strchr(name_end, '[') != NULL ? name_end : at;
}

const char *find_list(const char *line) {
    const char *start = skip_preamble(line);
    if (!is_one_of(*start, openers)) {
        return NULL;
    }
    // R heads a column with [,1] and a row with [1,]; a treatment may be called (1).
    const size_t digits = strspn(start + 1, "0123456789");
    const bool element_of_r = start[1] == '[' &&
                              strcmp(start + 2 + strspn(start + 2, "123456789"), "]]") == 0 &&
                              start[2] != ']' && start == line;
    if (start[1] == ',' || strncmp(start + 1 + digits, ",]", 2) == 0 || element_of_r) {
        return NULL;
    }
    int depth = 0;
    for (const char *at = start; *at != '\0'; at++) {
        const char *quote_end = *at == '"' ? strchr(at + 1, '"') : NULL;
        if (depth == 0 && *at == '#') {
            break;
        }
        if (depth == 0 && !is_one_of(*at, "[{(,;. \t")) {
            return NULL;
        }
        depth += is_one_of(*at, openers) - is_one_of(*at, closers);
        at = quote_end != NULL ? quote_end : at;
    }
    return start;
}

static youden_status malformed(const scanner *scan, const char *why, youden_error *error) {
    return MALFORMED(error, scan->file, source_line_number(scan->source), "%s", why);
}

static youden_status open_list(scanner *scan, text_row *row, youden_error *error) {
    if (scan->depth == MAX_DEPTH) {
        return malformed(scan, "the brackets are nested too deeply", error);
    }
    if (scan->depth > 0) {
        open_bracket *outer = &scan->brackets[scan->depth - 1];
        if (row->count > 0 && outer->closer != ')') { // Matrix(ZZ, [...]) may have more arguments
            return malformed(scan, "a list starts among the cells of a row; is a bracket missing?",
                             error);
        }
        if (!outer->has_lists) {
            scan->gap = GAP_END;
        }
        outer->has_lists = true;
    }
    row_clear(row);
    row->line = source_line_number(scan->source);
    const char closer = closers[strchr(openers, *scan->at) - openers];
    scan->brackets[scan->depth++] = (open_bracket){.closer = closer};
    scan->after_comma = true;
    scan->at++;
    return YOUDEN_OK;
}

// A list that holds a row is closed in two steps: the first gives the row.
static youden_status close_list(scanner *scan, text_row *row, bool *done, youden_error *error) {
    const open_bracket *list = &scan->brackets[scan->depth - 1];
    if (*scan->at != list->closer) {
        return malformed(scan, "the brackets do not match", error);
    }
    if (row->count > 0 && !list->has_lists) {
        row->syntax = scan->depth > 1 || list->has_rows ? ROW_DATA : ROW_LOOSE;
        *done = true;
        return YOUDEN_OK;
    }
    if (row->count > 0 && list->closer != ')') {
        return malformed(scan, "a cell stands between the rows; is a bracket missing?", error);
    }
    if (list->has_lists || list->has_rows) {
        scan->gap = GAP_END;
    }
    row_clear(row);
    scan->depth--;
    scan->after_comma = false;
    scan->at++;
    return YOUDEN_OK;
}

static youden_status scan_atom(scanner *scan, text_row *row, youden_error *error) {
    scan->after_comma = false;
    if (*scan->at == '"' || *scan->at == '\'') {
        scan->at = row_put_quoted(row, scan->at, true);
        row_end_field(row);
        return scan->at != NULL ? YOUDEN_OK : malformed(scan, "a quotation is not closed", error);
    }
    const char *atom = scan->at;
    const size_t size = strcspn(atom, "[]{}(),; \t");
    scan->at += size;
    if (size == 4 && (strncmp(atom, "fail", size) == 0 || strncmp(atom, "null", size) == 0)) {
        row_add(row, (const char[]){OPEN_MARK}, 1);
    } else if (*scan->at != '(' && (size > 1 || *atom != '\\')) { // no function or continuation
        row_add(row, atom, size);
    }
    return YOUDEN_OK;
}

static void scan_punctuation(scanner *scan, text_row *row, bool *done) {
    open_bracket *list = &scan->brackets[scan->depth - 1];
    if (*scan->at == ',' && scan->after_comma && !list->has_lists) {
        row_add(row, "", 0);
    } else if (*scan->at == ';' && row->count > 0 && !list->has_lists) {
        scan->gap = list->has_rows ? scan->gap : GAP_END;
        list->has_rows = true;
        row->syntax = ROW_DATA;
        *done = true;
    }
    scan->after_comma = true;
    scan->at++;
}

youden_status scan_brackets(scanner *scan, text_row *row, bool *done, youden_error *error) {
    while (!*done) {
        scan->at += strspn(scan->at, " \t");
        const char next = *scan->at;
        if (next == '\0' || next == '#') {
            scan->at = NULL;
            scan->syntax = scan->depth == 0 ? SYNTAX_LINES : SYNTAX_BRACKETS;
            return YOUDEN_OK;
        }
        if (is_one_of(next, openers)) {
            PASS(open_list(scan, row, error));
        } else if (scan->depth == 0 && !is_one_of(next, ",;.")) {
            return malformed(scan, "text follows the last bracket", error);
        } else if (scan->depth == 0) {
            scan->at++;
        } else if (is_one_of(next, closers)) {
            PASS(close_list(scan, row, done, error));
        } else if (is_one_of(next, ",;")) {
            scan_punctuation(scan, row, done);
        } else {
            PASS(scan_atom(scan, row, error));
        }
    }
    return YOUDEN_OK;
}
