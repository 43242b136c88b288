// The totals table of a finished level: classes by design and autotopism order.
//
// A total is a label for the design, the order and the number of classes. The label is the design's
// number where the job has a level of designs, and else its key.
#ifndef STAGES_GENERATE_TOTALS_H
#define STAGES_GENERATE_TOTALS_H

#include "stages/engine/stage.h"
#include "storage/bytes.h"

enum {
    DESIGN_NUMBER_SIZE = 8,
};

static inline codec totals_codec(size_t label_size) {
    return weighted_codec(label_size + sizeof(uint128), label_size + 2 * sizeof(uint128));
}

static inline youden_status totals_add(sink *out, const uint8_t *label, size_t label_size,
                                       uint128 order, uint128 classes, youden_error *error) {
    uint8_t total[MAX_RECORD_SIZE];
    memcpy(total, label, label_size);
    put_u128(total + label_size, order);
    put_u128(total + label_size + sizeof(uint128), classes);
    return sink_total(out, total, error);
}

#endif
