#include "stages/model/edge_group.h"

#include <stdlib.h>

#include "storage/failure.h"

// With few rows a design has few factorisations, and nauty is done before a long list is.
bool group_is_listed(uint32_t k, uint128 order) {
    const uint32_t bits = k <= 3 ? 10 : k == 4 ? 13 : 17;
    return k >= 3 && order <= UINT32_C(1) << bits;
}

static size_t table_bytes(uint32_t order, uint32_t edges) {
    return (size_t)order * (2 * edges + 1);
}

uint64_t edge_group_bytes(uint32_t order, uint32_t edges) {
    return table_bytes(order, edges) + sizeof(relabelling) * order;
}

static void element_on_edges(const relabelling *element, const design_edges *edges,
                             uint8_t *image) {
    for (uint32_t e = 0; e < edges->count; e++) {
        image[e] =
            edges->joining[element->column[edges->column[e]]][element->symbol[edges->symbol[e]]];
    }
}

static uint32_t agreement(const uint8_t *a, const uint8_t *b, uint32_t edges) {
    uint32_t equal = 0;
    while (equal < edges && a[edges - 1 - equal] == b[edges - 1 - equal]) {
        equal++;
    }
    return equal;
}

// Descending, which puts the identity first.
static int compare_from_last_edge(const void *left, const void *right, void *width) {
    const uint8_t *a = left;
    const uint8_t *b = right;
    const uint32_t edges = *(const uint32_t *)width;
    const uint32_t equal = agreement(a, b, edges);
    return equal == edges ? 0 : b[edges - 1 - equal] - a[edges - 1 - equal];
}

static youden_status make_room(edge_group *group, uint32_t order, uint32_t edges,
                               youden_error *error) {
    const size_t bytes = table_bytes(order, edges);
    if (bytes > group->capacity) {
        edge_group_free(group);
        group->images = malloc(bytes);
        if (group->images == NULL) {
            return OUT_OF_MEMORY(error);
        }
        group->capacity = bytes;
    }
    group->order = order;
    group->edges = edges;
    group->preimages = group->images + (size_t)order * edges;
    group->shared = group->preimages + (size_t)order * edges;
    return YOUDEN_OK;
}

youden_status edge_group_list(edge_group *group, const design *of, const design_edges *edges,
                              uint32_t order, youden_error *error) {
    uint32_t width = edges->count;
    TRY(make_room(group, order, width, error));
    relabelling *elements = malloc(order * sizeof *elements);
    if (elements == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const youden_status status = design_automorphisms(of, elements, order, error);
    for (size_t g = 0; g < order && status == YOUDEN_OK; g++) {
        element_on_edges(&elements[g], edges, group->preimages + g * width);
    }
    free(elements);
    TRY(status);

    qsort_r(group->preimages, order, width, compare_from_last_edge, &width);
    for (uint32_t g = 0; g < order; g++) {
        const uint8_t *preimage = element_preimage(group, g);
        for (uint32_t e = 0; e < width; e++) {
            group->images[(size_t)g * width + preimage[e]] = (uint8_t)e;
        }
        group->shared[g] = g == 0 ? 0 : (uint8_t)agreement(preimage, preimage - width, width);
    }
    return YOUDEN_OK;
}

void edge_group_free(edge_group *group) {
    free(group->images);
    *group = (edge_group){0};
}

uint32_t lowest_source(const uint8_t *preimage, uint32_t from, uint32_t edges) {
    uint32_t lowest = from;
    for (uint32_t e = from; e < edges; e++) {
        lowest = preimage[e] < lowest ? preimage[e] : lowest;
    }
    return lowest;
}

uint32_t least_row_stabiliser(const edge_group *group, edge_set row, uint32_t *decisive) {
    const uint32_t last = group->edges - 1;
    if (group->order == 1) {
        return 1;
    }
    bool has[MAX_EDGES] = {false};
    for (; row != 0; row &= row - 1) {
        has[edges_first(row)] = true;
    }
    // Each image is compared with the row from the last edge down. Elements that agree as far as
    // the edge that decided one comparison would decide theirs alike, and are passed over.
    uint32_t stabiliser = 1;
    for (uint32_t g = 1; g < group->order;) {
        const uint8_t *preimage = element_preimage(group, g);
        uint32_t equal = group->shared[g];
        while (equal <= last && has[preimage[last - equal]] == has[last - equal]) {
            equal++;
        }
        if (equal > last) {
            stabiliser++;
        } else if (has[last - equal]) {
            *decisive = lowest_source(preimage, last - equal, group->edges);
            return 0;
        }
        do {
            g++;
        } while (g < group->order && group->shared[g] > equal);
    }
    return stabiliser;
}
