// Seeded rectangles in every mix of symbols, separators, titles, headers and labels.
#include <stdio.h>
#include <string.h>

#include "stages/model/random.h"
#include "tests/support/text_files.h"
#include "tests/support/unit.h"
#include "tools/text/reader.h"

enum {
    LARGEST = 12,
    LEFT_OUT = 99,
    TEXT_SIZE = 4096,
};

typedef enum naming {
    FROM_ZERO,
    FROM_ONE,
    LETTERS,
    NUMBERED,
    WORDS,
    NAMINGS,
} naming;

typedef enum margin_style {
    BARE,
    WORDED,
    COUNTED_FROM_ZERO,
    COUNTED_FROM_ONE,
    MARGIN_STYLES,
} margin_style;

typedef struct form {
    uint32_t n, k;
    uint8_t cell[LARGEST][LARGEST];
    naming names;
    margin_style header, labels;
    const char *separator, *title, *corner, *line_end;
    bool transposed, footer, padded;
} form;

static const char *name_of(const form *of, uint32_t symbol, char name[16]) {
    static const char *const words[LARGEST] = {"oat",  "rye",  "pea",  "flax", "rape", "bean",
                                               "beet", "hemp", "kale", "leek", "soy",  "teff"};
    if (of->names == WORDS || symbol == LEFT_OUT) {
        return symbol == LEFT_OUT ? "" : words[symbol];
    }
    if (of->names == LETTERS) {
        (void)snprintf(name, 16, "%c", 'A' + (int)symbol);
    } else {
        (void)snprintf(name, 16, of->names == NUMBERED ? "T%u" : "%u",
                       symbol + (of->names != FROM_ZERO));
    }
    return name;
}

// Rows of a shuffled cyclic square, often normalized, as that is what looks most like a header.
static void draw_rectangle(random_source *random, form *to) {
    uint8_t rows[LARGEST], columns[LARGEST], symbols[LARGEST];
    to->n = 4 + (uint32_t)random_below(random, LARGEST - 3);
    to->k = 3 + (uint32_t)random_below(random, to->n - 2);
    random_permutation(random, rows, to->n);
    random_permutation(random, columns, to->n);
    random_permutation(random, symbols, to->n);
    const bool normalized = random_below(random, 2);
    for (uint32_t r = 0; r < to->k; r++) {
        for (uint32_t c = 0; c < to->n; c++) {
            to->cell[r][c] = normalized ? (r + c) % to->n : symbols[(rows[r] + columns[c]) % to->n];
        }
    }
}

static form draw_form(random_source *random) {
    static const char *const separators[] = {" ", "\t", ",", ";", ", ", "  ", " | ", " ; "};
    static const char *const titles[] = {"",
                                         "",
                                         "Wheat trial, plan for spring\n",
                                         "Plan\n\n",
                                         "2024\n",
                                         "Rectangle 1\n",
                                         "# note\n",
                                         "Table 3: a Youden square\nSite B\n\n"};
    static const char *const corners[] = {"", "", "id", "x"};
    static const char *const ends[] = {"\n", "\r\n", "\r", " \n", "\n\n", "\r\r\n"};
    form drawn = {0};
    draw_rectangle(random, &drawn);
    drawn.names = (naming)random_below(random, NAMINGS);
    drawn.header = (margin_style)random_below(random, MARGIN_STYLES);
    drawn.labels = (margin_style)random_below(random, MARGIN_STYLES);
    drawn.separator = separators[random_below(random, 8)];
    drawn.title = titles[random_below(random, 8)];
    drawn.corner = corners[random_below(random, 4)];
    drawn.line_end = ends[random_below(random, 6)];
    drawn.transposed = drawn.k < drawn.n && random_below(random, 2);
    drawn.footer = random_below(random, 4) == 0;
    drawn.padded = strchr(drawn.separator, ',') != NULL && random_below(random, 3) == 0;
    return drawn;
}

static void print_margin(FILE *out, margin_style style, const char *word, uint32_t i) {
    (void)fprintf(out, "%s%u", style == WORDED ? word : "", i + (style != COUNTED_FROM_ZERO));
}

