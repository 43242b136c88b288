#include "stages/generate/row_output.h"

#include "storage/failure.h"

youden_status row_total_add(sink *out, uint64_t design_number, uint128 order, uint64_t classes,
                            youden_error *error) {
    uint8_t label[DESIGN_NUMBER_SIZE];
    put_u64(label, design_number);
    return totals_add(out, label, sizeof label, order, classes, error);
}

static youden_status report(row_output *out, uint128 order, uint64_t classes, youden_error *error) {
    if (classes == 0 || !out->format->finished) {
        return YOUDEN_OK;
    }
    if (out->encoder == NULL) {
        sink_counted(out->sink, classes);
    }
    return row_total_add(out->sink, out->design, order, classes, error);
}

static youden_status turn_to(row_output *out, uint64_t design_number, youden_error *error) {
    TRY(report(out, 1, out->asymmetric, error));
    out->asymmetric = 0;
    out->design = design_number;
    return YOUDEN_OK;
}

static youden_status cut_block(row_output *out, size_t least, youden_error *error) {
    encoder *base = row_encoder_base(out->encoder);
    if (base->size(base) < least) {
        return YOUDEN_OK;
    }
    payload block;
    base->finish(base, &block);
    return sink_block(out->sink, &block, error);
}

youden_status row_output_add(row_output *out, const row_record *record, uint32_t rank,
                             youden_error *error) {
    if (record->design != out->design) {
        TRY(turn_to(out, record->design, error));
    }
    if (record->order == 1) {
        out->asymmetric++;
    } else {
        TRY(report(out, record->order, 1, error));
    }
    if (out->encoder == NULL) {
        return YOUDEN_OK;
    }
    TRY(row_encoder_add(out->encoder, record, rank, error));
    return cut_block(out, PAYLOAD_TARGET, error);
}

youden_status row_output_add_batch(row_output *out, const row_record *shared, const row_list *rows,
                                   edge_set space, const completions *found, youden_error *error) {
    if (shared->design != out->design) {
        TRY(turn_to(out, shared->design, error));
    }
    out->asymmetric += found->classes;
    if (out->encoder == NULL || found->classes == 0) {
        return YOUDEN_OK;
    }
    TRY(row_encoder_add_batch(out->encoder, shared, rows, space, found, error));
    return cut_block(out, PAYLOAD_TARGET, error);
}

youden_status row_output_flush(row_output *out, youden_error *error) {
    TRY(turn_to(out, out->design, error));
    return out->encoder == NULL ? YOUDEN_OK : cut_block(out, 1, error);
}

void row_output_discard(row_output *out) {
    out->asymmetric = 0;
    if (out->encoder != NULL) {
        encoder *base = row_encoder_base(out->encoder);
        payload unwanted;
        base->finish(base, &unwanted);
    }
}
