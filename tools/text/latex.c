// The rows of a LaTeX tabular, array or matrix, without their rules and formatting.
#include <ctype.h>
#include <string.h>

#include "tools/text/scanner.h"
#include "tools/text/spelling.h"

// Past the group that opens at `at`, if one does.
static const char *skip_group(const char *at, char opener, char closer) {
    const char *start = at + strspn(at, " ");
    int depth = 0;
    for (const char *end = start; *start == opener && *end != '\0'; end++) {
        depth += (*end == opener) - (*end == closer);
        if (depth == 0) {
            return end + 1;
        }
    }
    return *start == opener ? start + strlen(start) : at;
}

const char *find_tabular(const char *line) {
    static const struct {
        const char *name;
        int arguments;
    } tables[] = {{"tabular}", 1},   {"tabular*}", 2}, {"tabularx}", 2},    {"array}", 1},
                  {"longtable}", 1}, {"matrix}", 0},   {"smallmatrix}", 0}, {"pmatrix}", 0},
                  {"bmatrix}", 0},   {"Bmatrix}", 0},  {"vmatrix}", 0}};
    for (const char *at = strstr(line, "\\begin{"); at != NULL; at = strstr(at, "\\begin{")) {
        at += strlen("\\begin{");
        for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
            if (strncmp(at, tables[i].name, strlen(tables[i].name)) == 0) {
                at += strlen(tables[i].name);
                for (int j = 0; j < tables[i].arguments; j++) {
                    at = skip_group(skip_group(at, '[', ']'), '{', '}');
                }
                return at;
            }
        }
    }
    return NULL;
}

// How many of a command's arguments are not the cell's text; -1 for a command that is unknown.
static int hidden_arguments(const char *name, size_t size) {
    static const struct {
        const char *name;
        int hidden;
    } commands[] = {
        {"hline", 0},     {"toprule", 0},  {"midrule", 0},      {"bottomrule", 0},
        {"hdashline", 0}, {"bf", 0},       {"it", 0},           {"em", 0},
        {"tt", 0},        {"bfseries", 0}, {"itshape", 0},      {"quad", 0},
        {"cline", 1},     {"cmidrule", 1}, {"hhline", 1},       {"noalign", 1},
        {"phantom", 1},   {"hspace", 1},   {"color", 1},        {"textcolor", 1},
        {"cellcolor", 1}, {"rowcolor", 1}, {"multicolumn", 2},  {"multirow", 2},
        {"caption", 1},   {"label", 1},    {"addlinespace", 0}, {"endhead", 0},
    };
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        if (strlen(commands[i].name) == size && strncmp(name, commands[i].name, size) == 0) {
            return commands[i].hidden;
        }
    }
    return -1;
}

// Any other command formats its argument, or is itself a symbol such as \infty.
static const char *scan_command(text_row *row, const char *at) {
    const char *end = at + 1;
    while (isalpha((unsigned char)*end)) {
        end++;
    }
    if (end == at + 1) { // spacing, or an accent
        return *end != '\0' && (unsigned char)*end < 0x80 ? end + 1 : end;
    }
    const int hidden = hidden_arguments(at + 1, (size_t)(end - at) - 1);
    for (int i = 0; i < hidden; i++) {
        end = skip_group(skip_group(skip_group(end, '[', ']'), '(', ')'), '{', '}');
    }
    for (; hidden < 0 && *end != '{' && at < end; at++) {
        row_put(row, *at);
    }
    return end;
}

static bool end_row(const scanner *scan, text_row *row) {
    row_end_field(row);
    if (row->count == 0) {
        row_clear(row);
        return false;
    }
    row->syntax = scan->in_tabular ? ROW_TABULAR : ROW_LOOSE;
    return true;
}

void scan_latex(scanner *scan, text_row *row, bool *done) {
    const char *at = scan->at;
    while (!*done && *at != '\0' && *at != '%') {
        char character;
        const size_t spelt = *at == '\\' || *at == '{' ? latex_unspell(at, &character) : 0;
        if (spelt > 0) {
            row_put(row, character);
            at += spelt;
        } else if (strncmp(at, "\\end{", 5) == 0) {
            *done = end_row(scan, row);
            if (!*done) {
                scan->gap = GAP_END;
                scan->at = find_tabular(at);
                scan->in_tabular = scan->at != NULL;
                scan->syntax = scan->in_tabular ? SYNTAX_LATEX : SYNTAX_LINES;
                return;
            }
        } else if (strncmp(at, "\\\\", 2) == 0) {
            at = at[2] == '[' ? skip_group(at + 2, '[', ']') : at + 2;
            *done = end_row(scan, row);
        } else if (*at == '\\') {
            at = scan_command(row, at);
        } else if (*at++ == '&') {
            row_end_field(row);
        } else if (strchr("${}", at[-1]) == NULL) {
            row_put(row, (char)(at[-1] == '~' ? ' ' : at[-1]));
        }
    }
    scan->at = *done ? at : NULL;
    if (!*done && scan->in_tabular) {
        row_put(row, ' ');
    } else if (!*done) {
        *done = end_row(scan, row);
        scan->syntax = SYNTAX_LINES;
    }
}
