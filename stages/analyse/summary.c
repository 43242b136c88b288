// A finished job's totals, in all and by design.
#include "youden/summary.h"

#include <gmp.h>
#include <inttypes.h>
#include <stdlib.h>

#include "stages/engine/plan.h"
#include "stages/generate/design_record.h"
#include "stages/generate/totals.h"
#include "stages/model/count.h"
#include "storage/failure.h"

typedef struct order_table {
    youden_order_count *at;
    size_t count;
    size_t capacity;
} order_table;

struct youden_designs {
    const youden_parameters *parameters;
    sealed_level finished;
    sealed_level designs; // not open where the totals are labelled with the designs themselves
    level_cursor *totals;
    level_cursor *blocks;
    size_t label_size;
    const uint8_t *total; // read, and not yet counted; NULL after the last
    uint64_t number;
    order_table orders;
};

// Keeps the table ascending.
static youden_status orders_add(order_table *table, uint128 order, uint128 classes,
                                youden_error *error) {
    size_t i = 0;
    while (i < table->count && count_value(table->at[i].order) < order) {
        i++;
    }
    if (i < table->count && count_value(table->at[i].order) == order) {
        const uint128 sum = count_value(table->at[i].classes) + classes;
        table->at[i].classes = count_from(sum);
        return sum < classes ? FAIL(error, YOUDEN_FAILED, "a total passes 2^128") : YOUDEN_OK;
    }
    if (table->count == table->capacity) {
        const size_t capacity = 2 * table->capacity + 16;
        youden_order_count *grown = realloc(table->at, capacity * sizeof *grown);
        if (grown == NULL) {
            return OUT_OF_MEMORY(error);
        }
        table->at = grown;
        table->capacity = capacity;
    }
    memmove(table->at + i + 1, table->at + i, (table->count++ - i) * sizeof *table->at);
    table->at[i] = (youden_order_count){count_from(order), count_from(classes)};
    return YOUDEN_OK;
}

static void import_count(mpz_t to, youden_count count) {
    const uint64_t words[] = {count.high, count.low};
    mpz_import(to, 2, 1, sizeof *words, 0, 0, words);
}

// A class is an orbit of the group, so it has |group| / |Aut| members. Writes the sum of those in
// decimal, and gives the number of classes.
static youden_status sum_members(const order_table *table, const mpz_t group, char *text,
                                 size_t size, youden_count *classes, youden_error *error) {
    mpz_t sum;
    mpz_t members;
    mpz_t number;
    mpz_inits(sum, members, number, NULL);
    bool sound = true;
    uint128 count = 0;
    for (size_t i = 0; i < table->count && sound; i++) {
        import_count(number, table->at[i].order);
        sound = mpz_sgn(number) > 0 && mpz_divisible_p(group, number) != 0 &&
                !__builtin_add_overflow(count, count_value(table->at[i].classes), &count);
        if (sound) {
            mpz_divexact(members, group, number);
            import_count(number, table->at[i].classes);
            mpz_addmul(sum, members, number);
        }
    }
    sound &= (size_t)gmp_snprintf(text, size, "%Zd", sum) < size;
    mpz_clears(sum, members, number, NULL);
    *classes = count_from(count);
    return sound ? YOUDEN_OK
                 : FAIL(error, YOUDEN_DAMAGED,
                        "the totals hold an autotopism order that is impossible");
}

static youden_status read_total(youden_designs *self, youden_error *error) {
    const youden_status status = level_cursor_next(self->totals, &self->total, error);
    if (status == YOUDEN_END) {
        self->total = NULL;
        return YOUDEN_OK;
    }
    return status;
}

static youden_status open_tables(youden_designs *self, const youden_job *job, youden_error *error) {
    const job_plan *plan = job_plan_of(job);
    self->parameters = youden_job_parameters(job);
    TRY(sealed_level_open(job, plan->levels, &self->finished, error));
    TRY(level_cursor_open(self->finished.file, TABLE_TOTALS, self->finished.kind->totals,
                          &self->totals, error));
    self->label_size = self->finished.kind->totals->key_size - sizeof(uint128);
    if (plan->designs != 0) {
        TRY(sealed_level_open(job, plan->designs, &self->designs, error));
        TRY(level_cursor_open(self->designs.file, TABLE_RECORDS, self->designs.kind->records,
                              &self->blocks, error));
    }
    return read_total(self, error);
}

youden_status youden_designs_open(const youden_job *job, youden_designs **designs,
                                  youden_error *error) {
    youden_designs *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const youden_status status = open_tables(self, job, error);
    if (status != YOUDEN_OK) {
        youden_designs_close(self);
        return status;
    }
    *designs = self;
    return YOUDEN_OK;
}

void youden_designs_close(youden_designs *designs) {
    if (designs != NULL) {
        level_cursor_close(designs->totals);
        level_cursor_close(designs->blocks);
        sealed_level_close(&designs->finished);
        sealed_level_close(&designs->designs);
        free(designs->orders.at);
        free(designs);
    }
}

