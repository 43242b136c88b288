#include "stages/generate/row_view.h"

#include "stages/model/count.h"
#include "storage/failure.h"

youden_status row_view_show(const row_codec *format, design_source *designs, const uint8_t *bytes,
                            youden_record *out, youden_error *error) {
    row_record record;
    row_record_read(format, bytes, &record);
    TRY(design_source_load(designs, record.design, error));
    const design_edges *edges = &designs->edges;
    edge_set left = edges->all;
    for (uint32_t r = 0; r < format->depth; r++) {
        left ^= record.rows[r];
    }
    // The open part: each column's remaining symbols, one to a line.
    for (uint32_t r = format->depth; r < format->k; r++) {
        record.rows[r] = 0;
        for (uint32_t c = 0; c < format->n; c++) {
            const edge_set column = left & edges->of_column[c];
            record.rows[r] |= column & -column;
        }
        left ^= record.rows[r];
    }
    normal_form form;
    normal_form_build(edges, record.rows[0], &form);
    format->kernel->spell(&form, record.rows, format->k, out->cell);
    out->design = record.design;
    out->autotopism_order = count_from(format->finished ? record.order : 0);
    out->ordered_rows = format->depth;
    return YOUDEN_OK;
}

static youden_status make_canonical(row_view *view, const design_source *designs,
                                    row_record *record, youden_error *error) {
    const design_edges *edges = &designs->edges;
    record->design = designs->number;
    if (!group_is_listed(edges->k, designs->automorphisms)) {
        return factorisation_by_nauty(&designs->blocks, edges, record->rows, edges->k,
                                      &record->order, error);
    }
    if (view->listed != designs->number + 1) {
        view->listed = 0;
        TRY(edge_group_list(&view->group, &designs->blocks, edges, (uint32_t)designs->automorphisms,
                            error));
        view->listed = designs->number + 1;
    }
    record->order = factorisation_by_group(&view->group, edges->k, record->rows);
    return YOUDEN_OK;
}

youden_status row_view_locate(row_view *view, const row_codec *format, design_source *designs,
                              const youden_rectangle *rectangle, uint8_t *bytes,
                              youden_error *error) {
    const design own = design_of_cells(rectangle->cells, format->n, format->n, format->k);
    relabelling map;
    TRY(design_source_find(designs, &own, &map, error));
    row_record record;
    rows_of_cells(rectangle->cells, format->n, &map, &designs->edges, record.rows);
    TRY(make_canonical(view, designs, &record, error));
    row_record_write(format, &record, bytes);
    return YOUDEN_OK;
}

void row_view_free(row_view *view) {
    edge_group_free(&view->group);
}
