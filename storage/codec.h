// How records become the payload of a block, and back.
//
// The records of a level have one width. Each is a key, ordered by memcmp, and then a value.
// An implementation embeds the structs below as its first member.
#ifndef STORAGE_CODEC_H
#define STORAGE_CODEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "youden/error.h"

enum {
    MAX_KEY_SIZE = 448,
    MAX_RECORD_SIZE = 512,
    MAX_STREAMS = 8,
    PAYLOAD_TARGET = 160 * 1024, // a block is finished once its payload has this many bytes
    PAYLOAD_LIMIT = 256 * 1024,  // and it never has more than this
};

// A block before compression. Each stream gets entropy tables of its own within the one frame.
typedef struct payload {
    const uint8_t *stream[MAX_STREAMS];
    size_t size[MAX_STREAMS];
    uint64_t records;
    uint64_t digest; // the sum of the records' hashes, which are the codec's own
    uint64_t marks;  // the OR of the codec's marks of the records: lets a reader skip the block
    const uint8_t *first_key;
    const uint8_t *last_key;
} payload;

typedef struct encoder encoder;
struct encoder {
    // Keys come in ascending order.
    youden_status (*add)(encoder *self, const uint8_t *record, youden_error *error);
    // Payload bytes so far.
    size_t (*size)(const encoder *self);
    // `out` is valid until the next `add`, which starts another block.
    void (*finish)(encoder *self, payload *out);
    void (*free)(encoder *self);
};

// Decoders take any bytes: what is malformed gives YOUDEN_DAMAGED.
typedef struct decoder decoder;
struct decoder {
    // `in` and its bytes must stay as they are while the block is read.
    youden_status (*start)(decoder *self, const payload *in, youden_error *error);
    // YOUDEN_END after the block's last record.
    youden_status (*next)(decoder *self, uint8_t *record, youden_error *error);
    // Passes over records faster than `next` does. May be NULL.
    youden_status (*skip)(decoder *self, uint64_t records, youden_error *error);
    void (*free)(decoder *self);
};

// Shared between threads. Each encoder and decoder belongs to one.
typedef struct codec codec;
struct codec {
    size_t key_size;
    size_t record_size;
    bool entropy_only; // the streams hold no repeats that zstd should spend time looking for
    youden_status (*new_encoder)(const codec *self, encoder **out, youden_error *error);
    youden_status (*new_decoder)(const codec *self, decoder **out, youden_error *error);
    // Folds `other` into the record with the same key. NULL keeps one of the two.
    youden_status (*combine)(const codec *self, uint8_t *into, const uint8_t *other,
                             youden_error *error);
};

// For any records: each is stored as what differs from the one before. Duplicates are dropped.
codec plain_codec(size_t key_size, size_t record_size);

// The same, for records that end in a big-endian 128-bit weight. Duplicates add their weights,
// and an overflow is a failure.
codec weighted_codec(size_t key_size, size_t record_size);

#endif
