#include "storage/block.h"

#define ZSTD_STATIC_LINKING_ONLY // for the name of one parameter, which we can do without
#include <xxhash.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "storage/failure.h"

enum {
    CHECKSUM_SIZE = 8,
    SIZE_AT = 8,
    KEY_SIZE_AT = 12,
    RECORDS_AT = 16,
    DIGEST_AT = 24,
    MARKS_AT = 32,
    STREAMS_AT = 40,
    UNPACK_SLACK = 64, // zeros after the last stream, for decoders that load whole words
    ENTROPY_STRIDE = 4096,
};

static size_t payload_size(const payload *of) {
    size_t size = 0;
    for (size_t s = 0; s < MAX_STREAMS; s++) {
        size += of->size[s];
    }
    return size;
}

youden_status block_parse_head(const uint8_t *bytes, size_t key_size, stored_block *out,
                               youden_error *error) {
    *out = (stored_block){.bytes = bytes,
                          .size = get_u32(bytes + SIZE_AT),
                          .key_size = key_size,
                          .checksum = get_u64(bytes),
                          .content = {.records = get_u64(bytes + RECORDS_AT),
                                      .digest = get_u64(bytes + DIGEST_AT),
                                      .marks = get_u64(bytes + MARKS_AT),
                                      .first_key = bytes + BLOCK_HEADER_SIZE,
                                      .last_key = bytes + BLOCK_HEADER_SIZE + key_size}};
    for (size_t s = 0; s < MAX_STREAMS; s++) {
        out->content.size[s] = get_u32(bytes + STREAMS_AT + 4 * s);
    }
    if (get_u32(bytes + KEY_SIZE_AT) != key_size || out->size <= block_head_size(key_size) ||
        out->size > MAX_BLOCK_SIZE || out->content.records == 0 ||
        payload_size(&out->content) > PAYLOAD_LIMIT) {
        return FAIL(error, YOUDEN_DAMAGED, "its header is malformed");
    }
    return YOUDEN_OK;
}

youden_status block_check(const uint8_t *bytes, size_t size, size_t key_size, stored_block *out,
                          youden_error *error) {
    if (size < block_head_size(key_size) || get_u32(bytes + SIZE_AT) != size ||
        XXH3_64bits(bytes + CHECKSUM_SIZE, size - CHECKSUM_SIZE) != get_u64(bytes)) {
        return FAIL(error, YOUDEN_DAMAGED, "it fails its checksum");
    }
    return block_parse_head(bytes, key_size, out, error);
}

static youden_status zstd_failure(size_t code, youden_status status, youden_error *error) {
    if (ZSTD_getErrorCode(code) == ZSTD_error_memory_allocation) {
        return OUT_OF_MEMORY(error);
    }
    return FAIL(error, status, "zstd: %s", ZSTD_getErrorName(code));
}

// A setting that this zstd refuses costs time or bytes, and never a record.
static void set_effort(ZSTD_CCtx *context, block_effort effort, size_t size) {
    (void)ZSTD_CCtx_reset(context, ZSTD_reset_session_and_parameters);
    (void)ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, effort == EFFORT_FULL ? 3 : 1);
    (void)ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
    (void)ZSTD_CCtx_setPledgedSrcSize(context, size);
    // A long stride all but ends the search, and would turn off the Huffman codes too.
    if (effort == EFFORT_ENTROPY &&
        !ZSTD_isError(ZSTD_CCtx_setParameter(context, ZSTD_c_literalCompressionMode, 1))) {
        (void)ZSTD_CCtx_setParameter(context, ZSTD_c_targetLength, ENTROPY_STRIDE);
        (void)ZSTD_CCtx_setParameter(context, ZSTD_c_hashLog, ZSTD_HASHLOG_MIN);
    }
}

