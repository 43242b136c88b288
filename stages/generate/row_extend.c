#include "stages/generate/row_extend.h"

#include <stdlib.h>

#include "stages/generate/search_node.h"
#include "stages/model/row_sort.h"
#include "storage/failure.h"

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
        *list = node_push(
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
    node_pack(self, &self->root, 1);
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
    row_list rows = node_push(self, list);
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
            TRY(row_search_finish(self, at, found, error));
            continue;
        }
        rows.low[rows.count] = list->low[found];
        if (list->high != NULL) {
            rows.high[rows.count] = list->high[found];
        }
        rows.count++;
    }
    return rows.count == 0 ? YOUDEN_OK : row_search_choose(self, at, depth, &rows, error);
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
    return node_descend(self, at, depth, &at->list[depth], i, &below)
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
            TRY(row_search_below(self, &self->root, 1, error));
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
