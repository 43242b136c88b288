// A canonical form for whole rectangles that takes under a microsecond, and no nauty.
//
// An order of the rows and a first column number everything else, by a breadth-first walk. The
// form is the least result, and the autotopisms are the walks that give it.
#ifndef STAGES_ANALYSE_COUNT_WALK_FORM_H
#define STAGES_ANALYSE_COUNT_WALK_FORM_H

#include "stages/model/partial_rectangle.h"

// `from` is Latin and has all n columns. `to` is normalized. Returns the autotopism order.
uint128 walk_form(const partial_rectangle *from, partial_rectangle *to);

#endif
