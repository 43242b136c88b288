// Each round gives every point a key, a sum of hashes of its cells, and splits the parts by key.
// Keys depend on the partition and never on labels, so a collision of hashes can only cost time.
#include "stages/model/refinement.h"

#include <string.h>

#include "stages/model/random.h"

typedef struct refiner {
    const array_points *points;
    point_partition *partition;
    uint64_t trace;
    uint32_t changed_count;
    uint16_t changed[MAX_POINTS]; // the points whose cells the next round looks at
    uint16_t colour[MAX_POINTS];  // the place at which a point's part starts
    uint64_t key[MAX_POINTS];
} refiner;

static uint32_t part_end(const point_partition *partition, uint32_t start) {
    while (partition->end[start] > partition->level) {
        start++;
    }
    return start + 1;
}

static void refiner_start(refiner *state, const array_points *points, point_partition *partition) {
    state->points = points;
    state->partition = partition;
    state->trace = 0;
    state->changed_count = 0;
    uint16_t start = 0;
    for (uint32_t place = 0; place < points->count; place++) {
        state->colour[partition->point[place]] = start;
        state->key[place] = 0;
        if (partition->end[place] <= partition->level) {
            start = (uint16_t)(place + 1);
        }
    }
}

static void add_cell(refiner *state, uint32_t cell, uint64_t salt) {
    const array_triple at = state->points->triples[cell];
    const uint64_t hash =
        scramble(salt << 46 | (uint64_t)at.weight << 30 | (uint64_t)state->colour[at.row] << 20 |
                 (uint64_t)state->colour[at.column] << 10 | state->colour[at.symbol]);
    state->key[at.row] += hash;
    state->key[at.column] += hash;
    state->key[at.symbol] += hash;
}

static void add_cells_of(refiner *state, uint32_t point) {
    const array_points *points = state->points;
    if (point < points->rows) {
        for (uint32_t c = 0; c < points->columns; c++) {
            add_cell(state, point * points->columns + c, 0);
        }
    } else if (point < points->rows + points->columns) {
        for (uint32_t r = 0; r < points->rows; r++) {
            add_cell(state, r * points->columns + point - points->rows, 0);
        }
    } else {
        const uint32_t *start = &points->symbol_start[point - points->rows - points->columns];
        for (uint32_t i = start[0]; i < start[1]; i++) {
            add_cell(state, points->by_symbol[i], 0);
        }
    }
}

static void sort_by_key(int *point, uint32_t count, const uint64_t *key) {
    for (uint32_t i = 1; i < count; i++) {
        const int moved = point[i];
        uint32_t at = i;
        for (; at > 0 && key[point[at - 1]] > key[moved]; at--) {
            point[at] = point[at - 1];
        }
        point[at] = moved;
    }
}

// The largest piece need not count as changed: its cells are those that the other pieces leave.
static void split_part(refiner *state, uint32_t start, uint32_t end) {
    point_partition *partition = state->partition;
    int *point = partition->point;
    sort_by_key(point + start, end - start, state->key);
    uint32_t largest = start;
    uint32_t largest_size = 0;
    uint32_t piece = start;
    for (uint32_t place = start; place < end; place++) {
        const uint64_t key = state->key[point[place]];
        state->colour[point[place]] = (uint16_t)piece;
        if (place + 1 < end && state->key[point[place + 1]] == key) {
            continue;
        }
        if (place + 1 < end) {
            partition->end[place] = partition->level;
            partition->parts++;
        }
        if (place + 1 - piece > largest_size) {
            largest = piece;
            largest_size = place + 1 - piece;
        }
        state->trace += key * (2 * place + 1);
        piece = place + 1;
    }
    for (uint32_t place = start; place < end; place++) {
        if (state->colour[point[place]] != largest) {
            state->changed[state->changed_count++] = (uint16_t)point[place];
        }
    }
}

static bool discrete(const refiner *state) {
    return (uint32_t)state->partition->parts == state->points->count;
}

