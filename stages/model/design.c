#include "stages/model/design.h"

#include <inttypes.h>

#include "stages/model/family.h"
#include "stages/model/partial_design.h"
#include "stages/model/set.h"
#include "storage/failure.h"

static partial_design all_columns(const design *of) {
    partial_design all = {.n = of->n, .columns = of->n};
    memcpy(all.column, of->column, of->n * sizeof *all.column);
    return all;
}

youden_status design_canonical(const design *from, design *to, relabelling *map,
                               uint8_t order[GROUP_ORDER_SIZE], youden_error *error) {
    partial_design form = all_columns(from);
    group_order found;
    TRY(partial_design_canonical(&form, &form, map, &found, error));
    *to = (design){.n = from->n, .k = from->k};
    memcpy(to->column, form.column, form.n * sizeof *form.column);
    if (order != NULL) {
        group_order_write(&found, order);
    }
    return YOUDEN_OK;
}

// `first`, and then `second`.
static relabelling compose(const relabelling *first, const relabelling *second, uint32_t n) {
    relabelling both = {0};
    for (uint32_t i = 0; i < n; i++) {
        both.column[i] = second->column[first->column[i]];
        both.symbol[i] = second->symbol[first->symbol[i]];
    }
    return both;
}

static relabelling from_vertices(const uint8_t *image, uint32_t n) {
    relabelling map = {0};
    for (uint32_t i = 0; i < n; i++) {
        map.column[i] = image[i];
        map.symbol[i] = (uint8_t)(image[n + i] - n);
    }
    return map;
}

static uint32_t vertex_image(const relabelling *map, uint32_t vertex, uint32_t n) {
    return vertex < n ? map->column[vertex] : n + map->symbol[vertex - n];
}

// Grows the list from the stabiliser of the step's vertex to the step's group, which has one coset
// for each image of that vertex. Returns the new length.
static uint64_t add_cosets(const graph_group *group, chain_step step, uint32_t n,
                           relabelling *elements, uint64_t stabiliser) {
    uint64_t reached = UINT64_C(1) << step.vertex;
    uint64_t listed = stabiliser;
    for (uint64_t coset = 0; coset < listed; coset += stabiliser) {
        const uint32_t vertex = vertex_image(&elements[coset], step.vertex, n);
        for (uint32_t g = 0; g < step.generators; g++) {
            const uint64_t image = UINT64_C(1) << group->generator[g][vertex];
            if ((reached & image) != 0) {
                continue;
            }
            reached |= image;
            const relabelling generator = from_vertices(group->generator[g], n);
            for (uint64_t i = 0; i < stabiliser; i++) {
                elements[listed++] = compose(&elements[coset + i], &generator, n);
            }
        }
    }
    return listed;
}

youden_status design_automorphisms(const design *of, relabelling *elements, uint64_t order,
                                   youden_error *error) {
    elements[0] = (relabelling){0};
    for (uint32_t i = 0; i < of->n; i++) {
        elements[0].column[i] = elements[0].symbol[i] = (uint8_t)i;
    }
    if (order == 1) {
        return YOUDEN_OK;
    }
    const partial_design all = all_columns(of);
    coloured_graph graph;
    graph_labelling labelling;
    graph_group group;
    partial_design_graph(&all, &graph);
    TRY(graph_label(&graph, &labelling, &group, error));
    if (group_order_value(&labelling.order) != order) {
        return FAIL(error, YOUDEN_DAMAGED,
                    "a design does not have the %" PRIu64 " automorphisms on record", order);
    }
    uint64_t listed = 1;
    for (uint32_t i = 0; i < group.steps; i++) {
        listed = add_cosets(&group, group.step[i], of->n, elements, listed);
    }
    if (listed != order) {
        return FAIL(error, YOUDEN_FAILED, "listed %" PRIu64 " of %" PRIu64 " automorphisms", listed,
                    order);
    }
    return YOUDEN_OK;
}

design design_dual(const design *of) {
    design dual = {.n = of->n, .k = of->k};
    sets_transpose(of->column, of->n, dual.column, of->n);
    return dual;
}

bool design_connected(const design *of) {
    uint32_t reached = of->column[0];
    for (uint32_t before = 0; reached != before;) {
        before = reached;
        for (uint32_t c = 0; c < of->n; c++) {
            if ((of->column[c] & reached) != 0) {
                reached |= of->column[c];
            }
        }
    }
    return reached == set_below(of->n);
}

bool design_in_family(const design *of, youden_family family) {
    if (family == YOUDEN_FAMILY_LATIN) {
        return true;
    }
    const bool whole = youden_balanced_family(of->n, of->k) == YOUDEN_FAMILY_YOUDEN;
    if (whole == (family == YOUDEN_FAMILY_NEAR)) {
        return false;
    }
    const share_range range = family_range(of->n, of->k, family);
    uint64_t sizes = 0;
    for (uint32_t a = 0; a < of->n; a++) {
        for (uint32_t b = 0; b < a; b++) {
            const uint32_t shared = set_size(of->column[a] & of->column[b]);
            if (!share_allowed(range, shared)) {
                return false;
            }
            sizes |= UINT64_C(1) << shared;
        }
    }
    return family != YOUDEN_FAMILY_TRIPLE || __builtin_popcountll(sizes) == 3;
}
