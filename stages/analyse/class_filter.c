#include "stages/analyse/class_filter.h"

#include <stdlib.h>

#include "stages/analyse/analysis_record.h"
#include "stages/analyse/compatible.h"
#include "stages/analyse/conjugacy.h"
#include "storage/failure.h"

enum {
    MAX_LISTS = 3,
};

typedef struct class_list {
    level_cursor *totals;
    uint32_t tag;
    uint64_t asked;   // UINT64_MAX before the first question
    uint64_t current; // the first member from `asked` on, or UINT64_MAX
} class_list;

struct class_filter {
    sealed_level analysis;
    uint32_t lists;
    class_list list[MAX_LISTS];
    bool nothing_passes;

    youden_filter unlisted;
    bool reading;
    class_reader reader;
    conjugacy conjugates;
    compatibility columns;
    uint32_t tests;
    uint8_t passed[MAX_RUN]; // how many tests each class of the run passes
    youden_rectangle rectangle;
};

static youden_status add_list(class_filter *self, uint32_t tag, youden_error *error) {
    class_list *list = &self->list[self->lists++];
    *list = (class_list){.tag = tag, .asked = UINT64_MAX};
    return analysis_table_open(&self->analysis, TABLE_TOTALS, &list->totals, error);
}

static youden_status use_lists(class_filter *self, const youden_job *job, youden_error *error) {
    youden_filter *wanted = &self->unlisted;
    TRY(wanted->self_conjugate ? add_list(self, TAG_SELF_CONJUGATE, error) : YOUDEN_OK);
    TRY(wanted->column_transitive ? add_list(self, TAG_TRANSITIVE, error) : YOUDEN_OK);
    wanted->self_conjugate = wanted->column_transitive = false;
    if (wanted->yields == YOUDEN_ARRAY_DOUBLE) {
        youden_analysis figures;
        TRY(youden_job_analysis(job, &figures, error));
        self->nothing_passes = figures.derived[YOUDEN_ARRAY_DOUBLE].rectangles == 0;
        youden_analysis_free(&figures);
    } else if (wanted->yields != YOUDEN_ARRAY_NONE) {
        TRY(add_list(self, TAG_YIELDS + wanted->yields, error));
        wanted->yields = YOUDEN_ARRAY_NONE;
    }
    return YOUDEN_OK;
}

static youden_status prepare(class_filter *self, const youden_job *job, youden_error *error) {
    youden_filter *wanted = &self->unlisted;
    if (wanted->yields >= YOUDEN_ARRAY_KINDS) {
        return FAIL(error, YOUDEN_INVALID, "the filter names no kind of array");
    }
    if (wanted->yields != YOUDEN_ARRAY_NONE && is_plane_job(youden_job_parameters(job))) {
        self->nothing_passes = wanted->yields != YOUDEN_ARRAY_DOUBLE;
        wanted->yields = YOUDEN_ARRAY_NONE;
    }
    const youden_status status = analysis_level_open(job, &self->analysis, error);
    if (status != YOUDEN_NO) {
        TRY(status);
        TRY(use_lists(self, job, error));
    }
    self->tests = (uint32_t)wanted->self_conjugate + (uint32_t)wanted->column_transitive +
                  (uint32_t)(wanted->yields != YOUDEN_ARRAY_NONE);
    self->reading = self->tests > 0;
    return self->reading ? class_reader_open(&self->reader, job, UINT64_MAX, error) : YOUDEN_OK;
}

youden_status class_filter_open(const youden_job *job, const youden_filter *filter,
                                class_filter **out, youden_error *error) {
    *out = NULL;
    if (!filter->self_conjugate && !filter->column_transitive &&
        filter->yields == YOUDEN_ARRAY_NONE) {
        return YOUDEN_OK;
    }
    class_filter *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    self->unlisted = *filter;
    const youden_status status = prepare(self, job, error);
    if (status != YOUDEN_OK) {
        class_filter_close(self);
        return status;
    }
    *out = self;
    return YOUDEN_OK;
}

