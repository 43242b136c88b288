#include "stages/analyse/count/states.h"

#include <sys/mman.h>

#include "stages/model/set.h"

#if defined(__x86_64__) && defined(__GLIBC__)
#define FOR_EACH_VECTOR_WIDTH __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FOR_EACH_VECTOR_WIDTH
#endif

enum {
    LANES = 8,
    SMALL_TABLE_BYTES = 256 * 1024, // past this, huge pages save more than they cost to clear
};

// Batcher's merge exchange, which for up to eight rows is the shortest sorting network.
static void add_network(row_symmetry *symmetry, uint32_t first, uint32_t rows) {
    for (uint32_t p = 4; p > 0; p /= 2) {
        for (uint32_t q = 8, distance = p, side = 0; q > p; q /= 2, distance = q - p, side = p) {
            for (uint32_t i = 0; i + distance < rows; i++) {
                if ((i & p) == side) {
                    uint8_t *pair = symmetry->compared[symmetry->comparisons++];
                    pair[0] = (uint8_t)(first + i);
                    pair[1] = (uint8_t)(first + i + distance);
                }
            }
        }
    }
}

row_symmetry row_symmetry_of(const sweep *plan, uint32_t walls) {
    const uint32_t k = plan->graph.k;
    row_symmetry symmetry = {.k = k, .walls = walls, .order = 1};
    for (uint32_t slot = 0; slot < plan->slots; slot++) {
        symmetry.first_row |= UINT64_C(1) << slot * (k - 1);
    }
    for (uint32_t first = 0, r = 0; r < k; r++) {
        symmetry.order *= r - first + 1;
        if (r == k - 1 || set_has(walls, r)) {
            add_network(&symmetry, first, r - first + 1);
            first = r + 1;
        }
    }
    return symmetry;
}

FOR_EACH_VECTOR_WIDTH static void sort_rows(state_batch *batch, const row_symmetry *symmetry,
                                            uint64_t odd) {
    const size_t count = ((size_t)batch->count + LANES - 1) / LANES * LANES;
    const uint32_t last = symmetry->k - 1;
    const uint64_t first_row = symmetry->first_row;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        batch->row[last][i] = (int64_t)odd;
    }
    for (uint32_t r = 0; r < last; r++) {
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            const int64_t row = (int64_t)(batch->state[i] >> r & first_row);
            batch->row[r][i] = row;
            batch->row[last][i] ^= row;
        }
    }
    for (uint32_t c = 0; c < symmetry->comparisons; c++) {
        int64_t *low = batch->row[symmetry->compared[c][0]];
        int64_t *high = batch->row[symmetry->compared[c][1]];
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            const int64_t a = low[i];
            const int64_t b = high[i];
            low[i] = a < b ? a : b;
            high[i] = a < b ? b : a;
        }
    }
    memcpy(batch->state, batch->row[0], count * sizeof *batch->state);
    for (uint32_t r = 1; r < last; r++) {
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            batch->state[i] |= (uint64_t)batch->row[r][i] << r;
        }
    }
}

void batch_sort_rows(state_batch *batch, const row_symmetry *symmetry, uint64_t odd) {
    if (symmetry->comparisons > 0) {
        sort_rows(batch, symmetry, odd);
    }
}

uint64_t state_orbit_size(uint64_t sorted, const row_symmetry *symmetry, uint64_t odd) {
    uint64_t before = sorted & symmetry->first_row;
    uint64_t last = odd ^ before;
    uint64_t stabiliser = 1;
    uint64_t equal = 1;
    for (uint32_t r = 1; r < symmetry->k; r++) {
        const uint64_t row = r + 1 < symmetry->k ? sorted >> r & symmetry->first_row : last;
        equal = row == before && !set_has(symmetry->walls, r - 1) ? equal + 1 : 1;
        stabiliser *= equal;
        last ^= row;
        before = row;
    }
    return symmetry->order / stabiliser;
}

// Address space for the largest table is taken once; only the part in use becomes resident.
bool table_open(state_table *table, size_t most_places) {
    const size_t bytes = most_places * sizeof *table->place;
    void *mapped = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED) {
        return false;
    }
    *table = (state_table){.place = mapped, .most_places = most_places};
