// The records of the row levels, and their blocks. docs/records.md gives the bytes.
//
// A record is a design number, some rows of that design, and, if it has all k, the autotopism
// order. In a block, records that share their leading rows form a group. Each item of a group is
// one more row, as a step in its code. A finished level with k >= 3 adds to each item the set of
// ranks that its second-last rows have, so there one item stands for several records.
#ifndef STAGES_GENERATE_ROW_CODEC_H
#define STAGES_GENERATE_ROW_CODEC_H

#include "stages/generate/design_source.h"
#include "stages/generate/kernel.h"
#include "stages/generate/totals.h"

typedef enum row_stream {
    STREAM_SHARED,     // for each group: how much it shares with the one before
    STREAM_LEADING,    // and its design and leading rows
    STREAM_ITEMS,      // and how many items it has
    STREAM_STEP_LOW,   // for each item: the first byte of its step
    STREAM_STEP_HIGH,  // the second
    STREAM_STEP_REST,  // any more
    STREAM_RANKS,      // for each item: its ranks
    STREAM_SYMMETRIES, // for each record whose autotopism order is not 1
    ROW_STREAMS,
} row_stream;

enum {
    WINDOW_RANKS = 32, // ranks in one item
};

typedef struct row_codec {
    codec base;
    const kernel *kernel;
    const sealed_level *designs;
    uint32_t n;
    uint32_t k;
    uint32_t depth;   // rows in a record
    uint32_t leading; // rows that a group shares
    bool finished;
    bool ranked; // the last two rows are given by a rank
} row_codec;

typedef struct row_record {
    uint64_t design;
    edge_set rows[MAX_ROWS];
    uint128 order; // 1 in a partial record
} row_record;

// `designs` must outlive the codec.
youden_status row_codec_build(row_codec *out, const sealed_level *designs, uint32_t n, uint32_t k,
                              uint32_t depth, youden_error *error);

// NULL if `records` is another kind of codec.
const row_codec *row_codec_of(const codec *records);

void row_record_write(const row_codec *format, const row_record *from, uint8_t *bytes);
void row_record_read(const row_codec *format, const uint8_t *bytes, row_record *to);

// The mark of a block that holds a record with this autotopism order.
static inline uint64_t order_mark(uint128 order) {
    return UINT64_C(1) << (order == 1 ? 0 : 1 + (uint32_t)(order % 61));
}

#endif
