// Classes from a sample of the job's own designs; bytes and time from those, by a model of costs.
#include <math.h>

#include "stages/analyse/count/forecast.h"
#include "stages/engine/plan.h"
#include "stages/generate/design_record.h"
#include "stages/generate/kernel.h"
#include "stages/model/design_search.h"
#include "stages/model/factorisation_sample.h"
#include "storage/failure.h"

enum {
    SAMPLED_DESIGNS = 128,
    QUICK_DRAWS = 128,
    CAREFUL_DRAWS = 4096,
    SEED = 1,
};

static const double SEARCH_SECONDS = 1;
static const double LARGE_JOB = 1e8; // classes, from which a better sample is worth its time

typedef struct design_sample {
    design blocks[SAMPLED_DESIGNS];
    size_t count;
    uint64_t of; // how many designs it stands for
    bool all_known;
} design_sample;

// One design from each of some equal stretches of the level.
static youden_status draw_stored(const youden_parameters *parameters, level_cursor *designs,
                                 design_sample *sample, youden_error *error) {
    random_source random = {SEED};
    sample->count = sample->of < SAMPLED_DESIGNS ? sample->of : SAMPLED_DESIGNS;
    for (size_t i = 0; i < sample->count; i++) {
        const uint64_t number =
            (i * sample->of + random_below(&random, sample->of)) / sample->count;
        const uint8_t *record;
        TRY(level_cursor_seek(designs, number, error));
        TRY(level_cursor_next(designs, &record, error));
        if (!design_key_read(record, parameters->n, parameters->k, &sample->blocks[i])) {
            return FAIL(error, YOUDEN_DAMAGED, "a stored design is malformed");
        }
    }
    return YOUDEN_OK;
}

static youden_status sample_stored(const youden_job *job, design_sample *sample,
                                   youden_error *error) {
    sealed_level level = {0};
    level_cursor *designs = NULL;
    TRY(sealed_level_open(job, job_plan_of(job)->designs, &level, error));
    sample->of = level_records(level.file, TABLE_RECORDS);
    sample->all_known = true;
    youden_status status =
        level_cursor_open(level.file, TABLE_RECORDS, level.kind->records, &designs, error);
    if (status == YOUDEN_OK) {
        status = draw_stored(youden_job_parameters(job), designs, sample, error);
    }
    level_cursor_close(designs);
    sealed_level_close(&level);
    return status;
}

static youden_status sample_designs(const youden_job *job, design_sample *sample,
                                    youden_error *error) {
    const youden_parameters *parameters = youden_job_parameters(job);
    if (parameters->one_design) {
        sample->blocks[0] = (design){.n = parameters->n, .k = parameters->k};
        memcpy(sample->blocks[0].column, parameters->blocks, sizeof parameters->blocks);
        sample->count = sample->of = 1;
        sample->all_known = true;
        return YOUDEN_OK;
    }
    if (job_plan_of(job)->designs != 0) {
        const youden_status status = sample_stored(job, sample, error);
        if (status != YOUDEN_NO) {
            return status;
        }
    }
    const design_query query = {.n = parameters->n,
                                .k = parameters->k,
                                .family = parameters->family,
                                .seed = SEED,
                                .seconds = SEARCH_SECONDS,
                                .room = SAMPLED_DESIGNS};
    design_findings found;
    TRY(design_search(&query, sample->blocks, &found, error));
    sample->count = found.sampled;
    sample->of = found.designs;
    sample->all_known = found.exhausted;
    return YOUDEN_OK;
}

// Nearly every class has |G| members, so a design has about F / |G| classes, and at least one.
static youden_status estimate_classes(const design_sample *sample, size_t draws,
                                      youden_estimate *estimate, youden_error *error) {
    random_source random = {SEED};
    const size_t each = draws / sample->count + 1;
    double sum = 0;
    double squares = 0;
    double within = 0; // the variance that the draws leave, summed over the designs
    for (size_t i = 0; i < sample->count; i++) {
        design unused;
        uint8_t order[GROUP_ORDER_SIZE];
        TRY(design_canonical(&sample->blocks[i], &unused, NULL, order, error));
        const double group =
            (double)get_u128(order) * 0x1p128 + (double)get_u128(order + sizeof(uint128));
        double own = 0;
        double own_squares = 0;
        for (size_t draw = 0; draw < each; draw++) {
            const double classes = sample_factorisations(&sample->blocks[i], &random) / group;
            own += classes / (double)each;
            own_squares += classes * classes / (double)each;
        }
        within += (own_squares - own * own) / (double)(each - 1);
        sum += fmax(own, 1);
        squares += own * own;
    }
    const double count = (double)sample->count;
    const double scale = (double)sample->of / count;
    const double between = scale > 1 ? squares - sum * sum / count : 0;
    estimate->classes = sum * scale;
    estimate->error = sqrt(fmax(fmax(within, between), 0)) * scale;
    return YOUDEN_OK;
}

typedef struct unit_cost {
    double bytes;
    double nanoseconds;
} unit_cost;

// For one class, its share of the earlier levels included. The figures are rounded from runs such
// as those in docs/performance.md.
static unit_cost cost_per_class(const youden_job *job, const kernel *use) {
    const youden_parameters *parameters = youden_job_parameters(job);
    const job_plan *plan = job_plan_of(job);
    if (parameters->method == YOUDEN_METHOD_COLUMNS) {
        return parameters->exhaustive ? (unit_cost){1e4, 5e6} : (unit_cost){400, 2e5};
    }
    if (parameters->k <= 3) {
        return (unit_cost){1.3, 1000};
    }
    if (plan->levels - plan->designs == parameters->k) {
        return (unit_cost){2.3, 700};
    }
    const double slowness = use == kernel_named("avx512") ? 1 : use == kernel_named("avx2") ? 2 : 5;
    return (unit_cost){0.75, (parameters->k == 4 ? 200 : 35) * slowness};
}

// A count lists next to nothing, and its time follows another law.
static youden_status cost_of_count(const design_sample *sample, youden_estimate *estimate,
                                   youden_error *error) {
    const double scale = (double)sample->of / (double)sample->count;
    for (size_t i = 0; i < sample->count; i++) {
        count_forecast forecast;
        TRY(count_forecast_of(&sample->blocks[i], &forecast, error));
        estimate->bytes += scale * forecast.bytes;
        estimate->core_seconds += scale * forecast.core_seconds;
    }
    return YOUDEN_OK;
}

youden_status youden_job_estimate(const youden_job *job, youden_estimate *estimate,
                                  youden_error *error) {
    design_sample sample = {0};
    TRY(sample_designs(job, &sample, error));
    *estimate = (youden_estimate){.known = sample.count != 0 || sample.all_known,
                                  .lower_bound = !sample.all_known};
    if (sample.count == 0) {
        return YOUDEN_OK;
    }
    TRY(estimate_classes(&sample, QUICK_DRAWS, estimate, error));
    if (estimate->classes > LARGE_JOB) {
        TRY(estimate_classes(&sample, CAREFUL_DRAWS, estimate, error));
    }
    if (youden_job_parameters(job)->method == YOUDEN_METHOD_COUNT) {
        return cost_of_count(&sample, estimate, error);
    }
    const kernel *use;
    TRY(kernel_choose(&use, error));
    const unit_cost cost = cost_per_class(job, use);
    estimate->bytes = estimate->classes * cost.bytes;
    estimate->core_seconds = estimate->classes * cost.nanoseconds * 1e-9;
    return YOUDEN_OK;
}
