#include "stages/analyse/array_tally.h"

#include <stdlib.h>

#include "stages/analyse/analysis_record.h"
#include "stages/model/random.h"
#include "stages/model/set.h"
#include "storage/failure.h"

enum {
    CACHE_LINE = 64,
    CELL_BITS = 5,
    WIDEST_PACKED = 11, // cells of an array's row that fit a word beside the column's number
    MOST_FORMS = 1 << 16,
    MOST_HINTS = 1 << 17,
    FEWEST_SLOTS = 1 << 8,
    COUNTS = 2, // words before a copy: the classes and the columns that yield it
};

// For one row of an array: the element that takes it to the least of its images.
typedef struct row_hint {
    uint64_t row; // 0 in a free slot
    uint32_t element;
    uint32_t orbit; // a hash of that image
} row_hint;

struct array_tally {
    uint32_t n, k;
    size_t key_size;
    uint32_t forms, form_capacity;
    uint32_t *slots;   // 2 * form_capacity of them: 0, or a form's number plus one
    uint64_t *entries; // for each form, COUNTS words and then the k rows of its copy
    uint8_t *keys;

    uint64_t serial;             // of the design that the rest is about
    uint8_t shift[MAX_N][MAX_N]; // [column][symbol]: where that array column lies in a packed row
    edge_set kept[MAX_N];        // the edges that the array at each column is made of
    uint32_t hints, hint_capacity;
    row_hint *hint;

    youden_rectangle rectangle;
    youden_array scratch;
};

// The largest power of two, up to `most`, of which `memory` holds that many.
static uint32_t capacity_for(uint64_t memory, size_t size, uint32_t most) {
    while (most > FEWEST_SLOTS && most * size > memory) {
        most /= 2;
    }
    return most;
}

youden_status array_tally_new(uint32_t n, uint32_t k, uint64_t memory, array_tally **out,
                              youden_error *error) {
    array_tally *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    self->n = n;
    self->k = k;
    self->key_size = array_key_size(n, k);
    const size_t entry_size = (COUNTS + k) * sizeof *self->entries;
    self->form_capacity = capacity_for(
        memory / 3 * 2, entry_size + self->key_size + 2 * sizeof *self->slots, MOST_FORMS);
    self->hint_capacity = capacity_for(memory / 3, sizeof *self->hint, MOST_HINTS);
    self->slots = calloc(2 * (size_t)self->form_capacity, sizeof *self->slots);
    self->entries = aligned_alloc(CACHE_LINE, self->form_capacity * entry_size);
    self->keys = malloc(self->form_capacity * self->key_size);
    self->hint = calloc(self->hint_capacity, sizeof *self->hint);
    if (self->slots == NULL || self->entries == NULL || self->keys == NULL || self->hint == NULL) {
        array_tally_free(self);
        return OUT_OF_MEMORY(error);
    }
    *out = self;
    return YOUDEN_OK;
}

void array_tally_free(array_tally *self) {
    if (self != NULL) {
        free(self->slots);
        free(self->entries);
        free(self->keys);
        free(self->hint);
        free(self);
    }
}

static uint64_t *entry_of(const array_tally *self, uint32_t form) {
    return self->entries + (size_t)form * (COUNTS + self->k);
}

youden_status array_tally_flush(array_tally *self, sink *out, youden_error *error) {
    for (uint32_t form = 0; form < self->forms; form++) {
        uint64_t *entry = entry_of(self, form);
        if (out != NULL && entry[1] != 0) {
            uint8_t record[MAX_RECORD_SIZE];
            memcpy(record, self->keys + form * self->key_size, self->key_size);
            put_u64(record + self->key_size, entry[0]);
            put_u64(record + self->key_size + sizeof *entry, entry[1]);
            TRY(sink_record(out, record, error));
        }
        entry[0] = entry[1] = 0;
    }
    return YOUDEN_OK;
}

