// Some designs of a family, or all, within a time limit and with no job.
#ifndef STAGES_MODEL_DESIGN_SEARCH_H
#define STAGES_MODEL_DESIGN_SEARCH_H

#include "stages/model/design.h"

typedef struct design_query {
    uint32_t n;
    uint32_t k;
    youden_family family;
    uint64_t seed;
    double seconds; // of the calling thread's processor time
    size_t room;    // for designs in the sample; at least 1
    bool hurry;     // stop as soon as the sample is full
} design_query;

typedef struct design_findings {
    size_t sampled;   // distinct designs in the sample, in design_canonical's form
    uint64_t designs; // how many there are at least
    bool exhausted;   // and at most: then the sample is uniform, and 0 proves that there is none
} design_findings;

// Half the time goes to a walk through all the designs. If that is too little, the rest goes to
// random descents, whose designs are more typical than those with which the walk begins.
youden_status design_search(const design_query *query, design *sample, design_findings *out,
                            youden_error *error);

#endif