// Adds the next design's totals to `table`. Every design has a 1-factorisation, so where the
// designs are numbered, the totals must name each number in turn.
static youden_status take_design(youden_designs *self, uint8_t *label, order_table *table,
                                 youden_error *error) {
    if (self->blocks != NULL) {
        const bool expected = self->number < level_records(self->designs.file, TABLE_RECORDS);
        if (self->total == NULL ? expected : !expected || get_u64(self->total) != self->number) {
            return FAIL(error, YOUDEN_DAMAGED,
                        "the totals and the designs disagree at design %" PRIu64, self->number);
        }
    }
    if (self->total == NULL) {
        return YOUDEN_END;
    }
    memcpy(label, self->total, self->label_size);
    while (self->total != NULL && memcmp(self->total, label, self->label_size) == 0) {
        const uint8_t *order = self->total + self->label_size;
        TRY(orders_add(table, get_u128(order), get_u128(order + sizeof(uint128)), error));
        TRY(read_total(self, error));
    }
    self->number++;
    return YOUDEN_OK;
}

static youden_status read_blocks(youden_designs *self, const uint8_t *label, design *blocks,
                                 uint8_t order[GROUP_ORDER_SIZE], youden_error *error) {
    const uint32_t n = self->parameters->n;
    const uint8_t *key = label;
    if (self->blocks != NULL) {
        TRY(level_cursor_next(self->blocks, &key, error));
        memcpy(order, design_record_order(key, n), GROUP_ORDER_SIZE);
    }
    if (!design_key_read(key, n, self->parameters->k, blocks)) {
        return FAIL(error, YOUDEN_DAMAGED, "design %" PRIu64 " is malformed", self->number - 1);
    }
    design unused;
    return self->blocks != NULL ? YOUDEN_OK : design_canonical(blocks, &unused, NULL, order, error);
}

youden_status youden_designs_next(youden_designs *designs, youden_design_summary *summary,
                                  youden_error *error) {
    uint8_t label[MAX_KEY_SIZE];
    designs->orders.count = 0;
    TRY(take_design(designs, label, &designs->orders, error));
    design blocks = {0};
    uint8_t order[GROUP_ORDER_SIZE];
    TRY(read_blocks(designs, label, &blocks, order, error));
    *summary = (youden_design_summary){.design = designs->number - 1,
                                       .connected = design_connected(&blocks),
                                       .order_count = designs->orders.count,
                                       .orders = designs->orders.at};
    memcpy(summary->blocks, blocks.column, blocks.n * sizeof *blocks.column);
    mpz_t group;
    mpz_init(group);
    mpz_import(group, sizeof order, 1, 1, 0, 0, order);
    (void)gmp_snprintf(summary->automorphisms, sizeof summary->automorphisms, "%Zd", group);
    const youden_status status =
        sum_members(&designs->orders, group, summary->factorisations,
                    sizeof summary->factorisations, &summary->classes, error);
    mpz_clear(group);
    return status;
}

static youden_status add_up(const youden_job *job, order_table *table, youden_summary *summary,
                            youden_error *error) {
    youden_designs *designs;
    TRY(youden_designs_open(job, &designs, error));
    uint8_t label[MAX_KEY_SIZE];
    youden_status status;
    while ((status = take_design(designs, label, table, error)) == YOUDEN_OK) {
        summary->designs++;
    }
    youden_designs_close(designs);
    if (status != YOUDEN_END) {
        return status;
    }
    const youden_parameters *parameters = youden_job_parameters(job);
    mpz_t isotopisms;
    mpz_t of_rows;
    mpz_inits(isotopisms, of_rows, NULL);
    mpz_fac_ui(isotopisms, parameters->n);
    mpz_fac_ui(of_rows, parameters->k);
    mpz_mul(isotopisms, isotopisms, isotopisms);
    mpz_mul(isotopisms, isotopisms, of_rows);
    status = sum_members(table, isotopisms, summary->labelled, sizeof summary->labelled,
                         &summary->classes, error);
    mpz_clears(isotopisms, of_rows, NULL);
    return status;
}

youden_status youden_job_summary(const youden_job *job, youden_summary *summary,
                                 youden_error *error) {
    *summary = (youden_summary){0};
    for (uint32_t level = 1; level <= youden_job_levels(job); level++) {
        youden_level info;
        TRY(youden_job_level(job, level, &info, error));
        summary->bytes += info.state == YOUDEN_LEVEL_SEALED ? info.bytes : 0;
        memcpy(summary->digest, info.digest, sizeof info.digest);
    }
    order_table table = {0};
    const youden_status status = add_up(job, &table, summary, error);
    summary->orders = table.at;
    summary->order_count = table.count;
    if (status != YOUDEN_OK) {
        youden_summary_free(summary);
    }
    return status;
}

void youden_summary_free(youden_summary *summary) {
    free(summary->orders);
    summary->orders = NULL;
    summary->order_count = 0;
}
