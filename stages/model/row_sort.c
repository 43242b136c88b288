#include "stages/model/row_sort.h"

void rows_sort(edge_set *rows, uint32_t count) {
    for (uint32_t i = 1; i < count; i++) {
        const edge_set row = rows[i];
        uint32_t at = i;
        for (; at > 0 && rows[at - 1] > row; at--) {
            rows[at] = rows[at - 1];
        }
        rows[at] = row;
    }
}

// Takes from both ends at once, which gives the processor two chains to work on. The first half is
// the shorter by at most one, so neither end runs past its half.
static void merge_halves(const edge_set *from, size_t count, edge_set *to) {
    const edge_set *low = from;
    const edge_set *high = from + count / 2;
    const edge_set *low_end = high;
    const edge_set *high_end = from + count;
    for (size_t i = 0; i < count / 2; i++) {
        const bool front = *high < *low;
        to[i] = *(front ? high : low);
        high += front;
        low += !front;
        const bool back = high_end[-1] < low_end[-1];
        to[count - 1 - i] = (back ? low_end : high_end)[-1];
        low_end -= back;
        high_end -= !back;
    }
    if (count % 2 != 0) {
        to[count / 2] = low < low_end ? *low : *high;
    }
}

// Both arrays hold the same rows at the start, and `to` holds them sorted at the end.
static void sort_into(edge_set *from, size_t count, edge_set *to) {
    if (count > 1) {
        sort_into(to, count / 2, from);
        sort_into(to + count / 2, count - count / 2, from + count / 2);
        merge_halves(from, count, to);
    }
}

void rows_merge_sort(edge_set *rows, edge_set *spare, size_t count) {
    size_t ascending = 1;
    while (ascending < count && rows[ascending - 1] <= rows[ascending]) {
        ascending++;
    }
    if (ascending < count) {
        memcpy(spare, rows, count * sizeof *rows);
        sort_into(spare, count, rows);
    }
}
