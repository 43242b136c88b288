#include "stages/generate/row_search.h"

#include <stdlib.h>

#include "stages/model/row_sort.h"
#include "stages/model/set.h"
#include "storage/failure.h"

enum {
    STEPS_PER_POLL = 1 << 14,
    // Sorted rows share their leading columns in runs, and one sift by those serves a whole run.
    // That pays for more rows than this, against lists that are longer in all than this.
    RUN_COLUMNS = 2,
    FEW_ROWS = 4,
    SHORT_LISTS = 128,
};

static youden_status search(row_search *self, const search_node *at, uint32_t depth,
                            youden_error *error);

static row_list slice(const row_list *of, size_t from, size_t to) {
    return (row_list){of->low + from, of->high == NULL ? NULL : of->high + from, to - from};
}

static inline edge_set word_at(const row_list *list, size_t i) {
    return list->high == NULL ? list->low[i] & WORD_EDGES
                              : (edge_set)(list->high[i] & WORD_EDGES) << 64 | list->low[i];
}

static inline standing standing_at(const row_list *list, size_t i) {
    return (standing)((list->high == NULL ? list->low : list->high)[i] >> STANDING_SHIFT);
}

// Puts a candidate in the record, and returns its bit of `ties`.
static inline uint32_t place(row_search *self, const search_node *at, uint32_t depth,
                             const row_list *list, size_t i) {
    const edge_set word = word_at(list, i);
    self->record.rows[depth] = edge_bit(self->candidates.lead[depth]) |
                               (at->packed ? self->format->kernel->scatter(word, at->space) : word);
    return (uint32_t)(standing_at(list, i) == STANDING_TIED) << depth;
}

static inline uint32_t survives(const row_search *self, uint32_t placed, uint32_t *ties) {
    return *ties == 0 ? 1 : canonical_test(&self->candidates, self->record.rows, placed, ties);
}

// Room on the stack for a copy of `like`. A sift leaves the end of it unused.
static inline row_list push(row_search *self, const row_list *like) {
    row_list room = {.low = self->words.at + self->top};
    self->top += like->count + LIST_SLACK;
    if (like->high != NULL) {
        room.high = self->words.at + self->top;
        self->top += like->count + LIST_SLACK;
    }
    return room;
}

// Sifts the lists from `depth` on. False as soon as one is empty.
static inline bool narrow(row_search *self, const search_node *from, uint32_t depth, edge_set edges,
                          search_node *to) {
    to->space = from->space;
    to->packed = from->packed;
    to->ties = from->ties;
    for (uint32_t r = depth; r < self->format->depth; r++) {
        to->list[r] = push(self, &from->list[r]);
        self->format->kernel->sift(&from->list[r], edges, &to->list[r]);
        if (to->list[r].count == 0) {
            return false;
        }
    }
    return true;
}

// Once the edges that `depth` rows leave fit one word, the lists go on in one word.
static inline void pack(row_search *self, search_node *node, uint32_t depth) {
    const row_codec *format = self->format;
    if (node->list[depth].high == NULL || (format->k - depth) * (format->n - 1) > STANDING_SHIFT) {
        return;
    }
    for (uint32_t r = 0; r < depth; r++) {
        node->space &= ~self->record.rows[r];
    }
    node->packed = true;
    for (uint32_t r = depth; r < format->depth; r++) {
        format->kernel->pack(&node->list[r], node->space, node->list[r].low);
        node->list[r].high = NULL;
    }
}

// Places a candidate and makes the node below it. False if no canonical record lies there.
static inline bool descend(row_search *self, const search_node *at, uint32_t depth,
                           const row_list *rows, size_t i, search_node *below) {
    uint32_t ties = at->ties | place(self, at, depth, rows, i);
    if (survives(self, depth + 1, &ties) == 0 ||
        !narrow(self, at, depth + 1, word_at(rows, i), below)) {
        return false;
    }
    below->ties = ties;
    pack(self, below, depth + 1);
    return true;
}

