// Numbers the distinct names among a table's fields.
#ifndef TOOLS_TEXT_SYMBOLS_H
#define TOOLS_TEXT_SYMBOLS_H

#include "tools/text/reader.h"

enum {
    MAX_SYMBOLS = 1024,
    NO_SYMBOL = MAX_SYMBOLS,
    SYMBOL_SLOTS = 4 * MAX_SYMBOLS,
};

typedef struct symbol_entry {
    char name[TEXT_MAX_NAME + 2]; // as first spelt
    bool is_number;
    bool is_whole; // and so the same symbol however it is spelt
    double value;
    uint32_t slot;
} symbol_entry;

// Zero is the empty set.
typedef struct symbol_set {
    bool fold_case;
    uint32_t count;
    uint16_t slots[SYMBOL_SLOTS]; // 0, or an entry's number plus one
    symbol_entry entry[MAX_SYMBOLS];
} symbol_set;

void symbols_clear(symbol_set *set);
// Both give the name's number, or NO_SYMBOL if the set is full or lacks it.
uint32_t symbols_add(symbol_set *set, const char *name);
uint32_t symbols_find(const symbol_set *set, const char *name);

// Numbers go by value, single characters as 0-9 a-z A-Z, and T1..T12 by their numbers. Other names
// keep the order in which they came.
void symbols_rank(const symbol_set *set, uint16_t rank[MAX_SYMBOLS]);

#endif
