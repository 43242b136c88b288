// Prints users' text so that it stays text. A failed write shows in ferror(out).
#ifndef TOOLS_TEXT_ESCAPE_H
#define TOOLS_TEXT_ESCAPE_H

#include <stdio.h>

// One field. What a spreadsheet would take for a formula gets an apostrophe before it.
void escape_csv(FILE *out, const char *text);
// For an element's content or a quoted attribute.
void escape_html(FILE *out, const char *text);
// For text mode, also at the start of a row of a tabular. It needs no package.
void escape_latex(FILE *out, const char *text);
// One word for a POSIX shell, quoted only where that is needed.
void escape_shell(FILE *out, const char *text);

#endif
