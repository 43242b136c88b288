// Integers as big-endian bytes, so that memcmp orders keys as numbers.
#ifndef STORAGE_BYTES_H
#define STORAGE_BYTES_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

__extension__ typedef unsigned __int128 uint128;

static inline void put_u32(uint8_t *to, uint32_t value) {
    value = htobe32(value);
    memcpy(to, &value, sizeof value);
}

static inline void put_u64(uint8_t *to, uint64_t value) {
    value = htobe64(value);
    memcpy(to, &value, sizeof value);
}

static inline void put_u128(uint8_t *to, uint128 value) {
    put_u64(to, (uint64_t)(value >> 64));
    put_u64(to + 8, (uint64_t)value);
}

static inline uint32_t get_u32(const uint8_t *from) {
    uint32_t value;
    memcpy(&value, from, sizeof value);
    return be32toh(value);
}

static inline uint64_t get_u64(const uint8_t *from) {
    uint64_t value;
    memcpy(&value, from, sizeof value);
    return be64toh(value);
}

static inline uint128 get_u128(const uint8_t *from) {
    return (uint128)get_u64(from) << 64 | get_u64(from + 8);
}

#endif
