// How symbols and awkward characters are spelt: what the writers do and the reader undoes.
#ifndef TOOLS_TEXT_SPELLING_H
#define TOOLS_TEXT_SPELLING_H

#include <stdbool.h>
#include <stddef.h>

enum {
    OPEN_MARK = '.',      // stands for an open cell
    UNORDERED_MARK = '?', // follows a symbol whose column is settled, but not its row
    PACKED_SYMBOLS = 62,
};

// The symbols of the `line` format, in order.
extern const char packed_symbols[PACKED_SYMBOLS + 1];

// Whether a spreadsheet would evaluate this field. A signed number is safe.
bool looks_like_formula(const char *text);

// NULL for a character that stands for itself.
const char *latex_spelling(char character);
// If `text` starts with such a spelling, gives its character and returns its length; else 0.
size_t latex_unspell(const char *text, char *character);

#endif