// The flush after each stream starts new entropy tables.
static youden_status compress(ZSTD_CCtx *context, const payload *in, ZSTD_outBuffer *frame,
                              youden_error *error) {
    size_t last = MAX_STREAMS - 1;
    while (last > 0 && in->size[last] == 0) {
        last--;
    }
    for (size_t s = 0; s <= last; s++) {
        ZSTD_inBuffer stream = {in->stream[s], in->size[s], 0};
        const size_t left =
            ZSTD_compressStream2(context, frame, &stream, s == last ? ZSTD_e_end : ZSTD_e_flush);
        if (ZSTD_isError(left)) {
            return zstd_failure(left, YOUDEN_FAILED, error);
        }
        if (left != 0) {
            return FAIL(error, YOUDEN_FAILED, "a block outgrew its buffer");
        }
    }
    return YOUDEN_OK;
}

youden_status block_pack(block_packer *packer, const payload *in, size_t key_size,
                         block_effort effort, stored_block *out, youden_error *error) {
    const size_t size = payload_size(in);
    if (size > PAYLOAD_LIMIT || in->records == 0 || key_size > MAX_KEY_SIZE) {
        return FAIL(error, YOUDEN_FAILED, "a stage made an empty or oversized block");
    }
    if (packer->context == NULL) {
        packer->context = ZSTD_createCCtx();
    }
    const size_t head = block_head_size(key_size);
    const size_t room = ZSTD_compressBound(size) + (size_t)MAX_STREAMS * 64;
    uint8_t *bytes = buffer_reset(&packer->bytes, head + room);
    if (packer->context == NULL || bytes == NULL) {
        return OUT_OF_MEMORY(error);
    }
    set_effort(packer->context, effort, size);
    ZSTD_outBuffer frame = {bytes + head, room, 0};
    TRY(compress(packer->context, in, &frame, error));

    put_u32(bytes + SIZE_AT, (uint32_t)(head + frame.pos));
    put_u32(bytes + KEY_SIZE_AT, (uint32_t)key_size);
    put_u64(bytes + RECORDS_AT, in->records);
    put_u64(bytes + DIGEST_AT, in->digest);
    put_u64(bytes + MARKS_AT, in->marks);
    for (size_t s = 0; s < MAX_STREAMS; s++) {
        put_u32(bytes + STREAMS_AT + 4 * s, (uint32_t)in->size[s]);
    }
    memcpy(bytes + BLOCK_HEADER_SIZE, in->first_key, key_size);
    memcpy(bytes + BLOCK_HEADER_SIZE + key_size, in->last_key, key_size);
    put_u64(bytes, XXH3_64bits(bytes + CHECKSUM_SIZE, head + frame.pos - CHECKSUM_SIZE));
    return block_parse_head(bytes, key_size, out, error);
}

void block_packer_free(block_packer *packer) {
    ZSTD_freeCCtx(packer->context);
    packer->context = NULL;
    buffer_free(&packer->bytes);
}

youden_status block_unpack(block_unpacker *unpacker, const stored_block *in, byte_buffer *store,
                           payload *out, youden_error *error) {
    if (unpacker->context == NULL) {
        unpacker->context = ZSTD_createDCtx();
    }
    const size_t size = payload_size(&in->content);
    const size_t keys = 2 * in->key_size;
    uint8_t *bytes = buffer_reset(store, keys + size + UNPACK_SLACK);
    if (unpacker->context == NULL || bytes == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const size_t head = block_head_size(in->key_size);
    const size_t got = ZSTD_decompressDCtx(unpacker->context, bytes + keys, size, in->bytes + head,
                                           in->size - head);
    if (ZSTD_isError(got)) {
        return zstd_failure(got, YOUDEN_DAMAGED, error);
    }
    if (got != size) {
        return FAIL(error, YOUDEN_DAMAGED, "it holds fewer bytes than its header says");
    }
    memcpy(bytes, in->content.first_key, keys);
    memset(bytes + keys + size, 0, UNPACK_SLACK);
    *out = in->content;
    out->first_key = bytes;
    out->last_key = bytes + in->key_size;
    bytes += keys;
    for (size_t s = 0; s < MAX_STREAMS; s++) {
        out->stream[s] = bytes;
        bytes += out->size[s];
    }
    return YOUDEN_OK;
}

void block_unpacker_free(block_unpacker *unpacker) {
    ZSTD_freeDCtx(unpacker->context);
    unpacker->context = NULL;
}
