#include "stages/generate/row_codec.h"

#include "stages/generate/row_encoder.h"
#include "stages/generate/row_reader.h"
#include "storage/failure.h"

static youden_status new_encoder(const codec *self, encoder **out, youden_error *error) {
    row_encoder *made;
    TRY(row_encoder_new((const row_codec *)self, &made, error));
    *out = row_encoder_base(made);
    return YOUDEN_OK;
}

static youden_status new_decoder(const codec *self, decoder **out, youden_error *error) {
    row_reader *made;
    TRY(row_reader_new((const row_codec *)self, &made, error));
    *out = &made->base;
    return YOUDEN_OK;
}

youden_status row_codec_build(row_codec *out, const sealed_level *designs, uint32_t n, uint32_t k,
                              uint32_t depth, youden_error *error) {
    if (n * k > MAX_EDGES) {
        return FAIL(error, YOUDEN_INVALID, "rows need n * k <= %d, and %u * %u is more", MAX_EDGES,
                    n, k);
    }
    const bool finished = depth == k;
    const bool ranked = finished && k >= 3;
    const size_t key_size = DESIGN_NUMBER_SIZE + depth * sizeof(edge_set);
    *out = (row_codec){.base = {.key_size = key_size,
                                .record_size = key_size + (finished ? sizeof(uint128) : 0),
                                .entropy_only = true,
                                .new_encoder = new_encoder,
                                .new_decoder = new_decoder},
                       .designs = designs,
                       .n = n,
                       .k = k,
                       .depth = depth,
                       .leading = depth - (ranked ? 3 : 1),
                       .finished = finished,
                       .ranked = ranked};
    return kernel_choose(&out->kernel, error);
}

const row_codec *row_codec_of(const codec *records) {
    return records->new_encoder == new_encoder ? (const row_codec *)records : NULL;
}

void row_record_write(const row_codec *format, const row_record *from, uint8_t *bytes) {
    put_u64(bytes, from->design);
    for (size_t r = 0; r < format->depth; r++) {
        put_u128(bytes + DESIGN_NUMBER_SIZE + r * sizeof(edge_set), from->rows[r]);
    }
    if (format->finished) {
        put_u128(bytes + format->base.key_size, from->order);
    }
}

void row_record_read(const row_codec *format, const uint8_t *bytes, row_record *to) {
    to->design = get_u64(bytes);
    for (size_t r = 0; r < format->depth; r++) {
        to->rows[r] = get_u128(bytes + DESIGN_NUMBER_SIZE + r * sizeof(edge_set));
    }
    to->order = format->finished ? get_u128(bytes + format->base.key_size) : 1;
}
