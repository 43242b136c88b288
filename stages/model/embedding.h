// Whether some columns occur, relabelled, in a given design.
#ifndef STAGES_MODEL_EMBEDDING_H
#define STAGES_MODEL_EMBEDDING_H

#include "stages/model/partial_design.h"

// The search starts from the last column, so it fails soonest if that is the one in doubt.
bool partial_design_embeds(const partial_design *part, const design *whole);

#endif