// With two rows to go the lists hold the same factorisations, in opposite orders. Places the one of
// that rank, and returns its autotopism order, or 0 if it is not canonical.
static uint32_t settle(row_search *self, const search_node *at, size_t rank) {
    const uint32_t k = self->format->k;
    const row_list *second_last = &at->list[k - 2];
    const row_list *last = &at->list[k - 1];
    const size_t partner = last->count - 1 - rank;
    if (standing_at(second_last, rank) == STANDING_EARLIER ||
        standing_at(last, partner) == STANDING_EARLIER) {
        return 0;
    }
    uint32_t ties = at->ties | place(self, at, k - 2, second_last, rank) |
                    place(self, at, k - 1, last, partner);
    return survives(self, k, &ties);
}

static youden_status finish_rank(row_search *self, const search_node *at, size_t rank,
                                 youden_error *error) {
    self->record.order = settle(self, at, rank);
    return self->record.order == 0
               ? YOUDEN_OK
               : row_output_add(self->out, &self->record, (uint32_t)rank, error);
}

static youden_status try_each(row_search *self, const search_node *at, uint32_t depth,
                              const row_list *rows, youden_error *error) {
    const size_t top = self->top;
    for (size_t i = 0; i < rows->count; i++) {
        search_node below;
        if (descend(self, at, depth, rows, i, &below)) {
            TRY(search(self, &below, depth + 1, error));
        }
        self->top = top;
    }
    return YOUDEN_OK;
}

// Runs the canonical test where the kernel could not be sure. False if the batch has a class with a
// symmetry, or too many ranks for one item.
static bool make_sure(row_search *self, const search_node *at, const row_list *rows,
                      completions *found) {
    const uint32_t k = self->format->k;
    const size_t top = self->top;
    for (uint32_t i = 0; at->ties != 0 && i < rows->count; i++) {
        found->unsure |= (uint32_t)(found->keep[i] != 0) << i;
    }
    for (uint32_t rest = found->unsure; rest != 0; rest &= rest - 1) {
        const uint32_t i = set_first(rest);
        search_node below;
        const size_t ranks =
            descend(self, at, k - 3, rows, i, &below) ? below.list[k - 2].count : 0;
        self->top = top;
        if (ranks > WINDOW_RANKS) {
            return false;
        }
        found->classes -= set_size(found->keep[i]);
        found->keep[i] = 0;
        for (uint32_t rank = 0; rank < ranks; rank++) {
            const uint32_t order = settle(self, &below, rank);
            if (order > 1) {
                return false;
            }
            found->keep[i] |= order << rank;
            found->classes += order;
        }
    }
    return true;
}

static youden_status finish_batches(row_search *self, const search_node *at, const row_list *rows,
                                    youden_error *error) {
    const uint32_t k = self->format->k;
    for (size_t i = 0; i < rows->count; i += BATCH_ROWS) {
        const row_list batch =
            slice(rows, i, rows->count - i < BATCH_ROWS ? rows->count : i + BATCH_ROWS);
        completions found;
        self->format->kernel->complete(&batch, &at->list[k - 2], &at->list[k - 1], &found);
        if ((found.unsure | at->ties) == 0 || make_sure(self, at, &batch, &found)) {
            TRY(row_output_add_batch(self->out, &self->record, &batch, at->space, &found, error));
        } else {
            TRY(try_each(self, at, k - 3, &batch, error));
        }
    }
    return YOUDEN_OK;
}

static youden_status add_partial(row_search *self, const search_node *at, uint32_t depth,
                                 const row_list *rows, youden_error *error) {
    self->record.order = 1;
    for (size_t i = 0; i < rows->count; i++) {
        uint32_t ties = at->ties | place(self, at, depth, rows, i);
        if (survives(self, depth + 1, &ties) != 0) {
            TRY(row_output_add(self->out, &self->record, 0, error));
        }
    }
    return YOUDEN_OK;
}

// The bits of the next few columns in which the sorted rows differ, and all above them.
static edge_set run_bits(const row_search *self, const search_node *at, const row_list *rows) {
    const uint32_t width = edges_size(at->space) / (self->format->n - 1);
    const uint32_t column = edges_last(word_at(rows, 0) ^ word_at(rows, rows->count - 1)) / width;
    return -edge_bit(column < RUN_COLUMNS ? 0 : (column + 1 - RUN_COLUMNS) * width);
}

