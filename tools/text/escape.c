#include "tools/text/escape.h"

#include <string.h>

#include "tools/text/spelling.h"

static void put_quoted(FILE *out, const char *text, char quote, const char *inner_quote) {
    for (; *text != '\0'; text++) {
        (void)(*text == quote ? fputs(inner_quote, out) : fputc(*text, out));
    }
}

void escape_csv(FILE *out, const char *text) {
    const bool formula = looks_like_formula(text);
    if (!formula && text[0] != '#' && text[strcspn(text, "\",; \t\r\n")] == '\0') {
        (void)fputs(text, out);
        return;
    }
    (void)fputs(formula ? "\"'" : "\"", out);
    put_quoted(out, text, '"', "\"\"");
    (void)fputc('"', out);
}

void escape_html(FILE *out, const char *text) {
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (; *text != '\0'; text++) {
        const char *found = strchr(special, *text);
        (void)(found != NULL ? fputs(entities[found - special], out) : fputc(*text, out));
    }
}

void escape_latex(FILE *out, const char *text) {
    for (const char *at = text; *at != '\0'; at++) {
        const char *spelling = latex_spelling(*at);
        if (spelling != NULL) {
            (void)fputs(spelling, out);
        } else if (*at == '-' && at[1] == '-') {
            (void)fputs("-{}", out); // two hyphens would join into a dash
        } else {
            (void)fputc((unsigned char)*at < ' ' ? ' ' : *at, out);
        }
    }
}

void escape_shell(FILE *out, const char *text) {
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789%+,-./:@_";
    // An equals sign is harmless in an option, but elsewhere could make the word an assignment.
    const char *rest = text + strspn(text, plain);
    while (text[0] == '-' && *rest == '=') {
        rest += 1 + strspn(rest + 1, plain);
    }
    if (text[0] != '\0' && *rest == '\0') {
        (void)fputs(text, out);
        return;
    }
    (void)fputc('\'', out);
    put_quoted(out, text, '\'', "'\\''");
    (void)fputc('\'', out);
}
