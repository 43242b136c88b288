#include "storage/level_summary.h"

#include <xxhash.h>

#include "storage/envelope.h"
#include "storage/failure.h"

static const char SUMMARY_KIND[] = "YDNLEVEL";
static const char PIECES_KIND[] = "YDNPIECE";

void origin_write(const level_origin *origin, byte_buffer *to) {
    buffer_add_u64(to, origin->job);
    buffer_add_u64(to, origin->nauty);
    buffer_add_u64(to, origin->input);
    buffer_add_u64(to, origin->kept);
    buffer_add_u32(to, origin->level);
    buffer_add_u32(to, origin->count_only);
}

level_origin origin_parse(byte_parser *from) {
    level_origin origin;
    origin.job = parse_u64(from);
    origin.nauty = parse_u64(from);
    origin.input = parse_u64(from);
    origin.kept = parse_u64(from);
    origin.level = parse_u32(from);
    origin.count_only = parse_u32(from) != 0;
    return origin;
}

const char *origin_difference(const level_origin *expected, const level_origin *found) {
    if (found->job != expected->job) {
        return "from another job";
    }
    if (found->level != expected->level) {
        return "from another level";
    }
    if (found->nauty != expected->nauty) {
        return "from a nauty that labels graphs differently";
    }
    if (found->input != expected->input || found->kept != expected->kept) {
        return "from another input";
    }
    if (found->count_only != expected->count_only) {
        return found->count_only ? "from a run with --count-only"
                                 : "from a run without --count-only";
    }
    return NULL;
}

void tables_write(const table_summary table[LEVEL_TABLES], byte_buffer *to) {
    for (size_t t = 0; t < LEVEL_TABLES; t++) {
        buffer_add_u64(to, table[t].records);
        buffer_add_u64(to, table[t].blocks);
        buffer_add_u64(to, table[t].digest);
    }
}

void tables_parse(byte_parser *from, table_summary table[LEVEL_TABLES]) {
    for (size_t t = 0; t < LEVEL_TABLES; t++) {
        table[t].records = parse_u64(from);
        table[t].blocks = parse_u64(from);
        table[t].digest = parse_u64(from);
    }
}

uint128 summary_digest(const level_summary *summary) {
    uint8_t sums[LEVEL_TABLES][16];
    for (size_t t = 0; t < LEVEL_TABLES; t++) {
        put_u64(sums[t], summary->table[t].records);
        put_u64(sums[t] + 8, summary->table[t].digest);
    }
    const XXH128_hash_t hash = XXH3_128bits(sums, sizeof sums);
    return (uint128)hash.high64 << 64 | hash.low64;
}

static youden_status read_envelopes(const io_file *file, byte_buffer *store, level_summary *summary,
                                    byte_buffer *pieces, youden_error *error) {
    uint64_t offset = 0;
    byte_parser body;
    TRY(envelope_read(file, &offset, SUMMARY_KIND, store, &body, error));
    summary->origin = origin_parse(&body);
    summary->pruned = parse_u32(&body) != 0;
    summary->records = parse_u64(&body);
    tables_parse(&body, summary->table);
    summary->bytes = parse_u64(&body);
    summary->anchor = parse_u64(&body);
    summary->slack = parse_u64(&body);
    if (!parsed_whole(&body)) {
        return FAIL(error, YOUDEN_DAMAGED, "%s is malformed", file->path);
    }
    if (pieces != NULL) {
        TRY(envelope_read(file, &offset, PIECES_KIND, store, &body, error));
        buffer_add(pieces, body.at, body.left);
        if (pieces->failed) {
            return OUT_OF_MEMORY(error);
        }
    }
    return YOUDEN_OK;
}

youden_status summary_read(const char *path, level_summary *summary, byte_buffer *pieces,
                           youden_error *error) {
    *summary = (level_summary){0};
    io_file file;
    TRY(io_open(&file, path, IO_READ, error));
    byte_buffer store = {0};
    const youden_status status = read_envelopes(&file, &store, summary, pieces, error);
    buffer_free(&store);
    return io_close(&file, status, error);
}

youden_status summary_write(const char *path, const level_summary *summary,
                            const byte_buffer *pieces, youden_error *error) {
    byte_buffer built = {0};
    size_t start = envelope_begin(&built, SUMMARY_KIND);
    origin_write(&summary->origin, &built);
    buffer_add_u32(&built, summary->pruned);
    buffer_add_u64(&built, summary->records);
    tables_write(summary->table, &built);
    buffer_add_u64(&built, summary->bytes);
    buffer_add_u64(&built, summary->anchor);
    buffer_add_u64(&built, summary->slack);
    envelope_end(&built, start);

    start = envelope_begin(&built, PIECES_KIND);
    buffer_add(&built, pieces->data, pieces->size);
    envelope_end(&built, start);
    TRY(envelope_save(&built, path, error));
    return io_sync(path, error);
}
