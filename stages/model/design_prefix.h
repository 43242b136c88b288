// Orderly generation of designs, a column at a time.
//
// Write a design's columns as words of n bits, symbol 0 first, and order its columns and symbols so
// that the list of words is greatest. Then each prefix of that list is greatest too, and each
// column holds the first symbol that the columns before it leave short. So every design grows from
// a greatest prefix, in one way, and no prefix need be compared with another.
#ifndef STAGES_MODEL_DESIGN_PREFIX_H
#define STAGES_MODEL_DESIGN_PREFIX_H

#include "stages/model/design.h"
#include "stages/model/family.h"

// Complementing every column keeps the family and the group, so the search takes the smaller k.
typedef struct design_rules {
    uint32_t n;
    uint32_t k;    // of the columns that the search sees
    uint32_t flip; // XOR turns such a column into the design's, and back
    youden_family family;
    share_range shared; // by two columns
    bool balanced;      // that range also holds for the columns that two symbols share
    uint32_t surplus;   // how far a column's intersections, in sum, exceed the least allowed
} design_rules;

typedef struct design_prefix {
    uint32_t columns;
    uint32_t column[MAX_N];
    uint32_t through[MAX_N];        // the columns that hold each symbol
    uint8_t lacks[MAX_N];           // how many more must hold it
    uint8_t together[MAX_N][MAX_N]; // how many hold both of two symbols
} design_prefix;

design_rules design_rules_of(uint32_t n, uint32_t k, youden_family family);

void prefix_start(const design_rules *rules, design_prefix *prefix);
void prefix_push(design_prefix *prefix, uint32_t column);
void prefix_pop(design_prefix *prefix);
// For a prefix of n columns.
design prefix_design(const design_rules *rules, const design_prefix *prefix);

// False if counting shows that no greatest design starts this way.
bool prefix_may_finish(const design_rules *rules, const design_prefix *prefix);

// False if another order of the columns and symbols gives a greater list. A test that takes too
// long answers true, which can repeat a design but never loses one.
bool prefix_is_greatest(const design_rules *rules, const design_prefix *prefix);

// Any status but YOUDEN_OK ends the listing, which then returns it.
typedef struct column_visitor column_visitor;
struct column_visitor {
    youden_status (*column)(column_visitor *self, uint32_t column);
    youden_status (*poll)(column_visitor *self); // now and then, where columns are far apart
};

// Lists, greatest first, the columns that may come next. The visitor may push and pop `prefix`.
youden_status prefix_next_columns(const design_rules *rules, const design_prefix *prefix,
                                  column_visitor *visitor);

#endif