// Tries each of `rows` at `depth`, against the lists of `at` that come after it.
static youden_status choose(row_search *self, const search_node *at, uint32_t depth,
                            const row_list *rows, youden_error *error) {
    const row_codec *format = self->format;
    if (++self->steps % STEPS_PER_POLL == 0) {
        TRY(sink_poll(self->out->sink, error));
    }
    if (depth + 1 == format->depth) {
        return add_partial(self, at, depth, rows, error);
    }
    const bool batched = format->finished && depth + 3 == format->k && rows->high == NULL;
    size_t others = 0;
    for (uint32_t r = depth + 1; r < format->depth; r++) {
        others += at->list[r].count + LIST_SLACK;
    }
    // What is left of the stack must still hold a sift of two words for each row to come.
    const bool room = self->words.capacity - self->top >= 2 * others * (format->depth - depth);
    if (rows->count <= (batched ? BATCH_ROWS : FEW_ROWS) || others <= SHORT_LISTS || !room) {
        return batched ? finish_batches(self, at, rows, error)
                       : try_each(self, at, depth, rows, error);
    }
    const edge_set bits = run_bits(self, at, rows);
    const size_t top = self->top;
    for (size_t from = 0, to; from < rows->count; from = to) {
        edge_set common = word_at(rows, from);
        for (to = from + 1; to < rows->count && ((word_at(rows, to) ^ common) & bits) == 0; to++) {
            common &= word_at(rows, to);
        }
        const row_list run = slice(rows, from, to);
        search_node narrower;
        if (narrow(self, at, depth + 1, common, &narrower)) {
            TRY(choose(self, &narrower, depth, &run, error));
        }
        self->top = top;
    }
    return YOUDEN_OK;
}

static youden_status search(row_search *self, const search_node *at, uint32_t depth,
                            youden_error *error) {
    const size_t count = at->list[depth].count;
    const bool split = depth == self->split_depth;
    const size_t from = split ? count * self->part / self->parts : 0;
    const size_t to = split ? count * (self->part + 1) / self->parts : count;
    if (self->format->finished && depth + 2 == self->format->k) {
        for (size_t rank = from; rank < to; rank++) {
            TRY(finish_rank(self, at, rank, error));
        }
        return YOUDEN_OK;
    }
    const row_list rows = slice(&at->list[depth], from, to);
    return choose(self, at, depth, &rows, error);
}

static youden_status list_orbits(row_search *self, youden_error *error) {
    if (self->listed != self->designs->number + 1) {
        self->listed = 0;
        self->rooted = false;
        TRY(row_orbits_list(&self->orbits, self->designs, self->memory, self->out->sink, error));
        self->listed = self->designs->number + 1;
        self->record.design = self->designs->number;
    }
    return YOUDEN_OK;
}

static youden_status plant_root(row_search *self, edge_set first_row, youden_error *error) {
    const row_codec *format = self->format;
    const design_edges *edges = &self->designs->edges;
    const row_candidates *candidates = &self->candidates;
    self->rooted = false;
    self->record.rows[0] = first_row;
    TRY(row_candidates_list(&self->candidates, format->kernel, &self->orbits, edges, first_row,
                            format->depth, self->memory, error));
    size_t total = 0;
    for (uint32_t r = 1; r < format->depth; r++) {
        total += candidates->count[r] + LIST_SLACK;
    }
    TRY(RESERVE(self->memory, self->words, 2 * total * (format->depth + 1), error));
    const bool wide = edges->count - edges->k > STANDING_SHIFT;
    self->top = 0;
    self->root.space = edges->all & ~edges->of_column[0];
    self->root.packed = false;
    self->root.ties = candidates->stabiliser_order > 1;
    for (uint32_t r = 1; r < format->depth; r++) {
        row_list *list = &self->root.list[r];
        *list = push(
            self, &(row_list){.high = wide ? self->words.at : NULL, .count = candidates->count[r]});
        list->count = candidates->count[r];
        for (size_t i = 0; i < list->count; i++) {
            const edge_set entry = candidates->sorted[r].at[i];
            const uint64_t its_standing = (uint64_t)entry << STANDING_SHIFT;
            list->low[i] = (uint64_t)(entry >> 2) | (wide ? 0 : its_standing);
            if (wide) {
                list->high[i] = (uint64_t)(entry >> 66) | its_standing;
            }
        }
    }
    pack(self, &self->root, 1);
    self->rooted = true;
    return YOUDEN_OK;
}

