#include "storage/level_file.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "storage/failure.h"

enum {
    DROP_INTERVAL = 32, // look-ups
};

struct level_file {
    level_summary summary;
    level_label label;
    io_file file;
    pthread_mutex_t mutex; // over the rest
    database db;
    uint64_t lookups;
};

youden_status level_blame(const level_file *file, level_table table, const index_entry *entry,
                          youden_status status, youden_error *error) {
    // A decoder may read another level, and damage that it met there is placed already.
    if (status == YOUDEN_DAMAGED && error != NULL &&
        strstr(error->message, " is damaged") == NULL) {
        char block[64] = "";
        if (entry != NULL) {
            (void)snprintf(block, sizeof block, " in block %" PRIu64 "%s", entry->block,
                           table == TABLE_TOTALS ? " of its totals" : "");
        }
        error_write(error, status, "%s is damaged%s: %s%s", file->label.name, block, error->message,
                    file->label.advice);
    }
    return status;
}

static youden_status check_pieces(const level_file *self, const byte_buffer *pieces,
                                  youden_error *error) {
    uint64_t bytes;
    TRY(io_size(&self->file, &bytes, error));
    if (bytes != self->summary.bytes) {
        return FAIL(error, YOUDEN_DAMAGED, "%s has %" PRIu64 " bytes and should have %" PRIu64,
                    self->file.path, bytes, self->summary.bytes);
    }
    if (pieces->size == 0 || pieces->size % PIECE_SIZE != 0 || self->summary.anchor == 0 ||
        self->summary.anchor >= bytes) {
        return FAIL(error, YOUDEN_DAMAGED, "its summary is malformed");
    }
    for (size_t at = 0; at < pieces->size; at += PIECE_SIZE) {
        const uint8_t *piece = pieces->data + at;
        uint64_t checksum;
        TRY(piece_checksum(&self->file, get_u64(piece), get_u64(piece + 8), &checksum, error));
        if (checksum != get_u64(piece + 16)) {
            return FAIL(error, YOUDEN_DAMAGED,
                        "%s fails its checksum in the block of pages at byte %" PRIu64,
                        self->file.path, get_u64(piece));
        }
    }
    return YOUDEN_OK;
}

static bool same_file(const level_file *self) {
    int descriptor;
    struct stat ours;
    struct stat theirs;
    return mdb_env_get_fd(self->db.env, &descriptor) == 0 && fstat(descriptor, &theirs) == 0 &&
           fstat(self->file.descriptor, &ours) == 0 && ours.st_ino == theirs.st_ino;
}

static youden_status open_checked(level_file *self, const char *path, const byte_buffer *pieces,
                                  youden_error *error) {
    TRY(io_open(&self->file, path, IO_READ, error));
    TRY(check_pieces(self, pieces, error));
    int code = database_open(&self->db, path, false);
    if (code == 0 && !same_file(self)) {
        return FAIL(error, YOUDEN_DAMAGED, "%s was replaced while it was opened", path);
    }
    code = code != 0 ? code : database_begin(&self->db, false);
    code = code != 0 ? code : database_anchor(&self->db, &self->summary.anchor);
    return code == 0 ? YOUDEN_OK : database_failure(code, "open", path, error);
}

youden_status level_open(const char *path, const level_summary *summary, const byte_buffer *pieces,
                         const level_label *label, level_file **out, youden_error *error) {
    level_file *self = malloc(sizeof *self);
    if (self == NULL) {
        return OUT_OF_MEMORY(error);
    }
    *self = (level_file){.summary = *summary, .label = *label, .mutex = PTHREAD_MUTEX_INITIALIZER};
    const youden_status status = open_checked(self, path, pieces, error);
    if (status != YOUDEN_OK) {
        (void)level_blame(self, TABLE_RECORDS, NULL, status, error);
        level_close(self);
        return status;
    }
    *out = self;
    return YOUDEN_OK;
}

void level_close(level_file *file) {
    if (file != NULL) {
        database_close(&file->db);
        (void)io_close(&file->file, YOUDEN_OK, NULL);
        free(file);
    }
}

const level_summary *level_summary_of(const level_file *file) {
    return &file->summary;
}

uint64_t level_records(const level_file *file, level_table table) {
    return file->summary.table[table].records;
}

// The last entry whose first record is not after `number`.
static int find_entry(level_file *file, level_table table, size_t key_size, uint64_t number,
                      index_entry *entry) {
    uint8_t bytes[NUMBER_SIZE];
    put_u64(bytes, number + 1);
    MDB_val key = {sizeof bytes, bytes};
    MDB_val value;
    MDB_cursor *cursor = NULL;
    int code = mdb_cursor_open(file->db.txn, file->db.index[table], &cursor);
    code = code != 0 ? code : mdb_cursor_get(cursor, &key, &value, MDB_SET_RANGE);
    if (code == 0 || code == MDB_NOTFOUND) {
        code = mdb_cursor_get(cursor, &key, &value, code == 0 ? MDB_PREV : MDB_LAST);
    }
    if (code == 0 && (!entry_parse(&key, &value, key_size, entry) ||
                      number - entry->info.first >= entry->info.records)) {
        code = MDB_CORRUPTED;
    }
    mdb_cursor_close(cursor);
    return code;
}

