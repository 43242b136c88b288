// The states of the transfer matrix, and the tables that add up their weights.
//
// A state gives each open symbol the set of rows that hold it so far. Row r of the symbol in slot
// j is bit j(k - 1) + r. The last row has no bit: it follows from the parity of the set's size.
#ifndef STAGES_ANALYSE_COUNT_STATES_H
#define STAGES_ANALYSE_COUNT_STATES_H

#include "stages/analyse/count/sweep.h"

enum {
    BATCH_STATES = 192,
    BATCH_ROOM = BATCH_STATES + 72,
    MAX_COMPARISONS = MAX_SWEEP_K * (MAX_SWEEP_K - 1) / 2,
};

typedef struct weighted_state {
    uint64_t state;
    uint64_t weight; // 0 in an empty place
} weighted_state;

// States are handled in batches, so that they are sorted in vector registers and the table's
// places are fetched ahead of their use.
typedef struct state_batch {
    _Alignas(64) uint64_t state[BATCH_ROOM];
    _Alignas(64) int64_t row[MAX_SWEEP_K][BATCH_ROOM];
    uint64_t weight[BATCH_ROOM];
    uint32_t count;
} state_batch;

// Which rows may be exchanged. A state stands for its orbit once those rows are in order.
typedef struct row_symmetry {
    uint32_t k;
    uint32_t walls; // bit r: row r + 1 is told apart from row r and all before it
    uint64_t order;
    uint64_t first_row; // the bit of row 0 in every slot
    uint32_t comparisons;
    uint8_t compared[MAX_COMPARISONS][2];
} row_symmetry;

row_symmetry row_symmetry_of(const sweep *plan, uint32_t walls);
// `odd` has the bit of row 0 in each slot whose set has an odd size.
void batch_sort_rows(state_batch *batch, const row_symmetry *symmetry, uint64_t odd);
uint64_t state_orbit_size(uint64_t sorted, const row_symmetry *symmetry, uint64_t odd);

// Open addressing. Memory is kept from one use to the next.
typedef struct state_table {
    weighted_state *place;
    size_t most_places;
    size_t places; // in use
    size_t count;
} state_table;

// False if there is no memory.
bool table_open(state_table *table, size_t most_places);
// Harmless on a zeroed table.
void table_close(state_table *table);
// Empties the table, and gives it `places` or as many as it can have.
void table_reset(state_table *table, size_t places);
// Uses up the batch. The table needs room for all of it, and a place more. False if a weight
// overflows.
bool table_add(state_table *table, state_batch *batch);
// Fills an empty table from another, which is packed on the way.
void table_copy(state_table *table, state_table *from);
// Uses up the batch, and adds to `sum` each of its weights times that of the same state in the
// table. False if the sum overflows.
bool table_match(const state_table *table, state_batch *batch, uint128 *sum);
// Moves the states to the first `count` places, after which the table is only a list.
void table_pack(state_table *table);

#endif