static void forget_hints(array_tally *self) {
    if (self->hints > 0) {
        memset(self->hint, 0, self->hint_capacity * sizeof *self->hint);
    }
    self->hints = 0;
}

static void take_design(array_tally *self, const run_design *of) {
    self->serial = of->serial;
    forget_hints(self);
    for (uint32_t c = 0; c < self->n; c++) {
        self->kept[c] = 0;
        for (uint32_t s = 0, place = 0; s < self->n; s++) {
            if (!set_has(of->blocks.column[c], s)) {
                self->shift[c][s] = (uint8_t)(CELL_BITS * place++);
                self->kept[c] |= of->edges.of_symbol[s];
            }
        }
    }
}

// The cells of one row of an array.
typedef struct array_row {
    uint8_t column[WIDEST_PACKED];
    uint8_t symbol[WIDEST_PACKED];
} array_row;

// Returns the row in a word, with the column's number.
static inline uint64_t read_row(const array_tally *self, const design_edges *edges, uint32_t c,
                                edge_set row, array_row *to) {
    uint64_t packed = (uint64_t)(c + 1) << CELL_BITS * WIDEST_PACKED;
    row &= self->kept[c];
    uint64_t low = (uint64_t)row, high = (uint64_t)(row >> 64);
    for (uint32_t i = 0, width = self->n - self->k; i < width; i++) {
        // As edges_first, but without a branch that no processor could predict.
        const uint64_t upper = -(uint64_t)(low == 0);
        const uint32_t edge = (uint32_t)__builtin_ctzll(low | (high & upper)) + (upper & 64);
        low &= low - 1;
        high &= high + upper;
        const uint8_t column = edges->column[edge], symbol = edges->symbol[edge];
        to->column[i] = column;
        to->symbol[i] = symbol;
        packed |= (uint64_t)column << self->shift[c][symbol];
    }
    return packed;
}

static inline uint64_t relabel_row(const array_tally *self, const array_row *row, uint32_t c,
                                   const relabelling *by) {
    const uint8_t *shift = self->shift[by->column[c]];
    uint64_t packed = 0;
    for (uint32_t i = 0; i < self->n - self->k; i++) {
        packed |= (uint64_t)by->column[row->column[i]] << shift[by->symbol[row->symbol[i]]];
    }
    return packed;
}

static row_hint make_hint(const array_tally *self, const run_design *of, const array_row *row,
                          uint32_t c) {
    row_hint hint = {0};
    uint32_t least_column = MAX_N;
    uint64_t least = 0;
    for (uint32_t g = 0; g < of->order; g++) {
        const uint32_t column = of->elements[g].column[c];
        const uint64_t image =
            column <= least_column ? relabel_row(self, row, c, &of->elements[g]) : UINT64_MAX;
        if (column < least_column || image < least) {
            least_column = column;
            least = image;
            hint.element = g;
        }
    }
    hint.orbit = (uint32_t)scramble(least);
    return hint;
}

static inline const row_hint *hint_for(array_tally *self, const run_design *of,
                                       const array_row *row, uint32_t c, uint64_t packed) {
    uint32_t slot = (uint32_t)(packed * 0x9e3779b97f4a7c15U >> 40);
    for (;; slot++) {
        row_hint *hint = &self->hint[slot & (self->hint_capacity - 1)];
        if (hint->row == 0) {
            *hint = make_hint(self, of, row, c);
            hint->row = packed;
            self->hints++;
        }
        if (hint->row == packed) {
            return hint;
        }
    }
}

