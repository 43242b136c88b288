// Building and parsing byte strings. Both sides remember a failure, so callers check once.
#ifndef STORAGE_BUFFER_H
#define STORAGE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

#include "storage/bytes.h"

// Starts zeroed.
typedef struct byte_buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool failed; // an allocation did
} byte_buffer;

// Drops what the buffer holds, and gives room for `size` bytes. NULL if memory runs out.
uint8_t *buffer_reset(byte_buffer *buffer, size_t size);
void buffer_add(byte_buffer *buffer, const uint8_t *bytes, size_t size);
void buffer_add_u32(byte_buffer *buffer, uint32_t value);
void buffer_add_u64(byte_buffer *buffer, uint64_t value);
void buffer_free(byte_buffer *buffer);

// Reading past the end gives zeros and sets `failed`.
typedef struct byte_parser {
    const uint8_t *at;
    size_t left;
    bool failed;
} byte_parser;

void parse_bytes(byte_parser *from, uint8_t *to, size_t size);
uint32_t parse_u32(byte_parser *from);
uint64_t parse_u64(byte_parser *from);
// A count of items that take at least `item_size` bytes each: 0 if the rest cannot hold so many.
size_t parse_length(byte_parser *from, size_t item_size);

static inline bool parsed_whole(const byte_parser *from) {
    return !from->failed && from->left == 0;
}

#endif