#ifdef MADV_HUGEPAGE
    if (bytes > SMALL_TABLE_BYTES) {
        (void)madvise((char *)mapped + SMALL_TABLE_BYTES, bytes - SMALL_TABLE_BYTES, MADV_HUGEPAGE);
    }
#endif
    return true;
}

void table_close(state_table *table) {
    if (table->place != NULL) {
        (void)munmap(table->place, table->most_places * sizeof *table->place);
    }
}

void table_reset(state_table *table, size_t places) {
    places = places < table->most_places ? places : table->most_places;
    memset(table->place, 0, places * sizeof *table->place);
    table->places = places;
    table->count = 0;
}

static size_t home_of(uint64_t state, size_t places) {
    const uint64_t mixed = (state ^ state >> 29) * 0x9e3779b97f4a7c15U;
    return (size_t)((uint128)mixed * places >> 64);
}

static size_t place_after(size_t at, size_t places) {
    return at + 1 == places ? 0 : at + 1;
}

static void fetch_homes(const state_table *table, const state_batch *batch, size_t *at) {
    for (size_t i = 0; i < batch->count; i++) {
        at[i] = home_of(batch->state[i], table->places);
        __builtin_prefetch(&table->place[at[i]]);
    }
}

// Here and in table_match, a state that meets another in its place waits for the next pass over
// the batch. So no branch depends on what a place holds, and none is mispredicted.
bool table_add(state_table *table, state_batch *batch) {
    size_t at[BATCH_ROOM];
    fetch_homes(table, batch, at);
    const state_table held = *table;
    size_t added = 0;
    bool overflowed = false;
    for (size_t count = batch->count, waiting = 0; count > 0; count = waiting, waiting = 0) {
        for (size_t i = 0; i < count; i++) {
            const weighted_state from = {batch->state[i], batch->weight[i]};
            weighted_state *place = &held.place[at[i]];
            const uint64_t empty = place->weight == 0;
            const uint64_t state = place->state | (from.state & -empty);
            const uint64_t fits = state == from.state;
            place->state = state;
            overflowed |=
                __builtin_add_overflow(place->weight, from.weight & -fits, &place->weight);
            added += empty;
            at[waiting] = place_after(at[i], held.places);
            batch->state[waiting] = from.state;
            batch->weight[waiting] = from.weight;
            waiting += 1 - fits;
        }
    }
    table->count += added;
    return !overflowed;
}

bool table_match(const state_table *table, state_batch *batch, uint128 *sum) {
    size_t at[BATCH_ROOM];
    fetch_homes(table, batch, at);
    const state_table held = *table;
    uint128 total = *sum;
    bool overflowed = false;
    for (size_t count = batch->count, waiting = 0; count > 0; count = waiting, waiting = 0) {
        for (size_t i = 0; i < count; i++) {
            const weighted_state from = {batch->state[i], batch->weight[i]};
            const weighted_state found = held.place[at[i]];
            const uint64_t fits = found.state == from.state;
            overflowed |= __builtin_add_overflow(
                total, (uint128)(found.weight & -fits) * from.weight, &total);
            at[waiting] = place_after(at[i], held.places);
            batch->state[waiting] = from.state;
            batch->weight[waiting] = from.weight;
            waiting += (1 - fits) & (found.weight != 0);
        }
    }
    *sum = total;
    return !overflowed;
}

void table_copy(state_table *table, state_table *from) {
    table_pack(from);
    for (size_t i = 0; i < from->count; i++) {
        size_t at = home_of(from->place[i].state, table->places);
        while (table->place[at].weight != 0) {
            at = place_after(at, table->places);
        }
        table->place[at] = from->place[i];
    }
    table->count = from->count;
}

void table_pack(state_table *table) {
    size_t packed = 0;
    for (size_t i = 0; i < table->places; i++) {
        const weighted_state moved = table->place[i];
        table->place[packed] = moved;
        packed += moved.weight != 0;
    }
}
