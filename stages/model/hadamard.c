#include "stages/model/hadamard.h"

#include "stages/model/field.h"

// Paley's conference matrix, of order q + 1. Index q is the point at infinity.
static int conference_entry(const finite_field *field, uint32_t row, uint32_t column) {
    const uint32_t q = field->order;
    if (row == q || column == q) {
        return row == column ? 0 : column == q && q % 4 == 3 ? -1 : 1;
    }
    return field_character(field, digit_sum(field->prime, row, field->prime - 1, column));
}

// Sylvester's matrix times one of Paley's: his first if q is 3 modulo 4, and else his second, which
// has a 2 x 2 block for each entry.
static int hadamard_entry(const finite_field *field, uint32_t row, uint32_t column) {
    const uint32_t side = field->order + 1;
    const uint32_t outer_row = row / side;
    const uint32_t outer_column = column / side;
    int entry = conference_entry(field, row % side, column % side);
    if (entry == 0) {
        entry = field->order % 4 == 1 && (outer_row ^ outer_column) % 2 == 1 ? -1 : 1;
    }
    return set_size(outer_row & outer_column) % 2 == 0 ? entry : -entry;
}

bool hadamard_design(uint32_t n, wide_design *found) {
    if (n % 4 != 3) {
        return false;
    }
    finite_field field;
    uint32_t side = n + 1;
    while (side % 2 == 0 && !field_make(side - 1, &field)) {
        side /= 2;
    }
    if (side % 2 != 0) {
        return false;
    }
    // With the last row and column made positive, the other positive entries are the design.
    wide_design_start(found, n, n / 2);
    for (uint32_t c = 0; c < n; c++) {
        const int sign = hadamard_entry(&field, c, n) * hadamard_entry(&field, n, n);
        for (uint32_t s = 0; s < n; s++) {
            if (sign * hadamard_entry(&field, n, s) == hadamard_entry(&field, c, s)) {
                wide_add(&found->column[c], s);
            }
        }
    }
    return true;
}
