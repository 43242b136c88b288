#include "stages/model/field.h"

uint32_t digit_sum(uint32_t base, uint32_t a, uint32_t times, uint32_t b) {
    uint32_t sum = 0;
    for (uint32_t place = 1; a != 0 || b != 0; place *= base, a /= base, b /= base) {
        sum += (a % base + times * (b % base)) % base * place;
    }
    return sum;
}

// Lists the powers of x where x^degree = tail. If they reach all but 0, this is the field.
static bool generates(finite_field *field, uint32_t tail) {
    const uint32_t top = field->order / field->prime;
    uint32_t element = 1;
    for (uint32_t exponent = 0; exponent + 1 < field->order; exponent++) {
        if (exponent > 0 && element == 1) {
            return false;
        }
        field->power[exponent] = (uint16_t)element;
        field->logarithm[element] = (uint16_t)exponent;
        element = digit_sum(field->prime, element % top * field->prime, element / top, tail);
    }
    return element == 1;
}

bool field_make(uint32_t order, finite_field *field) {
    if (order < 2 || order > MAX_FIELD) {
        return false;
    }
    field->order = order;
    field->prime = 2;
    while (order % field->prime != 0) {
        field->prime++;
    }
    uint32_t rest = order;
    while (rest % field->prime == 0) {
        rest /= field->prime;
    }
    for (uint32_t tail = 1; rest == 1 && tail < order; tail++) {
        if (generates(field, tail)) {
            return true;
        }
    }
    return false;
}

int field_character(const finite_field *field, uint32_t element) {
    if (element == 0) {
        return 0;
    }
    return field->logarithm[element] % 2 == 0 ? 1 : -1;
}
