#include "stages/generate/row_candidates.h"

#include <stdlib.h>

#include "stages/model/row_sort.h"
#include "stages/model/set.h"
#include "storage/failure.h"

static edge_set moved(const row_candidates *self, uint32_t element, edge_set set) {
    const edge_group *group = self->group;
    return element == 0 ? set
                        : self->kernel->image(set, element_image(group, element),
                                              element_preimage(group, element), group->edges);
}

static edge_set moved_back(const row_candidates *self, uint32_t element, edge_set set) {
    const edge_group *group = self->group;
    return element == 0 ? set
                        : self->kernel->image(set, element_preimage(group, element),
                                              element_image(group, element), group->edges);
}

// A row whose stabiliser is not trivial has been found once for each element of it.
static youden_status sort_list(row_candidates *self, uint32_t place, allowance *memory,
                               youden_error *error) {
    edge_set *rows = self->sorted[place].at;
    const size_t count = self->count[place];
    if (count < 2) {
        return YOUDEN_OK;
    }
    TRY(RESERVE(memory, self->spare, count, error));
    rows_merge_sort(rows, self->spare.at, count);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++) {
        rows[distinct] = rows[i];
        distinct += rows[i] != rows[distinct - 1];
    }
    self->count[place] = distinct;
    return YOUDEN_OK;
}

static tied_row *tied_slot(const row_candidates *self, edge_set row) {
    const size_t mask = ((size_t)1 << self->tied_bits) - 1;
    size_t slot = ((uint64_t)(row ^ row >> 61) * 0x9e3779b97f4a7c15U) >> (64 - self->tied_bits);
    while (self->tied.at[slot].row != row && self->tied.at[slot].row != 0) {
        slot = (slot + 1) & mask;
    }
    return &self->tied.at[slot];
}

static youden_status index_ties(row_candidates *self, allowance *memory, youden_error *error) {
    for (self->tied_bits = 1; (size_t)1 << self->tied_bits <= 4 * self->found_count;) {
        self->tied_bits++;
    }
    const size_t slots = (size_t)1 << self->tied_bits;
    TRY(RESERVE(memory, self->tied, slots, error));
    memset(self->tied.at, 0, slots * sizeof *self->tied.at);
    for (size_t i = 0; i < self->found_count; i++) {
        *tied_slot(self, self->found.at[i].row) = self->found.at[i];
    }
    return YOUDEN_OK;
}

// The orbits that share a standing, and which rows they are wanted for.
typedef struct orbit_range {
    row_list least;
    standing kind;
    uint32_t places;
} orbit_range;

// If g takes the first row off an orbit's least member, the inverse of g takes that member off the
// first row. Every candidate arises so, and no table of all rows is needed.
static youden_status add_candidates(row_candidates *self, const orbit_range *range, uint32_t g,
                                    edge_set image, allowance *memory, youden_error *error) {
    row_list hits = {self->sifted.at, self->sifted.at + range->least.count + LIST_SLACK, 0};
    self->kernel->sift(&range->least, image, &hits);
    const uint32_t lowest_lead = self->group->edges - self->k;
    const edge_set outside = edge_bit(lowest_lead) - 1;
    for (size_t i = 0; i < hits.count; i++) {
        const edge_set row = moved_back(self, g, (edge_set)hits.high[i] << 64 | hits.low[i]);
        const uint32_t lead = edges_last(row);
        const uint32_t place = lead - lowest_lead + (lead < self->lead[0]);
        if (!set_has(range->places, place)) {
            continue;
        }
        TRY(RESERVE(memory, self->sorted[place], self->count[place] + 1, error));
        self->sorted[place].at[self->count[place]++] = (row & outside) << 2 | range->kind;
        if (range->kind == STANDING_TIED) {
            TRY(RESERVE(memory, self->found, self->found_count + 1, error));
            self->found.at[self->found_count++] = (tied_row){row, g};
        }
    }
    return YOUDEN_OK;
}

static row_list orbits_between(const row_orbits *orbits, size_t from, size_t to) {
    return (row_list){orbits->low.at + from, orbits->high.at + from, to - from};
}

