// A random figure whose mean is a design's number of 1-factorisations. It works for any n <= MAX_N.
#ifndef STAGES_MODEL_FACTORISATION_SAMPLE_H
#define STAGES_MODEL_FACTORISATION_SAMPLE_H

#include "stages/model/design.h"
#include "stages/model/random.h"

double sample_factorisations(const design *of, random_source *random);

#endif