youden_status row_search_first_rows(row_search *self, youden_error *error) {
    TRY(list_orbits(self, error));
    const size_t count = orbits_that_can_lead(&self->orbits, &self->designs->edges);
    TRY(RESERVE(self->memory, self->candidates.spare, 2 * count, error));
    edge_set *rows = self->candidates.spare.at;
    for (size_t i = 0; i < count; i++) {
        rows[i] = orbit_least(&self->orbits, i);
    }
    rows_merge_sort(rows, rows + count, count);
    self->record.order = 1;
    for (size_t i = 0; i < count; i++) {
        self->record.rows[0] = rows[i];
        TRY(row_output_add(self->out, &self->record, 0, error));
    }
    return YOUDEN_OK;
}

// Where a stored row is among the candidates for its place, or their count if it is not.
static size_t position_of(const row_search *self, const search_node *at, uint32_t depth,
                          edge_set row) {
    const row_list *list = &at->list[depth];
    const edge_set word =
        at->packed ? self->format->kernel->gather(row, at->space) : row & at->space;
    size_t i = 0;
    for (size_t span = list->count; span > 1; span -= span / 2) {
        i += word_at(list, i + span / 2) <= word ? span / 2 : 0;
    }
    return i < list->count && word_at(list, i) == word ? i : list->count;
}

static youden_status stray_row(youden_error *error) {
    return FAIL(error, YOUDEN_DAMAGED, "a stored row cannot follow the rows before it");
}

// Goes on from a node at which the siblings' shared rows are placed.
static youden_status extend_last(row_search *self, const search_node *at, const row_siblings *from,
                                 youden_error *error) {
    const uint32_t depth = from->depth - 1;
    const row_list *list = &at->list[depth];
    row_list rows = push(self, list);
    for (size_t i = 0, found = SIZE_MAX; i < from->count; i++) {
        found++;
        if (found >= list->count || word_at(list, found) != (from->last[i] & at->space) ||
            at->packed) {
            found = position_of(self, at, depth, from->last[i]);
        }
        if (found == list->count || i >= list->count) {
            return stray_row(error);
        }
        if (depth + 2 == self->format->k) {
            TRY(finish_rank(self, at, found, error));
            continue;
        }
        rows.low[rows.count] = list->low[found];
        if (list->high != NULL) {
            rows.high[rows.count] = list->high[found];
        }
        rows.count++;
    }
    return rows.count == 0 ? YOUDEN_OK : choose(self, at, depth, &rows, error);
}

static youden_status extend_below(row_search *self, const search_node *at, uint32_t depth,
                                  const row_siblings *from, youden_error *error) {
    if (depth + 1 == from->depth) {
        return extend_last(self, at, from, error);
    }
    const size_t i = position_of(self, at, depth, from->shared[depth]);
    if (i == at->list[depth].count) {
        return stray_row(error);
    }
    search_node below;
    return descend(self, at, depth, &at->list[depth], i, &below)
               ? extend_below(self, &below, depth + 1, from, error)
               : YOUDEN_OK;
}

youden_status row_search_extend(row_search *self, const row_siblings *from, uint32_t part,
                                uint32_t parts, youden_error *error) {
    TRY(list_orbits(self, error));
    self->split_depth = parts > 1 ? from->depth : 0;
    self->part = part;
    self->parts = parts;
    if (from->depth == 1) {
        for (size_t i = 0; i < from->count; i++) {
            TRY(plant_root(self, from->last[i], error));
            TRY(search(self, &self->root, 1, error));
            TRY(sink_poll(self->out->sink, error));
        }
        return YOUDEN_OK;
    }
    if (!self->rooted || self->record.rows[0] != from->shared[0]) {
        TRY(plant_root(self, from->shared[0], error));
    }
    const size_t top = self->top;
    const youden_status status = extend_below(self, &self->root, 1, from, error);
    self->top = top;
    return status;
}

void row_search_free(row_search *self) {
    row_orbits_free(&self->orbits);
    row_candidates_free(&self->candidates);
    free(self->words.at);
}
