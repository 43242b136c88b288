#include "tools/text/graph6.h"

#include <errno.h>
#include <string.h>

#include "tools/problem.h"

enum {
    BIAS = 63,
    BITS = 6,
    SHORT_FORM = 62, // vertices that one byte can count
};

// Writes a string of bits that is nearly all zeros, given its ones in ascending order.
typedef struct bit_stream {
    FILE *out;
    uint64_t written; // bytes
    int byte;
} bit_stream;

static void advance(bit_stream *bits, uint64_t bytes) {
    for (; bits->written < bytes; bits->written++) {
        (void)putc_unlocked(BIAS + bits->byte, bits->out);
        bits->byte = 0;
    }
}

static void put_edge(bit_stream *bits, uint64_t low, uint64_t high) {
    const uint64_t place = high * (high - 1) / 2 + low;
    advance(bits, place / BITS);
    bits->byte |= 1 << (BITS - 1 - place % BITS);
}

static uint32_t symbols_of(const text_grid *grid) {
    uint32_t symbols = grid->columns;
    for (uint32_t r = 0; r < grid->rows && !grid->may_be_open; r++) {
        for (uint32_t c = 0; c < grid->columns; c++) {
            const uint32_t symbol = grid->cells[r * grid->stride + c];
            symbols = symbol >= symbols ? symbol + 1 : symbols;
        }
    }
    return symbols;
}

youden_status graph6_write(FILE *out, const text_grid *grid, youden_error *error) {
    const uint32_t first_symbol = grid->rows + grid->columns;
    uint32_t cell = first_symbol + symbols_of(grid);
    const uint32_t vertices = cell + grid->rows * grid->columns;
    if (vertices > SHORT_FORM) {
        (void)fprintf(out, "~%c%c", BIAS + (int)(vertices >> 2 * BITS),
                      BIAS + (int)(vertices >> BITS & 63));
    }
    (void)fputc(BIAS + (int)(vertices & 63), out);
    bit_stream bits = {.out = out};
    for (uint32_t r = 0; r < grid->rows; r++) {
        for (uint32_t c = 0; c < grid->columns; c++, cell++) {
            const uint8_t symbol = grid->cells[r * grid->stride + c];
            if (r < grid->ordered_rows) {
                put_edge(&bits, r, cell);
            }
            put_edge(&bits, grid->rows + c, cell);
            if (!grid->may_be_open || symbol != YOUDEN_OPEN_CELL) {
                put_edge(&bits, first_symbol + symbol, cell);
            }
        }
    }
    advance(&bits, ((uint64_t)vertices * (vertices - 1) / 2 + BITS - 1) / BITS);
    if (fputc('\n', out) == EOF || ferror(out)) {
        return PROBLEM(error, YOUDEN_IO, "cannot write the output: %s", strerror(errno));
    }
    return YOUDEN_OK;
}
