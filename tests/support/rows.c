#include "tests/support/rows.h"

#include "stages/model/factorisation.h"
#include "stages/model/row_walk.h"
#include "tests/support/arrays.h"
#include "tests/support/unit.h"

void factorise(const youden_rectangle *rectangle, factorised *out) {
    const uint32_t n = rectangle->columns;
    const design own = design_of_cells(rectangle->cells, n, n, rectangle->rows);
    relabelling map;
    uint8_t order[GROUP_ORDER_SIZE];
    assert_ok(design_canonical(&own, &out->blocks, &map, order, &test_error));
    out->automorphisms = get_u128(order + sizeof(uint128));
    design_edges_build(&out->blocks, &out->edges);
    rows_of_cells(rectangle->cells, n, &map, &out->edges, out->rows);
}

void random_factorised(uint32_t n, uint32_t k, random_source *random, factorised *out) {
    static youden_rectangle rectangle;
    random_rectangle(n, k, random, &rectangle);
    factorise(&rectangle, out);
}

size_t all_rows(const design_edges *edges, edge_set within, edge_set *rows, size_t room) {
    row_walk walk;
    row_walk_start(&walk, edges, within);
    size_t count = 0;
    for (edge_set row; row_walk_next(&walk, &row); rows[count++] = row) {
        require(count < room);
    }
    return count;
}
