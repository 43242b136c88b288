// The report's pictures, as inline SVG.
#ifndef TOOLS_REPORT_PICTURE_H
#define TOOLS_REPORT_PICTURE_H

#include <stdio.h>

#include "tools/output.h"
#include "youden/cursor.h"

typedef struct bar {
    figure label;
    figure shown; // the value, as text
    double value;
} bar;

// Horizontal bars on a logarithmic scale.
void draw_bars(FILE *out, const char *title, const bar *bars, size_t count);
// A colour for each symbol.
void draw_rectangle(FILE *out, const youden_record *record, uint32_t n, uint32_t k);

#endif
