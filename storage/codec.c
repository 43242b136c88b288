// The codec for records of any kind: each key is stored as what follows the bytes that it shares
// with the key before it.
#include "storage/codec.h"

#include <stdlib.h>
#include <xxhash.h>

#include "storage/buffer.h"
#include "storage/failure.h"

enum {
    STREAM_SHARED, // a byte for each record: how many it shares
    STREAM_FIRST,  // the byte after those
    STREAM_REST,   // of the key
    STREAM_VALUE,
    PLAIN_STREAMS,
};

typedef struct plain_encoder {
    encoder base;
    size_t key_size;
    size_t record_size;
    byte_buffer stream[PLAIN_STREAMS];
    size_t size;
    uint64_t records;
    uint64_t digest;
    uint8_t first_key[MAX_KEY_SIZE];
    uint8_t last_key[MAX_KEY_SIZE];
} plain_encoder;

typedef struct plain_decoder {
    decoder base;
    size_t key_size;
    size_t record_size;
    const payload *in;
    uint64_t done;
    size_t rest_used;
    uint8_t key[MAX_KEY_SIZE];
} plain_decoder;

static youden_status plain_add(encoder *base, const uint8_t *record, youden_error *error) {
    plain_encoder *self = (plain_encoder *)base;
    size_t shared = 0;
    if (self->records == 0) {
        for (size_t s = 0; s < PLAIN_STREAMS; s++) {
            self->stream[s].size = 0;
        }
        self->digest = 0;
        memcpy(self->first_key, record, self->key_size);
    } else {
        const size_t most = self->key_size - 1 < UINT8_MAX ? self->key_size - 1 : UINT8_MAX;
        while (shared < most && record[shared] == self->last_key[shared]) {
            shared++;
        }
    }
    const uint8_t shared_byte = (uint8_t)shared;
    buffer_add(&self->stream[STREAM_SHARED], &shared_byte, 1);
    buffer_add(&self->stream[STREAM_FIRST], record + shared, 1);
    buffer_add(&self->stream[STREAM_REST], record + shared + 1, self->key_size - shared - 1);
    buffer_add(&self->stream[STREAM_VALUE], record + self->key_size,
               self->record_size - self->key_size);
    for (size_t s = 0; s < PLAIN_STREAMS; s++) {
        if (self->stream[s].failed) {
            return OUT_OF_MEMORY(error);
        }
    }
    memcpy(self->last_key, record, self->key_size);
    self->size += 1 + self->record_size - shared;
    self->digest += XXH3_64bits(record, self->record_size);
    self->records++;
    return YOUDEN_OK;
}

static size_t plain_size(const encoder *base) {
    return ((const plain_encoder *)base)->size;
}

static void plain_finish(encoder *base, payload *out) {
    plain_encoder *self = (plain_encoder *)base;
    *out = (payload){.first_key = self->first_key, .last_key = self->last_key};
    if (self->records > 0) {
        out->records = self->records;
        out->digest = self->digest;
        for (size_t s = 0; s < PLAIN_STREAMS; s++) {
            out->stream[s] = self->stream[s].data;
            out->size[s] = self->stream[s].size;
        }
    }
    self->records = 0;
    self->size = 0;
}

static void plain_encoder_free(encoder *base) {
    plain_encoder *self = (plain_encoder *)base;
    for (size_t s = 0; s < PLAIN_STREAMS; s++) {
        buffer_free(&self->stream[s]);
    }
    free(self);
}

static youden_status check_sizes(const codec *self, youden_error *error) {
    if (self->key_size == 0 || self->key_size > MAX_KEY_SIZE ||
        self->record_size < self->key_size || self->record_size > MAX_RECORD_SIZE) {
        return FAIL(error, YOUDEN_INVALID, "cannot store records of %zu bytes with keys of %zu",
                    self->record_size, self->key_size);
    }
    return YOUDEN_OK;
}

static youden_status plain_new_encoder(const codec *self, encoder **out, youden_error *error) {
    TRY(check_sizes(self, error));
    plain_encoder *made = malloc(sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    *made = (plain_encoder){.base = {plain_add, plain_size, plain_finish, plain_encoder_free},
                            .key_size = self->key_size,
                            .record_size = self->record_size};
    *out = &made->base;
    return YOUDEN_OK;
}

static youden_status malformed(youden_error *error) {
    return FAIL(error, YOUDEN_DAMAGED, "its records do not decode");
}

static youden_status plain_start(decoder *base, const payload *in, youden_error *error) {
    plain_decoder *self = (plain_decoder *)base;
    self->in = NULL;
    if (in->size[STREAM_SHARED] != in->records || in->size[STREAM_FIRST] != in->records ||
        in->size[STREAM_VALUE] != in->records * (self->record_size - self->key_size)) {
        return malformed(error);
    }
    self->in = in;
    self->done = 0;
    self->rest_used = 0;
    return YOUDEN_OK;
}

static youden_status plain_next(decoder *base, uint8_t *record, youden_error *error) {
    plain_decoder *self = (plain_decoder *)base;
    const payload *in = self->in;
    if (in == NULL || self->done == in->records) {
        return YOUDEN_END;
    }
    const size_t shared = in->stream[STREAM_SHARED][self->done];
    if (shared >= self->key_size || (self->done == 0 && shared > 0) ||
        self->key_size - shared - 1 > in->size[STREAM_REST] - self->rest_used) {
        return malformed(error);
    }
    const size_t rest = self->key_size - shared - 1;
    const size_t value = self->record_size - self->key_size;
    self->key[shared] = in->stream[STREAM_FIRST][self->done];
    if (rest > 0) {
        memcpy(self->key + shared + 1, in->stream[STREAM_REST] + self->rest_used, rest);
    }
    memcpy(record, self->key, self->key_size);
    if (value > 0) {
        memcpy(record + self->key_size, in->stream[STREAM_VALUE] + self->done * value, value);
    }
    self->rest_used += rest;
    self->done++;
    return YOUDEN_OK;
}

static void plain_decoder_free(decoder *base) {
    free(base);
}

static youden_status plain_new_decoder(const codec *self, decoder **out, youden_error *error) {
    TRY(check_sizes(self, error));
    plain_decoder *made = malloc(sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    *made = (plain_decoder){.base = {plain_start, plain_next, NULL, plain_decoder_free},
                            .key_size = self->key_size,
                            .record_size = self->record_size};
    *out = &made->base;
    return YOUDEN_OK;
}

static youden_status add_weights(const codec *self, uint8_t *into, const uint8_t *other,
                                 youden_error *error) {
    const size_t at = self->record_size - sizeof(uint128);
    uint128 sum;
    if (__builtin_add_overflow(get_u128(into + at), get_u128(other + at), &sum)) {
        return FAIL(error, YOUDEN_FAILED, "a count passes 2^128, which is more than can be stored");
    }
    put_u128(into + at, sum);
    return YOUDEN_OK;
}

codec plain_codec(size_t key_size, size_t record_size) {
    return (codec){.key_size = key_size,
                   .record_size = record_size,
                   .new_encoder = plain_new_encoder,
                   .new_decoder = plain_new_decoder};
}

codec weighted_codec(size_t key_size, size_t record_size) {
    codec weighted = plain_codec(key_size, record_size);
    weighted.combine = add_weights;
    return weighted;
}