// Relabels by the hint of the row with the least orbit, and sorts the rows.
static void make_copy(array_tally *self, const run_design *of, const edge_set *rows, uint32_t c,
                      uint64_t *copy) {
    array_row row[MAX_ROWS] = {0};
    uint64_t best = UINT64_MAX;
    if (2 * self->hints > self->hint_capacity) {
        forget_hints(self);
    }
    for (uint32_t r = 0; r < self->k; r++) {
        copy[r] = read_row(self, &of->edges, c, rows[r], &row[r]);
    }
    for (uint32_t r = 0; r < self->k; r++) {
        const row_hint *hint = hint_for(self, of, &row[r], c, copy[r]);
        const uint64_t rank = (uint64_t)hint->orbit << 32 | hint->element;
        best = rank < best ? rank : best;
    }
    for (uint32_t r = 0; r < self->k; r++) {
        uint64_t packed = relabel_row(self, &row[r], c, &of->elements[(uint32_t)best]);
        for (uint32_t at = 0; at < r; at++) {
            const uint64_t lower = copy[at] < packed ? copy[at] : packed;
            packed ^= copy[at] ^ lower;
            copy[at] = lower;
        }
        copy[r] = packed;
    }
}

// The slot that holds this copy's form, or is free for it.
static uint32_t *slot_for(const array_tally *self, const uint64_t *copy) {
    uint64_t hash = 0;
    for (uint32_t r = 0; r < self->k; r++) {
        hash = (hash + copy[r]) * 0x9e3779b97f4a7c15U;
    }
    for (hash >>= 40;; hash++) {
        uint32_t *slot = &self->slots[hash & (2 * self->form_capacity - 1)];
        uint64_t difference = 0;
        for (uint32_t r = 0; r < self->k && *slot != 0; r++) {
            difference |= entry_of(self, *slot - 1)[COUNTS + r] ^ copy[r];
        }
        if (difference == 0) {
            return slot;
        }
    }
}

static youden_status find_form(array_tally *self, const run_design *of, const edge_set *rows,
                               uint32_t c, youden_array_kind kind, uint32_t *form,
                               youden_error *error) {
    uint64_t copy[MAX_ROWS] = {0};
    uint32_t unshared = 0;
    uint32_t *slot = &unshared;
    if (of->order != 0 && self->n - self->k <= WIDEST_PACKED) {
        make_copy(self, of, rows, c, copy);
        slot = slot_for(self, copy);
    }
    if (*slot == 0) {
        uint64_t *entry = entry_of(self, self->forms);
        rectangle_of_rows(&of->edges, rows, &self->rectangle);
        TRY(array_key_write(&self->rectangle, c, kind, &self->scratch,
                            self->keys + self->forms * self->key_size, error));
        entry[0] = entry[1] = 0;
        memcpy(entry + COUNTS, copy, self->k * sizeof *copy);
        *slot = ++self->forms;
    }
    *form = *slot - 1;
    return YOUDEN_OK;
}

youden_status array_tally_add(array_tally *self, run_design *of, const edge_set *rows,
                              const compatible_class *found, sink *out, youden_error *error) {
    if (of->order != 0 && self->serial != of->serial) {
        TRY(run_design_list(of, error));
        take_design(self, of);
    }
    if (self->forms + self->n > self->form_capacity) {
        TRY(array_tally_flush(self, out, error));
        memset(self->slots, 0, 2 * (size_t)self->form_capacity * sizeof *self->slots);
        self->forms = 0;
    }
    uint32_t forms[MAX_N];
    uint32_t count = 0;
    for (youden_array_kind kind = YOUDEN_ARRAY_TRIPLE; kind < YOUDEN_ARRAY_KINDS; kind++) {
        for (uint32_t rest = found->columns[kind]; rest != 0; rest &= rest - 1, count++) {
            TRY(find_form(self, of, rows, set_first(rest), kind, &forms[count], error));
            // A class counts once for an array, however many of its columns yield it.
            bool first = true;
            for (uint32_t i = 0; i < count && first; i++) {
                first = memcmp(self->keys + forms[i] * self->key_size,
                               self->keys + forms[count] * self->key_size, self->key_size) != 0;
            }
            entry_of(self, forms[count])[0] += first;
            entry_of(self, forms[count])[1]++;
        }
    }
    return YOUDEN_OK;
}
