// Finds the classes that are self-conjugate, are transitive on columns, or yield a kind of array.
//
// An analysed job has lists of them. What has no list is worked out from the finished level.
#ifndef STAGES_ANALYSE_CLASS_FILTER_H
#define STAGES_ANALYSE_CLASS_FILTER_H

#include "youden/cursor.h"

typedef struct class_filter class_filter;

// Gives NULL if `filter` asks for none of the three.
youden_status class_filter_open(const youden_job *job, const youden_filter *filter,
                                class_filter **out, youden_error *error);
void class_filter_close(class_filter *self);

// Moves `position` on to the first class before `end` that passes, or else to `end`.
youden_status class_filter_skip(class_filter *self, uint64_t *position, uint64_t end,
                                youden_error *error);

#endif
