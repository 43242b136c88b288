// How awkward characters are spelt in CSV and LaTeX: what the writers do and the reader undoes.
#ifndef TOOLS_TEXT_SPELLING_H
#define TOOLS_TEXT_SPELLING_H

#include <stdbool.h>
#include <stddef.h>

// Whether a spreadsheet would evaluate this field. A signed number is safe.
bool looks_like_formula(const char *text);

// NULL for a character that stands for itself.
const char *latex_spelling(char character);
// If `text` starts with such a spelling, gives its character and returns its length; else 0.
size_t latex_unspell(const char *text, char *character);

#endif
