#include "storage/level_writer.h"

#include <stdlib.h>

#include "storage/database.h"
#include "storage/failure.h"

enum {
    BUNDLE_TARGET = 512 * 1024,
    MAP_MARGIN = 8 * 1024 * 1024,
};

struct level_writer {
    database db;
    io_file file;
    writer_mark mark; // of the last commit, but with the tables as they are now
    uint64_t commit_bytes;
    uint64_t pending;
    byte_buffer bundle;
    level_table bundle_table;
    uint64_t bundle_number;
};

void mark_write(const writer_mark *mark, byte_buffer *to) {
    tables_write(mark->table, to);
    buffer_add_u64(to, mark->bytes);
    buffer_add_u32(to, mark->page_size);
    buffer_add(to, mark->meta[0], META_SIZE);
    buffer_add(to, mark->meta[1], META_SIZE);
}

void mark_parse(byte_parser *from, writer_mark *mark) {
    tables_parse(from, mark->table);
    mark->bytes = parse_u64(from);
    mark->page_size = parse_u32(from);
    parse_bytes(from, mark->meta[0], META_SIZE);
    parse_bytes(from, mark->meta[1], META_SIZE);
}

static youden_status written(const level_writer *self, int code, youden_error *error) {
    return code == 0 ? YOUDEN_OK : database_failure(code, "write", self->file.path, error);
}

static youden_status prepare_file(level_writer *self, const char *path, const writer_mark *from,
                                  youden_error *error) {
    if (from == NULL) {
        TRY(io_save(path, NULL, 0, error));
    }
    TRY(io_open(&self->file, path, IO_UPDATE, error));
    if (from != NULL) {
        self->mark = *from;
        TRY(io_write(&self->file, 0, from->meta[0], META_SIZE, error));
        TRY(io_write(&self->file, from->page_size, from->meta[1], META_SIZE, error));
        TRY(io_truncate(&self->file, from->bytes, error));
    }
    TRY(written(self, io_announce(IO_WRITE, path), error));
    return written(self, database_open(&self->db, path, true), error);
}

youden_status level_writer_open(const char *path, const writer_mark *from, uint64_t commit_bytes,
                                level_writer **out, youden_error *error) {
    level_writer *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    self->commit_bytes = commit_bytes;
    const youden_status status = prepare_file(self, path, from, error);
    if (status != YOUDEN_OK) {
        level_writer_close(self);
        return status;
    }
    *out = self;
    return YOUDEN_OK;
}

// The map can grow only between transactions. Mapping it anew also drops its resident pages.
static youden_status begin(level_writer *self, youden_error *error) {
    if (self->db.txn != NULL) {
        return YOUDEN_OK;
    }
    const uint64_t room = self->mark.bytes + 2 * self->commit_bytes + MAP_MARGIN;
    TRY(written(self, mdb_env_set_mapsize(self->db.env, (size_t)(room - room % BUNDLE_TARGET)),
                error));
    return written(self, database_begin(&self->db, true), error);
}

static youden_status append(level_writer *self, MDB_dbi to, uint64_t number, MDB_val value,
                            youden_error *error) {
    uint8_t key[NUMBER_SIZE];
    put_u64(key, number);
    return written(self, mdb_put(self->db.txn, to, &(MDB_val){sizeof key, key}, &value, MDB_APPEND),
                   error);
}

static youden_status end_bundle(level_writer *self, youden_error *error) {
    const MDB_val value = {self->bundle.size, self->bundle.data};
    self->bundle.size = 0;
    return value.mv_size == 0 ? YOUDEN_OK
                              : append(self, self->db.bundles[self->bundle_table],
                                       self->bundle_number, value, error);
}

youden_status level_writer_add(level_writer *self, level_table table, const stored_block *block,
                               youden_error *error) {
    TRY(begin(self, error));
    if (table != self->bundle_table || self->bundle.size >= BUNDLE_TARGET) {
        TRY(end_bundle(self, error));
    }
    table_summary *sums = &self->mark.table[table];
    if (self->bundle.size == 0) {
        self->bundle_table = table;
        self->bundle_number = sums->blocks;
    }
    index_entry entry = {.info = {sums->records, block->content.records, block->content.marks},
                         .block = sums->blocks,
                         .checksum = block->checksum,
                         .bundle = self->bundle_number,
                         .offset = (uint32_t)self->bundle.size,
                         .size = (uint32_t)block->size};
    memcpy(entry.first_key, block->content.first_key, block->key_size);
    uint8_t bytes[ENTRY_HEAD_SIZE + MAX_KEY_SIZE];
    const MDB_val value = {ENTRY_HEAD_SIZE + block->key_size, bytes};
    entry_write(&entry, block->key_size, bytes);
    TRY(append(self, self->db.index[table], sums->records, value, error));
    buffer_add(&self->bundle, block->bytes, block->size);
    sums->records += block->content.records;
    sums->digest += block->content.digest;
    sums->blocks++;
    self->pending += block->size + value.mv_size;
    return self->bundle.failed ? OUT_OF_MEMORY(error) : YOUDEN_OK;
}

uint64_t level_writer_pending(const level_writer *self) {
    return self->pending;
}

youden_status level_writer_commit(level_writer *self, writer_mark *mark, youden_error *error) {
    TRY(begin(self, error));
    TRY(end_bundle(self, error));
    TRY(written(self, io_announce(IO_WRITE, self->file.path), error));
    const int code = mdb_txn_commit(self->db.txn);
    self->db.txn = NULL;
    self->pending = 0;
    TRY(written(self, code, error));
    self->mark.page_size = (uint32_t)self->db.page_size;
    TRY(io_size(&self->file, &self->mark.bytes, error));
    TRY(io_read(&self->file, 0, self->mark.meta[0], META_SIZE, error));
    TRY(io_read(&self->file, self->db.page_size, self->mark.meta[1], META_SIZE, error));
    *mark = self->mark;
    return YOUDEN_OK;
}

youden_status level_writer_finish(level_writer *self, level_summary *summary, byte_buffer *pieces,
                                  watcher *watch, youden_error *error) {
    writer_mark mark;
    TRY(level_writer_commit(self, &mark, error));
    memcpy(summary->table, mark.table, sizeof summary->table);
    summary->bytes = mark.bytes;
    summary->anchor = 0;
    TRY(written(self, database_begin(&self->db, false), error));
    TRY(written(self, database_anchor(&self->db, &summary->anchor), error));
    return database_survey(&self->db, &self->file, mark.bytes, pieces, &summary->slack, watch,
                           error);
}

void level_writer_close(level_writer *self) {
    if (self != NULL) {
        database_close(&self->db);
        (void)io_close(&self->file, YOUDEN_OK, NULL); // the caller's sync reports what this could
        buffer_free(&self->bundle);
        free(self);
    }
}
