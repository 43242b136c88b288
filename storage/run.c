#include "storage/run.h"

#include <inttypes.h>
#include <xxhash.h>

#include "storage/failure.h"

enum {
    TAG_SIZE = 8,
    SPILL_PAYLOAD = 32 * 1024, // small, because a merge holds one block of each run
};

static uint64_t tag_of(const uint8_t *head, size_t key_size, uint64_t id, uint64_t offset) {
    return XXH3_64bits_withSeed(head, block_head_size(key_size), id + offset);
}

youden_status run_create(run_writer *writer, const char *path, uint64_t id, youden_error *error) {
    *writer = (run_writer){.id = id};
    return io_open(&writer->file, path, IO_REPLACE, error);
}

youden_status run_add_block(run_writer *writer, const stored_block *block, youden_error *error) {
    uint8_t tag[TAG_SIZE];
    put_u64(tag, tag_of(block->bytes, block->key_size, writer->id, writer->size));
    TRY(io_write(&writer->file, writer->size, tag, sizeof tag, error));
    TRY(io_write(&writer->file, writer->size + TAG_SIZE, block->bytes, block->size, error));
    writer->size += TAG_SIZE + block->size;
    return YOUDEN_OK;
}

youden_status run_add_record(run_writer *writer, const codec *records, block_packer *packer,
                             const uint8_t *record, youden_error *error) {
    if (writer->records == NULL) {
        const codec plain = plain_codec(records->key_size, records->record_size);
        TRY(plain.new_encoder(&plain, &writer->records, error));
    }
    TRY(writer->records->add(writer->records, record, error));
    return writer->records->size(writer->records) < SPILL_PAYLOAD
               ? YOUDEN_OK
               : run_flush(writer, records, packer, error);
}

youden_status run_flush(run_writer *writer, const codec *records, block_packer *packer,
                        youden_error *error) {
    if (writer->records == NULL || writer->records->size(writer->records) == 0) {
        return YOUDEN_OK;
    }
    payload content;
    stored_block block;
    writer->records->finish(writer->records, &content);
    TRY(block_pack(packer, &content, records->key_size, EFFORT_QUICK, &block, error));
    return run_add_block(writer, &block, error);
}

youden_status run_close(run_writer *writer, youden_status status, youden_error *error) {
    if (writer->records != NULL) {
        writer->records->free(writer->records);
        writer->records = NULL;
    }
    return io_close(&writer->file, status, error);
}

static youden_status read_part(const sorted_run *run, uint64_t offset, byte_buffer *store,
                               size_t size, youden_error *error) {
    if (buffer_reset(store, size) == NULL) {
        return OUT_OF_MEMORY(error);
    }
    io_file file;
    const youden_status status = io_open(&file, run->path, IO_READ, error);
    if (status != YOUDEN_OK) {
        return status == YOUDEN_NO ? FAIL(error, YOUDEN_DAMAGED, "%s is missing", run->path)
                                   : status;
    }
    return io_close(&file, io_read(&file, offset, store->data, size, error), error);
}

static youden_status damaged(const sorted_run *run, youden_error *error) {
    return FAIL(error, YOUDEN_DAMAGED, "%s fails its checksum at byte %" PRIu64, run->path,
                run->begin);
}

youden_status run_peek(run_reader *reader, size_t key_size, youden_error *error) {
    const sorted_run *rest = &reader->rest;
    if (rest->begin >= rest->end) {
        return YOUDEN_END;
    }
    TRY(read_part(rest, rest->begin, &reader->head, TAG_SIZE + block_head_size(key_size), error));
    const uint8_t *head = reader->head.data + TAG_SIZE;
    if (get_u64(reader->head.data) != tag_of(head, key_size, rest->id, rest->begin) ||
        block_parse_head(head, key_size, &reader->next, NULL) != YOUDEN_OK ||
        TAG_SIZE + reader->next.size > rest->end - rest->begin) {
        return damaged(rest, error);
    }
    return YOUDEN_OK;
}

void run_skip(run_reader *reader) {
    reader->rest.begin += TAG_SIZE + reader->next.size;
}

youden_status run_take(run_reader *reader, byte_buffer *store, stored_block *out,
                       youden_error *error) {
    const stored_block *next = &reader->next;
    TRY(read_part(&reader->rest, reader->rest.begin + TAG_SIZE, store, next->size, error));
    if (block_check(store->data, next->size, next->key_size, out, NULL) != YOUDEN_OK ||
        out->checksum != next->checksum) {
        return damaged(&reader->rest, error);
    }
    run_skip(reader);
    return YOUDEN_OK;
}

void run_reader_free(run_reader *reader) {
    buffer_free(&reader->head);
}

youden_status run_check(const sorted_run *run, size_t key_size, youden_error *error) {
    run_reader reader = {.rest = *run};
    byte_buffer store = {0};
    youden_status status = YOUDEN_OK;
    while (status == YOUDEN_OK && (status = run_peek(&reader, key_size, error)) == YOUDEN_OK) {
        stored_block block;
        status = run_take(&reader, &store, &block, error);
    }
    buffer_free(&store);
    run_reader_free(&reader);
    return status == YOUDEN_END ? YOUDEN_OK : status;
}
