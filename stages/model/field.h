// Small finite fields, and the groups in which their elements add.
#ifndef STAGES_MODEL_FIELD_H
#define STAGES_MODEL_FIELD_H

#include <stdbool.h>
#include <stdint.h>

enum {
    MAX_FIELD = 13 * 13 * 13, // for the largest projective plane with at most 256 points
};

// An element is a number whose digits in base `prime` are the coefficients of a polynomial.
typedef struct finite_field {
    uint32_t order;
    uint32_t prime;
    uint16_t power[MAX_FIELD];     // of a primitive element, for exponents below order - 1
    uint16_t logarithm[MAX_FIELD]; // of each element but 0
} finite_field;

// False unless `order` is a prime power of at most MAX_FIELD.
bool field_make(uint32_t order, finite_field *field);

// For a field of odd order: 1 for a square, -1 for a non-square and 0 for 0.
int field_character(const finite_field *field, uint32_t element);

// a + times * b, digit by digit modulo `base`.
uint32_t digit_sum(uint32_t base, uint32_t a, uint32_t times, uint32_t b);

#endif
