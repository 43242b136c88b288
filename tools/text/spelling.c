#include "tools/text/spelling.h"

#include <string.h>

const char packed_symbols[PACKED_SYMBOLS + 1] =
    "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

// After \\ a bracket or a star would be read as its argument, so those are braced.
static const char latex_special[] = "#$%&_{}\\~^<>|\"[]*`";
static const char *const latex_spelt[] = {
    "\\#",
    "\\$",
    "\\%",
    "\\&",
    "\\_",
    "\\{",
    "\\}",
    "\\textbackslash{}",
    "\\textasciitilde{}",
    "\\textasciicircum{}",
    "\\textless{}",
    "\\textgreater{}",
    "\\textbar{}",
    "\\texttt{\\char34}",
    "{[}",
    "{]}",
    "{*}",
    "\\textasciigrave{}",
};

bool looks_like_formula(const char *text) {
    text += strspn(text, " ");
    if (*text == '+' || *text == '-') {
        return text[1] == '\0' || text[1 + strspn(text + 1, "0123456789.")] != '\0';
    }
    return *text != '\0' && strchr("=@\t\r", *text) != NULL;
}

const char *latex_spelling(char character) {
    const char *found = character == '\0' ? NULL : strchr(latex_special, character);
    return found == NULL ? NULL : latex_spelt[found - latex_special];
}

size_t latex_unspell(const char *text, char *character) {
    for (size_t i = 0; i < sizeof latex_spelt / sizeof *latex_spelt; i++) {
        const size_t length = strlen(latex_spelt[i]);
        if (strncmp(text, latex_spelt[i], length) == 0) {
            *character = latex_special[i];
            return length;
        }
    }
    return 0;
}
