// The columns that may follow a prefix, found symbol by symbol.
#include "stages/model/design_prefix.h"
#include "stages/model/look_ahead.h"
#include "stages/model/set.h"
#include "storage/failure.h"

enum {
    POLL_INTERVAL = 1 << 14,
};

typedef struct listing {
    const design_rules *rules;
    design_prefix *prefix;
    prefix_visitor *visitor;
    column_list *list; // gets the columns, or if it is NULL the visitor does
    uint32_t steps;
    uint32_t forced;          // symbols that every further column holds
    uint32_t twins;           // symbols in just the same columns as the symbol before them
    uint32_t partners[MAX_N]; // the later symbols that each may share another column with
    int8_t allowed[MAX_N];    // how many more symbols the column may share with each old one
    int8_t owed[MAX_N];       // and how many more it must
} listing;

static youden_status append(column_list *list, uint32_t column) {
    if (list->count == LISTED_COLUMNS) {
        return YOUDEN_END;
    }
    list->column[list->count++] = column;
    return YOUDEN_OK;
}

// Where there is a `list`, the rest of the design must come from its columns from `later` on.
static youden_status offer(const listing *self, uint32_t column, column_list *list,
                           uint32_t later) {
    prefix_push(self->prefix, column);
    const bool open = prefix_may_finish(self->rules, self->prefix) &&
                      (list == NULL || look_ahead(self->rules, self->prefix, list, later));
    const youden_status status = open ? self->visitor->child(self->visitor) : YOUDEN_OK;
    prefix_pop(self->prefix);
    return status;
}

static bool debts_can_be_paid(const listing *self, uint32_t creditors, uint32_t open,
                              uint32_t left) {
    for (; creditors != 0; creditors &= creditors - 1) {
        const uint32_t c = set_first(creditors);
        const uint32_t owed = (uint32_t)self->owed[c];
        if (owed > left || owed > set_size(self->prefix->column[c] & open)) {
            return false;
        }
    }
    return true;
}

// Adds `left` symbols of `open` to `chosen`, the first of them one of `next`. `ceiling` is the rest
// of the last column while `chosen` is the start of it, and then 0.
static youden_status choose(listing *self, uint32_t chosen, uint32_t left, uint32_t open,
                            uint32_t next, uint32_t ceiling, uint32_t creditors) {
    if (left == 0) {
        return self->list != NULL ? append(self->list, chosen) : offer(self, chosen, NULL, 0);
    }
    if (++self->steps % POLL_INTERVAL == 0) {
        TRY(self->visitor->poll(self->visitor));
    }
    const uint32_t limit = ceiling & -ceiling;
    next &= (~self->twins | chosen << 1) & (limit != 0 ? -limit : UINT32_MAX);
    for (; next != 0; next &= next - 1) {
        const uint32_t s = set_first(next);
        const uint32_t through = self->prefix->through[s];
        uint32_t still_open = open & self->partners[s];
        uint32_t still_creditors = creditors;
        for (uint32_t rest = through; rest != 0; rest &= rest - 1) {
            const uint32_t c = set_first(rest);
            still_open &= --self->allowed[c] == 0 ? ~self->prefix->column[c] : UINT32_MAX;
            still_creditors &= --self->owed[c] == 0 ? ~set_of(c) : UINT32_MAX;
        }
        const uint32_t with = chosen | set_of(s);
        if (set_size(still_open) >= left - 1 &&
            (self->forced & ~with & (left > 1 ? ~still_open : UINT32_MAX)) == 0 &&
            debts_can_be_paid(self, still_creditors, still_open, left - 1)) {
            TRY(choose(self, with, left - 1, still_open, still_open,
                       set_of(s) == limit ? ceiling ^ limit : 0, still_creditors));
        }
        for (uint32_t rest = through; rest != 0; rest &= rest - 1) {
            self->allowed[set_first(rest)]++;
            self->owed[set_first(rest)]++;
        }
    }
    return YOUDEN_OK;
}

// Lists, greatest first, the columns that may come anywhere after the prefix and begin with one of
// the symbols `first`.
static youden_status list_columns(listing *self, uint32_t open, uint32_t first) {
    const design_prefix *prefix = self->prefix;
    const int32_t others = (int32_t)(self->rules->n - prefix->columns - 1);
    const int32_t least = (int32_t)self->rules->shared.least;
    const int32_t most = (int32_t)self->rules->shared.most;
    uint32_t creditors = 0;
    for (uint32_t c = 0; c < prefix->columns; c++) {
        // The other columns to come must be able to share the rest with column c.
        const int32_t sum = (int32_t)prefix_still_to_share(prefix, prefix->column[c]);
        self->allowed[c] = (int8_t)(sum - others * least < most ? sum - others * least : most);
        self->owed[c] = (int8_t)(sum - others * most > least ? sum - others * most : least);
        open &= self->allowed[c] <= 0 ? ~prefix->column[c] : UINT32_MAX;
        creditors |= (uint32_t)(self->owed[c] > 0) << c;
    }
    prefix_partners(self->rules, prefix, open, self->partners);
    const uint32_t last = prefix->columns > 0 ? prefix->column[prefix->columns - 1] : 0;
    return choose(self, 0, self->rules->k, open, first & open, last, creditors);
}

youden_status prefix_children(const design_rules *rules, design_prefix *prefix,
                              prefix_visitor *visitor) {
    column_list list;
    list.count = 0;
    listing self = {.rules = rules, .prefix = prefix, .visitor = visitor, .list = &list};
    const uint32_t left = rules->n - prefix->columns;
    uint32_t open = 0;
    uint32_t twins = 0;
    for (uint32_t s = 0; s < rules->n; s++) {
        open |= (uint32_t)(prefix->lacks[s] > 0) << s;
        self.forced |= (uint32_t)(prefix->lacks[s] >= left) << s;
        twins |= (uint32_t)(s > 0 && prefix->through[s] == prefix->through[s - 1]) << s;
    }
    const uint32_t pivot = open & -open;
    // Where columns may repeat, hardly any prefix is a dead end.
    const bool looking = left > 2 && rules->shared.most < rules->k;
    const youden_status listed = looking ? list_columns(&self, open, open) : YOUDEN_END;
    if (listed == YOUDEN_END) {
        self.list = NULL;
        self.twins = twins;
        return list_columns(&self, open, pivot);
    }
    TRY(listed);
    for (uint32_t i = 0; i < list.count && (list.column[i] & pivot) != 0; i++) {
        const uint32_t column = list.column[i];
        if ((column & twins & ~(column << 1)) == 0) {
            TRY(offer(&self, column, &list, i + 1));
        }
    }
    return YOUDEN_OK;
}