youden_status row_candidates_list(row_candidates *self, const kernel *use, const row_orbits *orbits,
                                  const design_edges *edges, edge_set first_row, uint32_t depth,
                                  allowance *memory, youden_error *error) {
    const uint32_t k = self->k = edges->k;
    const size_t own = orbit_of_least(orbits, first_row);
    if (own == orbits->count) {
        return FAIL(error, YOUDEN_DAMAGED, "a stored first row is not the least of its orbit");
    }
    self->kernel = use;
    self->group = &orbits->group;
    self->stabiliser_order = 0;
    self->found_count = 0;
    self->lead[0] = (uint8_t)edges_last(first_row);
    for (uint32_t r = 1; r < k; r++) {
        const uint32_t lead = edges->count - k + r;
        self->lead[r] = (uint8_t)(lead - (lead <= self->lead[0]));
        self->count[r] = 0;
    }
    const orbit_range ranges[] = {
        {orbits_between(orbits, own + 1, orbits->count), STANDING_LATER, set_below(depth)},
        {orbits_between(orbits, own, own + 1), STANDING_TIED, set_below(depth)},
        {orbits_between(orbits, 0, depth == k ? own : 0), STANDING_EARLIER, ~set_below(k - 2)},
    };
    TRY(RESERVE(memory, self->sifted, 2 * (orbits->count + LIST_SLACK), error));
    for (uint32_t g = 0; g < orbits->group.order; g++) {
        const edge_set image = moved(self, g, first_row);
        if (image == first_row) {
            TRY(RESERVE(memory, self->stabiliser, self->stabiliser_order + 1, error));
            self->stabiliser.at[self->stabiliser_order++] = g;
        }
        for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++) {
            TRY(add_candidates(self, &ranges[i], g, image, memory, error));
        }
    }
    for (uint32_t r = 1; r < depth; r++) {
        TRY(sort_list(self, r, memory, error));
    }
    return index_ties(self, memory, error);
}

void row_candidates_free(row_candidates *self) {
    for (uint32_t r = 0; r < MAX_ROWS; r++) {
        free(self->sorted[r].at);
    }
    free(self->stabiliser.at);
    free(self->tied.at);
    free(self->found.at);
    free(self->sifted.at);
    free(self->spare.at);
}

// The sign of the image under `first` and then `second`, against the rows; 0 if it may be equal.
// The image's row r is the image of whichever row has the preimage of row r's lead. So the rows
// come out in order, one at a time, and the first nearly always decides.
static int compare_image(const row_candidates *self, const edge_set *rows, uint32_t placed,
                         uint32_t first, uint32_t second) {
    const uint8_t *undo_first = element_preimage(self->group, first);
    const uint8_t *undo_second = element_preimage(self->group, second);
    for (uint32_t r = 1; r < placed; r++) {
        const edge_set source = edge_bit(undo_first[undo_second[self->lead[r]]]);
        edge_set row = 0;
        for (uint32_t i = 0; i < placed; i++) {
            row |= rows[i] & -(edge_set)((rows[i] & source) != 0);
        }
        if (row == 0) {
            return 0;
        }
        const edge_set image = moved(self, second, moved(self, first, row));
        if (image != rows[r]) {
            return image < rows[r] ? -1 : 1;
        }
    }
    return 0;
}

uint32_t canonical_test(const row_candidates *self, const edge_set *rows, uint32_t placed,
                        uint32_t *ties) {
    uint32_t equal = 1;
    for (uint32_t rest = *ties; rest != 0; rest &= rest - 1) {
        const uint32_t r = set_first(rest);
        const uint32_t to_first = r == 0 ? 0 : tied_slot(self, rows[r])->element;
        const uint32_t before = equal;
        for (uint32_t s = r == 0; s < self->stabiliser_order; s++) {
            const int sign = compare_image(self, rows, placed, to_first, self->stabiliser.at[s]);
            if (sign < 0) {
                return 0;
            }
            equal += sign == 0;
        }
        *ties &= equal == before ? ~set_of(r) : UINT32_MAX;
    }
    return equal;
}