static void print_form(FILE *out, const form *of) {
    const uint32_t height = of->transposed ? of->n : of->k, width = of->transposed ? of->k : of->n;
    const char *pad = of->padded ? "," : "";
    char name[16];
    (void)fputs(of->title, out);
    for (uint32_t i = of->header == BARE; i <= height; i++) {
        (void)fputs(pad, out);
        if (of->labels != BARE) {
            i == 0 ? (void)fputs(of->corner, out) : print_margin(out, of->labels, "Row ", i - 1);
            (void)fputs(of->separator, out);
        }
        for (uint32_t j = 0; j < width; j++) {
            if (i == 0) {
                print_margin(out, of->header, "V", j);
            } else {
                const uint8_t symbol = of->transposed ? of->cell[j][i - 1] : of->cell[i - 1][j];
                (void)fputs(name_of(of, symbol, name), out);
            }
            (void)fputs(j + 1 < width ? of->separator : pad, out);
        }
        (void)fputs(of->line_end, out);
    }
    (void)fputs(of->footer ? "Sown in March" : "", out);
}

// A lone margin that counts through the symbols themselves is just like one more row.
static bool is_ambiguous(const form *of) {
    const margin_style along = of->transposed ? of->labels : of->header;
    const margin_style other = of->transposed ? of->header : of->labels;
    const bool same = (along == COUNTED_FROM_ZERO && of->names == FROM_ZERO) ||
                      (along == COUNTED_FROM_ONE && of->names == FROM_ONE);
    // Among spaces an empty corner is lost, and then the header's 0 heads the labels 1, 2, ...
    const bool shifted =
        of->header == COUNTED_FROM_ZERO && of->labels == COUNTED_FROM_ONE && of->names <= FROM_ONE;
    return shifted || (same && (other == BARE || of->corner[0] != '\0'));
}

static bool reads_as_drawn(const form *of, const char *path, const text_options *options) {
    text_reader *reader;
    const text_table *table;
    assert_ok(text_reader_open(path, TEXT_RECTANGLES, options, &reader, &test_error));
    bool same = text_reader_only(reader, &table, &test_error) == YOUDEN_OK &&
                table->array.rows == of->k && table->array.columns == of->n;
    for (uint32_t cell = 0; same && cell < of->n * of->k; cell++) {
        char name[16];
        same = strcmp(table->names[table->array.cells[cell]],
                      name_of(of, of->cell[cell / of->n][cell % of->n], name)) == 0;
    }
    text_reader_close(reader);
    return same;
}

static long trials(void) {
    const char *asked = getenv("YOUDEN_TEST_FORMS");
    return asked != NULL ? strtol(asked, NULL, 10) : 500;
}

static const char *file_of(const form *drawn, char text[TEXT_SIZE]) {
    FILE *out = fmemopen(text, TEXT_SIZE, "w");
    require(out != NULL);
    print_form(out, drawn);
    assert_int_equal(fclose(out), 0);
    return file_holding(text, strlen(text));
}

static void every_form_gives_the_rectangle(void **state) {
    (void)state;
    random_source random = {.state = 5};
    for (long left = trials(); left > 0; left--) {
        const form drawn = draw_form(&random);
        char text[TEXT_SIZE];
        text_options options = {0};
        if (is_ambiguous(&drawn)) {
            options.header = drawn.header == BARE ? TEXT_DETECT : TEXT_YES;
            options.row_labels = drawn.labels == BARE ? TEXT_DETECT : TEXT_YES;
        }
        if (!reads_as_drawn(&drawn, file_of(&drawn, text), &options)) {
            fail_msg("misread:\n%s", text);
        }
    }
}

// Dropping the row with the slip would leave a Latin rectangle, which is the danger.
static void a_slip_is_never_read_as_a_latin_rectangle(void **state) {
    (void)state;
    random_source random = {.state = 6};
    for (long left = trials(); left > 0; left--) {
        form drawn = draw_form(&random);
        const uint64_t row = random_below(&random, 2) ? 0 : random_below(&random, drawn.k);
        uint8_t *cell = &drawn.cell[row][random_below(&random, drawn.n)];
        *cell = random_below(&random, 2) ? LEFT_OUT : (*cell + 1) % drawn.n;
        char text[TEXT_SIZE];
        text_reader *reader;
        const text_table *table;
        assert_ok(
            text_reader_open(file_of(&drawn, text), TEXT_RECTANGLES, NULL, &reader, &test_error));
        if (text_reader_next(reader, &table, &test_error) == YOUDEN_OK &&
            text_require_latin(table, &test_error) == YOUDEN_OK) {
            fail_msg("taken for Latin:\n%s", text);
        }
        text_reader_close(reader);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_rectangle),
        cmocka_unit_test(a_slip_is_never_read_as_a_latin_rectangle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