void class_filter_close(class_filter *self) {
    if (self == NULL) {
        return;
    }
    for (uint32_t i = 0; i < self->lists; i++) {
        level_cursor_close(self->list[i].totals);
    }
    if (self->reading) {
        class_reader_close(&self->reader);
    }
    conjugacy_free(&self->conjugates);
    sealed_level_close(&self->analysis);
    free(self);
}

static youden_status list_advance(class_list *list, uint64_t position, youden_error *error) {
    bool stale = position < list->asked;
    list->asked = UINT64_MAX;
    TRY(stale ? finding_seek(list->totals, list->tag, position, error) : YOUDEN_OK);
    for (; stale || list->current < position; stale = false) {
        finding next;
        const youden_status status = finding_next(list->totals, list->tag, &next, error);
        TRY(status == YOUDEN_END ? YOUDEN_OK : status);
        list->current = status == YOUDEN_OK ? next.subject : UINT64_MAX;
    }
    list->asked = position;
    return YOUDEN_OK;
}

static youden_status test_run(class_filter *self, youden_error *error) {
    const class_run *run = &self->reader.run;
    run_design *of = &self->reader.design;
    memset(self->passed, 0, run->count);
    if (self->unlisted.self_conjugate) {
        uint16_t places[MAX_RUN];
        uint32_t count;
        TRY(conjugacy_test(&self->conjugates, of, run, places, &count, error));
        for (uint32_t i = 0; i < count; i++) {
            self->passed[places[i]]++;
        }
    }
    if (self->unlisted.yields != YOUDEN_ARRAY_NONE) {
        compatible_class found[MAX_RUN];
        const uint32_t count = compatible_classes(&self->columns, of, run, found);
        for (uint32_t i = 0; i < count; i++) {
            if (found[i].columns[self->unlisted.yields] != 0) {
                self->passed[found[i].place]++;
            }
        }
    }
    if (self->unlisted.column_transitive && run_may_be_transitive(&self->reader)) {
        youden_symmetry symmetry;
        TRY(run_symmetry(&self->reader, &self->rectangle, &symmetry, error));
        if (symmetry.column_orbits == 1) {
            self->passed[0]++;
        }
    }
    return YOUDEN_OK;
}

// Moves on to a class that passes the unlisted tests, but not past the run that `position` is in.
static youden_status skip_in_run(class_filter *self, uint64_t *position, uint64_t end,
                                 youden_error *error) {
    class_run *run = &self->reader.run;
    if (*position - run->first >= run->count) {
        browser *level = &self->reader.level;
        if (self->unlisted.column_transitive && youden_job_parameters(level->job)->n > 1) {
            level->position = *position;
            TRY(browser_skip_rigid(level, end, error));
            *position = level->position;
            if (*position == end) {
                return YOUDEN_OK;
            }
        }
        youden_status status = class_reader_read(&self->reader, *position, end, error);
        if (status != YOUDEN_OK || (status = test_run(self, error)) != YOUDEN_OK) {
            run->count = 0;
            self->conjugates.serial = self->columns.serial = 0;
            return status;
        }
    }
    const size_t place = *position - run->first;
    const uint8_t *found = memchr(self->passed + place, (int)self->tests, run->count - place);
    *position = run->first + (found != NULL ? (uint64_t)(found - self->passed) : run->count);
    return YOUDEN_OK;
}

youden_status class_filter_skip(class_filter *self, uint64_t *position, uint64_t end,
                                youden_error *error) {
    // Each test moves on to the next class that it passes, until none has to move.
    for (uint64_t before = UINT64_MAX; *position != before && !self->nothing_passes;) {
        before = *position;
        for (uint32_t i = 0; i < self->lists && *position < end; i++) {
            TRY(list_advance(&self->list[i], *position, error));
            *position = self->list[i].current;
        }
        if (self->reading && *position < end) {
            TRY(skip_in_run(self, position, end, error));
        }
    }
    *position = *position < end && !self->nothing_passes ? *position : end;
    return YOUDEN_OK;
}
