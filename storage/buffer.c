#include "storage/buffer.h"

#include <stdlib.h>

enum {
    FIRST_CAPACITY = 256,
};

// Room for `size` more bytes, which now count as part of the buffer. NULL if memory runs out.
static uint8_t *buffer_extend(byte_buffer *buffer, size_t size) {
    if (buffer->data == NULL || size > buffer->capacity - buffer->size) {
        size_t capacity = buffer->capacity + buffer->capacity / 2 + FIRST_CAPACITY;
        if (capacity < buffer->size + size) {
            capacity = buffer->size + size;
        }
        uint8_t *data = size > SIZE_MAX / 2 ? NULL : realloc(buffer->data, capacity);
        if (data == NULL) {
            buffer->failed = true;
            return NULL;
        }
        buffer->data = data;
        buffer->capacity = capacity;
    }
    buffer->size += size;
    return buffer->data + buffer->size - size;
}

uint8_t *buffer_reset(byte_buffer *buffer, size_t size) {
    buffer->size = 0;
    return buffer_extend(buffer, size);
}

void buffer_add(byte_buffer *buffer, const uint8_t *bytes, size_t size) {
    uint8_t *room = buffer_extend(buffer, size);
    if (room != NULL && size > 0) {
        memcpy(room, bytes, size);
    }
}

void buffer_add_u32(byte_buffer *buffer, uint32_t value) {
    uint8_t bytes[sizeof value];
    put_u32(bytes, value);
    buffer_add(buffer, bytes, sizeof bytes);
}

void buffer_add_u64(byte_buffer *buffer, uint64_t value) {
    uint8_t bytes[sizeof value];
    put_u64(bytes, value);
    buffer_add(buffer, bytes, sizeof bytes);
}

void buffer_free(byte_buffer *buffer) {
    free(buffer->data);
    *buffer = (byte_buffer){0};
}

void parse_bytes(byte_parser *from, uint8_t *to, size_t size) {
    if (size > from->left) {
        from->failed = true;
        memset(to, 0, size);
    } else if (size > 0) {
        memcpy(to, from->at, size);
        from->at += size;
        from->left -= size;
    }
}

uint32_t parse_u32(byte_parser *from) {
    uint8_t bytes[sizeof(uint32_t)];
    parse_bytes(from, bytes, sizeof bytes);
    return get_u32(bytes);
}

uint64_t parse_u64(byte_parser *from) {
    uint8_t bytes[sizeof(uint64_t)];
    parse_bytes(from, bytes, sizeof bytes);
    return get_u64(bytes);
}

size_t parse_length(byte_parser *from, size_t item_size) {
    const uint64_t count = parse_u64(from);
    if (count > from->left / item_size) {
        from->failed = true;
        return 0;
    }
    return (size_t)count;
}
