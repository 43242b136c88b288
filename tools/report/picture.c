#include "tools/report/picture.h"

#include <math.h>
#include <string.h>

#include "tools/text/escape.h"

// In the units of the viewBox.
enum {
    CHART_WIDTH = 480,
    BAR_PITCH = 20,
    LETTER_WIDTH = 8,
    GAP = 8,
    CELL = 26,
};

static int text_width(const figure *text, int least) {
    const int width = (int)strlen(text->text) * LETTER_WIDTH + GAP;
    return width > least ? width : least;
}

// The scale starts one decade below 1, so that a count of 1 has a bar.
static double decades_of(double value) {
    return value >= 1 ? 1 + log10(value) : 0;
}

void draw_bars(FILE *out, const char *title, const bar *bars, size_t count) {
    int left = 0;
    int right = 0;
    double most = 1;
    for (size_t i = 0; i < count; i++) {
        left = text_width(&bars[i].label, left);
        right = text_width(&bars[i].shown, right);
        most = fmax(most, decades_of(bars[i].value));
    }
    const double decade = fmax(CHART_WIDTH - left - right, GAP) / most;
    const size_t height = count * BAR_PITCH;
    (void)fprintf(out,
                  "<figure class=\"chart\"><figcaption>%s <span>(log scale, a line at each power "
                  "of ten)</span></figcaption>\n<svg role=\"img\" aria-label=\"%s\" "
                  "viewBox=\"0 0 %d %zu\">\n",
                  title, title, CHART_WIDTH, height);
    for (int line = 1; line <= (int)most; line++) {
        (void)fprintf(out, "<path d=\"M%.1f 0v%zu\"/>", left + line * decade, height);
    }
    for (size_t i = 0; i < count; i++) {
        const size_t top = i * BAR_PITCH;
        const double length = decade * decades_of(bars[i].value);
        (void)fprintf(out, "\n<text x=\"%d\" y=\"%zu\" text-anchor=\"end\">", left - GAP, top + 14);
        escape_html(out, bars[i].label.text);
        (void)fprintf(out,
                      "</text><rect x=\"%d\" y=\"%zu\" width=\"%.1f\" height=\"14\"/>"
                      "<text x=\"%.1f\" y=\"%zu\">%s</text>",
                      left, top + 3, length, left + length + 5, top + 14, bars[i].shown.text);
    }
    (void)fputs("\n</svg></figure>\n", out);
}

void draw_rectangle(FILE *out, const youden_record *record, uint32_t n, uint32_t k) {
    (void)fprintf(out,
                  "<svg class=\"grid\" role=\"img\" aria-label=\"a rectangle\" width=\"%u\" "
                  "viewBox=\"0 0 %u %u\">\n",
                  n * CELL, n * CELL, k * CELL);
    for (uint32_t row = 0; row < k; row++) {
        for (uint32_t column = 0; column < n; column++) {
            const uint32_t symbol = record->cell[row][column];
            // Neighbouring hues differ in lightness too, which helps where colours are alike.
            (void)fprintf(out,
                          "<rect x=\"%u\" y=\"%u\" width=\"%d\" height=\"%d\" "
                          "fill=\"hsl(%u,70%%,%d%%)\"/><text x=\"%u\" y=\"%u\">%u</text>",
                          column * CELL, row * CELL, CELL - 1, CELL - 1, symbol * 360 / n,
                          symbol % 2 ? 84 : 68, column * CELL + CELL / 2, row * CELL + 17, symbol);
        }
        (void)fputc('\n', out);
    }
    (void)fputs("</svg>\n", out);
}