static void split_until_stable(refiner *state) {
    do {
        for (uint32_t i = 0; i < state->changed_count; i++) {
            add_cells_of(state, state->changed[i]);
        }
        state->changed_count = 0;
        for (uint32_t start = 0; start < state->points->count;) {
            const uint32_t end = part_end(state->partition, start);
            split_part(state, start, end);
            start = end;
        }
        state->trace = scramble(state->trace);
        memset(state->key, 0, state->points->count * sizeof *state->key);
    } while (state->changed_count > 0 && !discrete(state));
}

// With every row fixed, the orbits can be had outright. Without this step the search is exponential
// in the number of components that differ but look alike.
static void split_by_component(refiner *state) {
    const array_points *points = state->points;
    if (!points->latin || discrete(state)) {
        return;
    }
    for (uint32_t place = 0; place < points->rows; place++) {
        if (state->partition->end[place] > state->partition->level) {
            return;
        }
    }
    for (uint32_t c = 0; c < points->columns; c++) {
        state->key[points->rows + c] = array_component_hash(points, state->partition->point, c);
    }
    split_until_stable(state);
}

void refine_first(const array_points *points, point_partition *partition) {
    for (uint32_t place = 0; place < points->count; place++) {
        partition->point[place] = (int)place;
        partition->end[place] = MAX_POINTS + 1;
    }
    partition->end[points->rows - 1] = 0;
    partition->end[points->rows + points->columns - 1] = 0;
    partition->end[points->count - 1] = 0;
    partition->parts = 3;
    refiner state;
    refiner_start(&state, points, partition);
    for (uint32_t r = 0; r < points->rows; r++) {
        add_cells_of(&state, r);
    }
    split_until_stable(&state);
    split_by_component(&state);
}

static void add_cycles_with(refiner *state, uint32_t fixed_row) {
    const array_points *points = state->points;
    for (uint32_t r = 0; r < points->rows; r++) {
        uint16_t length[MAX_ORDER];
        array_cycle_lengths(points, r, fixed_row, length);
        for (uint32_t c = 0; c < points->columns; c++) {
            add_cell(state, r * points->columns + c, length[c]);
        }
    }
}

uint64_t refine_after(const array_points *points, point_partition *partition, uint32_t place) {
    bool rows_were_fixed = place >= points->rows;
    for (uint32_t r = 0; r < points->rows && rows_were_fixed; r++) {
        rows_were_fixed = partition->end[r] <= partition->level;
    }
    refiner state;
    refiner_start(&state, points, partition);
    const uint32_t fixed = (uint32_t)partition->point[place];
    add_cells_of(&state, fixed);
    if (points->latin && fixed < points->rows) {
        add_cycles_with(&state, fixed);
    }
    split_until_stable(&state);
    if (!rows_were_fixed) {
        split_by_component(&state);
    }
    return state.trace;
}

typedef struct part_choice {
    bool any_single;
    bool any_larger;
    uint32_t smallest; // the starts of the smallest and the largest part of two points or more
    uint32_t largest;
} part_choice;

static part_choice choose_part(const point_partition *partition, uint32_t from, uint32_t to) {
    part_choice choice = {0};
    uint32_t least = UINT32_MAX;
    uint32_t most = 0;
    for (uint32_t start = from; start < to;) {
        const uint32_t size = part_end(partition, start) - start;
        choice.any_single |= size == 1;
        choice.any_larger |= size > 1;
        if (size > 1 && size < least) {
            least = size;
            choice.smallest = start;
        }
        if (size > 1 && size > most) {
            most = size;
            choice.largest = start;
        }
        start += size;
    }
    return choice;
}

// A row and a column fix a symbol. From there each further row spreads far: in a Latin square, to
// a subsquare of at least twice the size.
uint32_t refine_target(const array_points *points, const point_partition *partition) {
    const uint32_t first_symbol = points->rows + points->columns;
    const part_choice rows = choose_part(partition, 0, points->rows);
    const part_choice columns = choose_part(partition, points->rows, first_symbol);
    if (!rows.any_single) {
        return rows.smallest;
    }
    if (!columns.any_single) {
        return columns.smallest;
    }
    if (rows.any_larger) {
        return rows.largest;
    }
    return choose_part(partition, points->rows, points->count).largest;
}
