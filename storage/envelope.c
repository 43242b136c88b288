#include "storage/envelope.h"

#include <xxhash.h>

#include "storage/failure.h"

enum {
    VERSION_AT = ENVELOPE_KIND_SIZE,
    LENGTH_AT = VERSION_AT + 4,
    HEAD_SIZE = LENGTH_AT + 8,
    CHECKSUM_SIZE = 8,
};

size_t envelope_begin(byte_buffer *to, const char kind[ENVELOPE_KIND_SIZE]) {
    const size_t start = to->size;
    buffer_add(to, (const uint8_t *)kind, ENVELOPE_KIND_SIZE);
    buffer_add_u32(to, FORMAT_VERSION);
    buffer_add_u64(to, 0);
    return start;
}

void envelope_end(byte_buffer *to, size_t start) {
    if (!to->failed) {
        put_u64(to->data + start + LENGTH_AT, to->size - start - HEAD_SIZE);
        buffer_add_u64(to, XXH3_64bits(to->data + start, to->size - start));
    }
}

youden_status envelope_save(byte_buffer *built, const char *path, youden_error *error) {
    if (built->failed) {
        buffer_free(built);
        return OUT_OF_MEMORY(error);
    }
    const youden_status status = io_save(path, built->data, built->size, error);
    buffer_free(built);
    return status;
}

youden_status envelope_read(const io_file *file, uint64_t *offset,
                            const char kind[ENVELOPE_KIND_SIZE], byte_buffer *store,
                            byte_parser *body, youden_error *error) {
    *body = (byte_parser){0};
    uint8_t head[HEAD_SIZE];
    uint64_t file_size;
    TRY(io_size(file, &file_size, error));
    TRY(io_read(file, *offset, head, sizeof head, error));
    if (memcmp(head, kind, ENVELOPE_KIND_SIZE) != 0) {
        return FAIL(error, YOUDEN_DAMAGED, "%s is not the kind of file that belongs there",
                    file->path);
    }
    if (get_u32(head + VERSION_AT) != FORMAT_VERSION) {
        return FAIL(error, YOUDEN_DAMAGED,
                    "%s has format version %u, and this youden reads version %d: it is damaged, or "
                    "from a newer youden",
                    file->path, get_u32(head + VERSION_AT), FORMAT_VERSION);
    }
    const uint64_t length = get_u64(head + LENGTH_AT);
    if (length > file_size) {
        return FAIL(error, YOUDEN_DAMAGED, "%s is cut short", file->path);
    }
    const size_t covered = HEAD_SIZE + (size_t)length;
    uint8_t *bytes = buffer_reset(store, covered + CHECKSUM_SIZE);
    if (bytes == NULL) {
        return OUT_OF_MEMORY(error);
    }
    TRY(io_read(file, *offset, bytes, store->size, error));
    if (XXH3_64bits(bytes, covered) != get_u64(bytes + covered)) {
        return FAIL(error, YOUDEN_DAMAGED, "%s fails its checksum", file->path);
    }
    *offset += store->size;
    *body = (byte_parser){.at = bytes + HEAD_SIZE, .left = (size_t)length};
    return YOUDEN_OK;
}

youden_status envelope_load(const char *path, const char kind[ENVELOPE_KIND_SIZE],
                            byte_buffer *store, byte_parser *body, youden_error *error) {
    io_file file;
    uint64_t offset = 0;
    *body = (byte_parser){0};
    TRY(io_open(&file, path, IO_READ, error));
    return io_close(&file, envelope_read(&file, &offset, kind, store, body, error), error);
}
