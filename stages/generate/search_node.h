// The steps from one node of the row search to the next.
#ifndef STAGES_GENERATE_SEARCH_NODE_H
#define STAGES_GENERATE_SEARCH_NODE_H

#include "stages/generate/row_search.h"

static inline row_list list_slice(const row_list *of, size_t from, size_t to) {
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
static inline uint32_t node_place(row_search *self, const search_node *at, uint32_t depth,
                                  const row_list *list, size_t i) {
    const edge_set word = word_at(list, i);
    self->record.rows[depth] = edge_bit(self->candidates.lead[depth]) |
                               (at->packed ? self->format->kernel->scatter(word, at->space) : word);
    return (uint32_t)(standing_at(list, i) == STANDING_TIED) << depth;
}

static inline uint32_t node_survives(const row_search *self, uint32_t placed, uint32_t *ties) {
    return *ties == 0 ? 1 : canonical_test(&self->candidates, self->record.rows, placed, ties);
}

// Room on the stack for a copy of `like`. A sift leaves the end of it unused.
static inline row_list node_push(row_search *self, const row_list *like) {
    row_list room = {.low = self->words.at + self->top};
    self->top += like->count + LIST_SLACK;
    if (like->high != NULL) {
        room.high = self->words.at + self->top;
        self->top += like->count + LIST_SLACK;
    }
    return room;
}

// Sifts the lists from `depth` on, of which there is at least one. False as soon as one is empty.
static inline bool node_narrow(row_search *self, const search_node *from, uint32_t depth,
                               edge_set edges, search_node *to) {
    to->space = from->space;
    to->packed = from->packed;
    to->ties = from->ties;
    uint32_t r = depth;
    do {
        to->list[r] = node_push(self, &from->list[r]);
        self->format->kernel->sift(&from->list[r], edges, &to->list[r]);
        if (to->list[r].count == 0) {
            return false;
        }
    } while (++r < self->format->depth);
    return true;
}

// Once the edges that `depth` rows leave fit one word, the lists go on in one word.
static inline void node_pack(row_search *self, search_node *node, uint32_t depth) {
    const row_codec *format = self->format;
    if (node->list[depth].high == NULL || (format->k - depth) * (format->n - 1) > STANDING_SHIFT) {
        return;
    }
    node->space &= ~self->record.rows[0];
    for (uint32_t r = 1; r < depth; r++) {
        node->space &= ~self->record.rows[r];
    }
    node->packed = true;
    for (uint32_t r = depth; r < format->depth; r++) {
        format->kernel->pack(&node->list[r], node->space, node->list[r].low);
        node->list[r].high = NULL;
    }
}

// Places a candidate and makes the node below it. False if no canonical record lies there.
static inline bool node_descend(row_search *self, const search_node *at, uint32_t depth,
                                const row_list *rows, size_t i, search_node *below) {
    uint32_t ties = at->ties | node_place(self, at, depth, rows, i);
    if (node_survives(self, depth + 1, &ties) == 0 ||
        !node_narrow(self, at, depth + 1, word_at(rows, i), below)) {
        return false;
    }
    below->ties = ties;
    node_pack(self, below, depth + 1);
    return true;
}

#endif
