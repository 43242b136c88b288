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

// The sum of `column`'s intersections with the columns still to come.
uint32_t prefix_still_to_share(const design_prefix *prefix, uint32_t column);
// For each symbol of `open`, the later ones that may share a further column with it.
void prefix_partners(const design_rules *rules, const design_prefix *prefix, uint32_t open,
                     uint32_t partners[MAX_N]);

// False if counting shows that no greatest design starts this way.
bool prefix_may_finish(const design_rules *rules, const design_prefix *prefix);

// False if another order of the columns and symbols gives a greater list. A test that takes too
// long answers true, which can repeat a design but never loses one.
bool prefix_is_greatest(const design_rules *rules, const design_prefix *prefix);

// Any status but YOUDEN_OK ends the search, which then returns it. `poll` never gives YOUDEN_END.
typedef struct prefix_visitor prefix_visitor;
struct prefix_visitor {
    youden_status (*child)(prefix_visitor *self); // the prefix has one more column meanwhile
    youden_status (*poll)(prefix_visitor *self);  // now and then, where children are far apart
};

// Visits, greatest first, the prefixes with one more column, except some that start no greatest
// design. It is for the visitor to ask whether they are greatest.
youden_status prefix_children(const design_rules *rules, design_prefix *prefix,
                              prefix_visitor *visitor);

#endif
