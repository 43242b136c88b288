// A block as it is stored, in runs and in levels alike: a header, two keys and one zstd frame.
#ifndef STORAGE_BLOCK_H
#define STORAGE_BLOCK_H

#include "storage/buffer.h"
#include "storage/codec.h"

enum {
    BLOCK_HEADER_SIZE = 72,
    MAX_BLOCK_SIZE = BLOCK_HEADER_SIZE + 2 * MAX_KEY_SIZE + PAYLOAD_LIMIT + PAYLOAD_LIMIT / 64,
};

// The pointers lead into the bytes that were parsed.
typedef struct stored_block {
    const uint8_t *bytes;
    size_t size;
    size_t key_size;
    uint64_t checksum;
    payload content; // all but the streams
} stored_block;

// The bytes before the frame.
static inline size_t block_head_size(size_t key_size) {
    return BLOCK_HEADER_SIZE + 2 * key_size;
}

// Looks at the head alone, and leaves the checksum to block_check.
youden_status block_parse_head(const uint8_t *bytes, size_t key_size, stored_block *out,
                               youden_error *error);
// Parses exactly one block, and tests its checksum.
youden_status block_check(const uint8_t *bytes, size_t size, size_t key_size, stored_block *out,
                          youden_error *error);

// Both start zeroed, and belong to one thread.
typedef struct block_packer {
    struct ZSTD_CCtx_s *context;
    byte_buffer bytes;
} block_packer;

typedef struct block_unpacker {
    struct ZSTD_DCtx_s *context;
} block_unpacker;

typedef enum block_effort {
    EFFORT_ENTROPY, // Huffman codes, and next to no search for repeats
    EFFORT_QUICK,   // for blocks that are read once
    EFFORT_FULL,
} block_effort;

static inline block_effort codec_effort(const codec *records) {
    return records->entropy_only ? EFFORT_ENTROPY : EFFORT_FULL;
}

// `out` is valid until the packer's next call.
youden_status block_pack(block_packer *packer, const payload *in, size_t key_size,
                         block_effort effort, stored_block *out, youden_error *error);
void block_packer_free(block_packer *packer);

// `out`, with its keys, then lies in `store`.
youden_status block_unpack(block_unpacker *unpacker, const stored_block *in, byte_buffer *store,
                           payload *out, youden_error *error);
void block_unpacker_free(block_unpacker *unpacker);

#endif