youden_status level_entry(level_file *file, level_table table, size_t key_size, uint64_t number,
                          index_entry *entry, youden_error *error) {
    (void)pthread_mutex_lock(&file->mutex);
    const int code = find_entry(file, table, key_size, number, entry);
    if (++file->lookups % DROP_INTERVAL == 0) {
        database_drop_pages(&file->db, file->summary.bytes);
    }
    (void)pthread_mutex_unlock(&file->mutex);
    return code == 0 ? YOUDEN_OK
                     : level_blame(file, table, NULL,
                                   database_failure(code, "read", file->file.path, error), error);
}

// The bytes come by read() and not through the map, so they never count as resident.
static youden_status read_block(level_file *file, level_table table, size_t key_size,
                                const index_entry *entry, byte_buffer *store, stored_block *block,
                                youden_error *error) {
    uint8_t key[NUMBER_SIZE];
    put_u64(key, entry->bundle);
    MDB_val bundle = {0};
    (void)pthread_mutex_lock(&file->mutex);
    const int code =
        mdb_get(file->db.txn, file->db.bundles[table], &(MDB_val){sizeof key, key}, &bundle);
    (void)pthread_mutex_unlock(&file->mutex);
    if (code != 0 || (uint64_t)entry->offset + entry->size > bundle.mv_size) {
        return FAIL(error, YOUDEN_DAMAGED, "it is not where the index says");
    }
    if (buffer_reset(store, entry->size) == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const uint64_t offset = (uint64_t)((uint8_t *)bundle.mv_data - file->db.map) + entry->offset;
    TRY(io_read(&file->file, offset, store->data, entry->size, error));
    TRY(block_check(store->data, entry->size, key_size, block, error));
    if (block->checksum != entry->checksum || block->content.records != entry->info.records ||
        block->content.marks != entry->info.marks ||
        memcmp(block->content.first_key, entry->first_key, key_size) != 0) {
        return FAIL(error, YOUDEN_DAMAGED, "it is not the block that the index describes");
    }
    return YOUDEN_OK;
}

youden_status level_fetch(level_file *file, level_table table, size_t key_size,
                          const index_entry *entry, byte_buffer *store, stored_block *block,
                          youden_error *error) {
    const youden_status status = read_block(file, table, key_size, entry, store, block, error);
    (void)level_blame(file, table, entry, status, error);
    return status;
}

static youden_status check_table(level_file *file, level_table table, size_t key_size,
                                 byte_buffer *store, watcher *watch, youden_error *error) {
    const table_summary *expected = &file->summary.table[table];
    table_summary sums = {0};
    uint8_t last_key[MAX_KEY_SIZE];
    while (sums.records < expected->records) {
        index_entry entry = {0};
        stored_block block;
        TRY(watch->poll(watch, error));
        TRY(level_entry(file, table, key_size, sums.records, &entry, error));
        TRY(level_fetch(file, table, key_size, &entry, store, &block, error));
        if (entry.info.first != sums.records || entry.block != sums.blocks ||
            (sums.blocks > 0 && memcmp(last_key, entry.first_key, key_size) >= 0)) {
            return level_blame(file, table, &entry,
                               FAIL(error, YOUDEN_DAMAGED, "it is out of order"), error);
        }
        memcpy(last_key, block.content.last_key, key_size);
        sums.records += entry.info.records;
        sums.digest += block.content.digest;
        sums.blocks++;
    }
    if (memcmp(&sums, expected, sizeof sums) != 0) {
        return level_blame(file, table, NULL,
                           FAIL(error, YOUDEN_DAMAGED, "its blocks do not add up to its summary"),
                           error);
    }
    return YOUDEN_OK;
}

youden_status level_check(level_file *file, const size_t key_size[LEVEL_TABLES], watcher *watch,
                          youden_error *error) {
    byte_buffer store = {0};
    youden_status status = YOUDEN_OK;
    for (level_table t = 0; status == YOUDEN_OK && t < LEVEL_TABLES; t++) {
        status = check_table(file, t, key_size[t], &store, watch, error);
    }
    buffer_free(&store);
    TRY(status);
    uint64_t slack = 0;
    (void)pthread_mutex_lock(&file->mutex);
    status =
        database_survey(&file->db, &file->file, file->summary.bytes, NULL, &slack, watch, error);
    (void)pthread_mutex_unlock(&file->mutex);
    if (status == YOUDEN_OK && slack != file->summary.slack) {
        status = FAIL(error, YOUDEN_DAMAGED, "%s fails its checksum between two blocks",
                      file->file.path);
    }
    return level_blame(file, TABLE_RECORDS, NULL, status, error);
}
