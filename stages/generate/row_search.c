#include "stages/generate/row_search.h"

#include "stages/generate/search_node.h"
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
    uint32_t ties = at->ties | node_place(self, at, k - 2, second_last, rank) |
                    node_place(self, at, k - 1, last, partner);
    return node_survives(self, k, &ties);
}

youden_status row_search_finish(row_search *self, const search_node *at, size_t rank,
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
        if (node_descend(self, at, depth, rows, i, &below)) {
            TRY(row_search_below(self, &below, depth + 1, error));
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
            node_descend(self, at, k - 3, rows, i, &below) ? below.list[k - 2].count : 0;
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
            list_slice(rows, i, rows->count - i < BATCH_ROWS ? rows->count : i + BATCH_ROWS);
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
        uint32_t ties = at->ties | node_place(self, at, depth, rows, i);
        if (node_survives(self, depth + 1, &ties) != 0) {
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

youden_status row_search_choose(row_search *self, const search_node *at, uint32_t depth,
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
        const row_list run = list_slice(rows, from, to);
        search_node narrower;
        if (node_narrow(self, at, depth + 1, common, &narrower)) {
            TRY(row_search_choose(self, &narrower, depth, &run, error));
        }
        self->top = top;
    }
    return YOUDEN_OK;
}

youden_status row_search_below(row_search *self, const search_node *at, uint32_t depth,
                               youden_error *error) {
    const size_t count = at->list[depth].count;
    const bool split = depth == self->split_depth;
    const size_t from = split ? count * self->part / self->parts : 0;
    const size_t to = split ? count * (self->part + 1) / self->parts : count;
    if (self->format->finished && depth + 2 == self->format->k) {
        for (size_t rank = from; rank < to; rank++) {
            TRY(row_search_finish(self, at, rank, error));
        }
        return YOUDEN_OK;
    }
    const row_list rows = list_slice(&at->list[depth], from, to);
    return row_search_choose(self, at, depth, &rows, error);
}
