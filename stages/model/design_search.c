#include "stages/model/design_search.h"

#include "stages/model/clock.h"
#include "stages/model/design_prefix.h"
#include "stages/model/random.h"
#include "storage/failure.h"

enum {
    CLOCK_INTERVAL = 16,     // columns between looks at the clock
    BRANCHES = 16,           // columns that a descent tries in each place
    COLUMNS_SEEN = 1 << 12,  // it draws them from no more than this many
    FIRST_PATIENCE = 64,     // dead ends before it starts afresh
    REPEATS_ALLOWED = 1 << 8 // descents that may end in a design found before
};

typedef struct search {
    prefix_visitor visitor;
    const design_query *query;
    design_rules rules;
    design_prefix prefix;
    random_source random;
    double deadline;
    uint64_t columns;
    uint64_t patience;
    design *sample;
    design_findings found;
    youden_error *error;
} search;

static youden_status check_clock(const search *self) {
    return thread_seconds() < self->deadline ? YOUDEN_OK : YOUDEN_STOPPED;
}

// Puts the finished prefix in the sample's place `at`, or gives YOUDEN_NO if the sample has it.
static youden_status keep(search *self, size_t at) {
    design form = prefix_design(&self->rules, &self->prefix);
    TRY(design_canonical(&form, &form, NULL, NULL, self->error));
    for (size_t i = 0; i < self->found.sampled; i++) {
        if (memcmp(&self->sample[i], &form, sizeof form) == 0) {
            return YOUDEN_NO;
        }
    }
    self->sample[at] = form;
    self->found.sampled += at == self->found.sampled;
    return YOUDEN_OK;
}

static bool finished_in_family(const search *self) {
    const design whole = prefix_design(&self->rules, &self->prefix);
    return design_in_family(&whole, self->rules.family);
}

static bool hurried_away(const search *self) {
    return self->query->hurry && self->found.sampled == self->query->room;
}

// Reservoir sampling.
static youden_status walk_design(search *self) {
    if (!finished_in_family(self)) {
        return YOUDEN_OK;
    }
    const size_t room = self->query->room;
    const uint64_t seen = self->found.designs;
    const uint64_t at = seen < room ? seen : random_below(&self->random, seen + 1);
    const youden_status status = at < room ? keep(self, at) : YOUDEN_OK;
    if (status != YOUDEN_OK) {
        return status == YOUDEN_NO ? YOUDEN_OK : status;
    }
    self->found.designs++;
    return hurried_away(self) ? YOUDEN_STOPPED : YOUDEN_OK;
}

static youden_status walk_poll(prefix_visitor *visitor) {
    return check_clock((search *)visitor);
}

static youden_status walk_child(prefix_visitor *visitor) {
    search *self = (search *)visitor;
    if (++self->columns % CLOCK_INTERVAL == 0) {
        TRY(check_clock(self));
    }
    if (!prefix_is_greatest(&self->rules, &self->prefix)) {
        return YOUDEN_OK;
    }
    return self->prefix.columns == self->rules.n
               ? walk_design(self)
               : prefix_children(&self->rules, &self->prefix, visitor);
}

// A random few of the columns that may come next.
typedef struct draw {
    prefix_visitor visitor;
    search *owner;
    uint32_t seen;
    uint32_t column[BRANCHES];
} draw;

static youden_status draw_poll(prefix_visitor *visitor) {
    return check_clock(((draw *)visitor)->owner);
}

static youden_status draw_column(prefix_visitor *visitor) {
    draw *self = (draw *)visitor;
    const design_prefix *child = &self->owner->prefix;
    const uint64_t at = random_below(&self->owner->random, self->seen + 1U);
    if (at < BRANCHES) {
        if (self->seen < BRANCHES) {
            self->column[self->seen] = self->column[at];
        }
        self->column[at] = child->column[child->columns - 1];
    }
    return ++self->seen < COLUMNS_SEEN ? YOUDEN_OK : YOUDEN_END;
}

// YOUDEN_OK leaves a design in the prefix; YOUDEN_NO leaves the prefix as it was.
static youden_status descend(search *self) {
    if (self->prefix.columns == self->rules.n) {
        return finished_in_family(self) ? YOUDEN_OK : YOUDEN_NO;
    }
    TRY(check_clock(self));
    draw next = {.visitor = {draw_column, draw_poll}, .owner = self};
    if (prefix_children(&self->rules, &self->prefix, &next.visitor) == YOUDEN_STOPPED) {
        return YOUDEN_STOPPED;
    }
    for (uint32_t i = 0; i < next.seen && i < BRANCHES && self->patience > 0; i++) {
        prefix_push(&self->prefix, next.column[i]);
        const youden_status status = descend(self);
        if (status != YOUDEN_NO) {
            return status;
        }
        prefix_pop(&self->prefix);
    }
    self->patience -= self->patience > 0;
    return YOUDEN_NO;
}

// Each design that a descent finds takes a free place in the sample, or else one of the walk's.
static youden_status descend_repeatedly(search *self) {
    const size_t room = self->query->room;
    uint64_t patience = FIRST_PATIENCE;
    for (size_t fresh = 0, repeats = 0; fresh < room && repeats < REPEATS_ALLOWED;) {
        prefix_start(&self->rules, &self->prefix);
        self->patience = patience;
        youden_status status = descend(self);
        if (status == YOUDEN_NO) {
            patience += patience / 16;
            continue;
        }
        TRY(status);
        status = keep(self, self->found.sampled < room ? self->found.sampled : room - 1 - fresh);
        if (status == YOUDEN_NO) {
            repeats++;
            continue;
        }
        TRY(status);
        fresh = hurried_away(self) ? room : fresh + 1;
    }
    return YOUDEN_OK;
}

youden_status design_search(const design_query *query, design *sample, design_findings *out,
                            youden_error *error) {
    search self = {.visitor = {walk_child, walk_poll},
                   .query = query,
                   .rules = design_rules_of(query->n, query->k, query->family),
                   .random = {query->seed},
                   .deadline = thread_seconds() + query->seconds / 2,
                   .sample = sample,
                   .error = error};
    prefix_start(&self.rules, &self.prefix);
    youden_status status = prefix_children(&self.rules, &self.prefix, &self.visitor);
    self.found.exhausted = status == YOUDEN_OK;
    if (status == YOUDEN_STOPPED && !hurried_away(&self)) {
        self.deadline += query->seconds / 2;
        status = descend_repeatedly(&self);
    }
    *out = self.found;
    out->designs = out->designs > out->sampled ? out->designs : out->sampled;
    return status == YOUDEN_STOPPED ? YOUDEN_OK : status;
}
