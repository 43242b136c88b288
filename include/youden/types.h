// The values that the rest of the interface passes around.
#ifndef YOUDEN_TYPES_H
#define YOUDEN_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    YOUDEN_MAX_ORDER = 256, // rows, columns and symbols of a rectangle or array
    YOUDEN_MAX_JOB_N = 32,  // columns of a job
    YOUDEN_MAX_CELLS = 128, // n * k, for a job that goes past its designs
    YOUDEN_COUNT_TEXT = 40, // bytes that hold any youden_count in decimal
};

// With lambda = k(k-1)/(n-1), what any two columns share.
typedef enum youden_family {
    YOUDEN_FAMILY_YOUDEN, // exactly lambda symbols
    YOUDEN_FAMILY_NEAR,   // the floor or the ceiling of lambda, which is not whole
    YOUDEN_FAMILY_TRIPLE, // lambda - 1, lambda or lambda + 1 symbols, and all three occur
    YOUDEN_FAMILY_LATIN,  // any number
} youden_family;

typedef enum youden_array_kind {
    YOUDEN_ARRAY_NONE,
    YOUDEN_ARRAY_TRIPLE,
    YOUDEN_ARRAY_DOUBLE,   // proper
    YOUDEN_ARRAY_SESQUI,   // proper
    YOUDEN_ARRAY_SESQUI_T, // the transpose of a proper sesqui array
    YOUDEN_ARRAY_KINDS,
} youden_array_kind;

// Cell (r, c) is cells[r * columns + c]. Symbols count from 0.
typedef struct youden_array {
    uint32_t rows;
    uint32_t columns;
    uint8_t cells[YOUDEN_MAX_ORDER * YOUDEN_MAX_ORDER];
} youden_array;

// An array with k rows, n columns and the symbols 0..n-1.
typedef youden_array youden_rectangle;

// A count that may pass 2^64.
typedef struct youden_count {
    uint64_t high;
    uint64_t low;
} youden_count;

// All three are 0 for a disconnected design.
typedef struct youden_efficiency {
    double a;
    double d;
    double e;
} youden_efficiency;

const char *youden_version(void);

// The names that the command line and its JSON use.
const char *youden_family_name(youden_family family);
const char *youden_array_kind_name(youden_array_kind kind);

// YOUDEN_FAMILY_YOUDEN where lambda is whole, else YOUDEN_FAMILY_NEAR.
youden_family youden_balanced_family(uint32_t n, uint32_t k);

// Writes `count` in decimal and returns `text`.
const char *youden_count_text(youden_count count, char text[YOUDEN_COUNT_TEXT]);

#ifdef __cplusplus
}
#endif

#endif
