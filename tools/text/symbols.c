#include "tools/text/symbols.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/text/spelling.h"
#include "tools/text/words.h"

void symbols_clear(symbol_set *set) {
    while (set->count > 0) {
        set->slots[set->entry[--set->count].slot] = 0;
    }
}

typedef struct lookup {
    bool is_number, is_whole;
    double value;
    uint32_t slot; // that holds the name, or is free for it
} lookup;

static lookup look_up(const symbol_set *set, const char *name) {
    lookup found = {0};
    found.is_number = read_number(name, &found.value);
    found.is_whole = found.is_number && (double)(int64_t)found.value == found.value;
    uint32_t hash = found.is_whole ? (uint32_t)(int64_t)found.value : 0;
    for (const char *at = name; !found.is_whole && *at != '\0'; at++) {
        hash = 33 * hash + ((unsigned char)*at | 0x20U); // the same in either case
    }
    for (;; hash++) {
        found.slot = hash % SYMBOL_SLOTS;
        if (set->slots[found.slot] == 0) {
            return found;
        }
        const symbol_entry *entry = &set->entry[set->slots[found.slot] - 1];
        if (found.is_whole ? entry->is_whole && entry->value == found.value
                           : (set->fold_case ? strcasecmp : strcmp)(entry->name, name) == 0) {
            return found;
        }
    }
}

uint32_t symbols_find(const symbol_set *set, const char *name) {
    const uint32_t held = set->slots[look_up(set, name).slot];
    return held == 0 ? NO_SYMBOL : held - 1;
}

uint32_t symbols_add(symbol_set *set, const char *name) {
    const lookup found = look_up(set, name);
    if (set->slots[found.slot] == 0) {
        if (set->count == MAX_SYMBOLS) {
            return NO_SYMBOL;
        }
        symbol_entry *entry = &set->entry[set->count++];
        const size_t size = strnlen(name, sizeof entry->name - 1);
        memcpy(entry->name, name, size);
        entry->name[size] = '\0';
        entry->is_number = found.is_number;
        entry->is_whole = found.is_whole;
        entry->value = found.value;
        entry->slot = found.slot;
        set->slots[found.slot] = (uint16_t)set->count;
    }
    return set->slots[found.slot] - 1U;
}

typedef enum ordering {
    BY_VALUE,
    BY_CHARACTER,
    BY_NUMBER_IN_NAME,
    BY_ARRIVAL,
} ordering;

static bool sort_key(const symbol_set *set, uint32_t number, ordering by, double *key) {
    const char *name = set->entry[number].name;
    if (by == BY_CHARACTER) {
        const char *found = strchr(packed_symbols, name[0]);
        *key = found == NULL ? 0 : (double)(found - packed_symbols);
        return found != NULL && name[0] != '\0' && name[1] == '\0';
    }
    if (by == BY_NUMBER_IN_NAME) {
        const size_t stem = strcspn(name, "0123456789");
        *key = (double)strtoul(name + stem, NULL, 10);
        return name[stem] != '\0' && strncmp(name, set->entry[0].name, stem) == 0;
    }
    *key = by == BY_VALUE ? set->entry[number].value : number;
    return by == BY_ARRIVAL || set->entry[number].is_number;
}

void symbols_rank(const symbol_set *set, uint16_t rank[MAX_SYMBOLS]) {
    double key[MAX_SYMBOLS];
    uint32_t keyed = 0;
    for (ordering by = BY_VALUE; keyed < set->count; by++) {
        for (keyed = 0; keyed < set->count && sort_key(set, keyed, by, &key[keyed]);) {
            keyed++;
        }
    }
    for (uint32_t i = 0; i < keyed; i++) {
        uint32_t before = 0;
        for (uint32_t j = 0; j < keyed; j++) {
            before += key[j] < key[i] || (key[j] == key[i] && j < i);
        }
        rank[i] = (uint16_t)before;
    }
}
