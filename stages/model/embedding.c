#include "stages/model/embedding.h"

#include "stages/model/set.h"

enum {
    DEAD_END_BITS = 12,
};

// Symbols that lie in the same of the columns matched so far, and as many that can be their images.
typedef struct symbol_classes {
    uint32_t count;
    uint32_t own[MAX_N];
    uint32_t image[MAX_N];
} symbol_classes;

typedef struct embedding {
    const design *whole;
    uint32_t columns;
    uint32_t column[MAX_N]; // in the order of matching
    uint32_t fresh;         // the places at which another component begins
    uint32_t dead_end[1 << DEAD_END_BITS];
} embedding;

// Next is always the column with the most symbols met before.
static void order_columns(const partial_design *part, embedding *search) {
    uint32_t met = 0;
    uint32_t left = set_below(part->columns);
    for (uint32_t place = 0; place < part->columns; place++) {
        uint32_t best = set_first(left);
        for (uint32_t rest = left; rest != 0; rest &= rest - 1) {
            if (set_size(part->column[set_first(rest)] & met) >=
                set_size(part->column[best] & met)) {
                best = set_first(rest);
            }
        }
        search->fresh |= (uint32_t)(place > 0 && (part->column[best] & met) == 0) << place;
        search->column[place] = part->column[best];
        met |= part->column[best];
        left ^= set_of(best);
    }
}

// False unless `column` and `image` hold equally many symbols of each class.
static bool split_classes(const symbol_classes *from, uint32_t column, uint32_t image,
                          symbol_classes *to) {
    to->count = 0;
    for (uint32_t i = 0; i < from->count; i++) {
        if (set_size(from->own[i] & column) != set_size(from->image[i] & image)) {
            return false;
        }
        if ((from->own[i] & column) != 0) {
            to->own[to->count] = from->own[i] & column;
            to->image[to->count++] = from->image[i] & image;
        }
        if ((from->own[i] & ~column) != 0) {
            to->own[to->count] = from->own[i] & ~column;
            to->image[to->count++] = from->image[i] & ~image;
        }
    }
    return true;
}

static bool match(embedding *search, uint32_t place, uint32_t taken,
                  const symbol_classes *classes) {
    if (place == search->columns) {
        return true;
    }
    // Between components only the columns taken matter, and not how they were matched.
    uint32_t *dead_end = &search->dead_end[taken * 0x9e3779b1U >> (32 - DEAD_END_BITS)];
    const bool between = set_has(search->fresh, place);
    if (between && *dead_end == taken) {
        return false;
    }
    for (uint32_t rest = set_below(search->whole->n) & ~taken; rest != 0; rest &= rest - 1) {
        symbol_classes finer;
        if (split_classes(classes, search->column[place], search->whole->column[set_first(rest)],
                          &finer) &&
            match(search, place + 1, taken | (rest & -rest), &finer)) {
            return true;
        }
    }
    if (between) {
        *dead_end = taken;
    }
    return false;
}

bool partial_design_embeds(const partial_design *part, const design *whole) {
    embedding search = {.whole = whole, .columns = part->columns};
    order_columns(part, &search);
    const symbol_classes all = {
        .count = 1, .own = {set_below(whole->n)}, .image = {set_below(whole->n)}};
    return match(&search, 0, 0, &all);
}
