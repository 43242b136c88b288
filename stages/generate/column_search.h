// For the columns method: the partial rectangles that have one more column than a given one.
#ifndef STAGES_GENERATE_COLUMN_SEARCH_H
#define STAGES_GENERATE_COLUMN_SEARCH_H

#include "stages/generate/column_sets.h"
#include "stages/model/partial_rectangle.h"

// One thread's tables.
typedef struct column_search column_search;

// Any status but YOUDEN_OK ends the search, which then returns it.
typedef struct child_visitor child_visitor;
struct child_visitor {
    watcher watch;
    youden_status (*child)(child_visitor *self, const partial_rectangle *child);
};

// What column_search_new allocates.
size_t column_search_size(void);
// `parameters` must outlive the result, which is NULL if memory is short.
column_search *column_search_new(const youden_parameters *parameters);
void column_search_free(column_search *self);

// `parent` has fewer than n columns, perhaps none, and its used symbols come first. Every finished
// rectangle that holds it holds a copy of some child. If the job is exhaustive, every class that
// adds a column to it has a child. The children are not canonical, and may be isotopic.
youden_status column_search_children(column_search *self, const partial_rectangle *parent,
                                     child_visitor *visitor, youden_error *error);

#endif
