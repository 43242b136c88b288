// The LMDB side of a level file, shared by its writer and its readers.
//
// Each table has two databases. One holds bundles, which are runs of whole blocks, so that little
// is lost to rounding up to pages. The other has an entry for each block.
#ifndef STORAGE_DATABASE_H
#define STORAGE_DATABASE_H

#include <lmdb.h>

#include "storage/block.h"
#include "storage/io.h"
#include "storage/level_summary.h"
#include "storage/watch.h"

enum {
    NUMBER_SIZE = 8, // of the keys of all four databases
    ENTRY_HEAD_SIZE = 48,
    PIECE_SIZE = 24,
};

typedef struct index_entry {
    block_info info;
    uint64_t block; // its number
    uint64_t checksum;
    uint64_t bundle; // the number of the bundle's first block
    uint32_t offset; // in the bundle
    uint32_t size;
    uint8_t first_key[MAX_KEY_SIZE];
} index_entry;

// Fills ENTRY_HEAD_SIZE + key_size bytes.
void entry_write(const index_entry *entry, size_t key_size, uint8_t *to);
bool entry_parse(const MDB_val *key, const MDB_val *value, size_t key_size, index_entry *entry);

// Starts zeroed.
typedef struct database {
    MDB_env *env;
    MDB_txn *txn;
    MDB_dbi bundles[LEVEL_TABLES];
    MDB_dbi index[LEVEL_TABLES];
    size_t page_size;
    uint8_t *map; // where the file's first byte is mapped, once database_anchor has found it
} database;

// These give LMDB's own codes.
int database_open(database *self, const char *path, bool writing);
int database_begin(database *self, bool writing);
// An `*anchor` of 0 is found out and set, which works only where the file was written.
int database_anchor(database *self, uint64_t *anchor);
void database_close(database *self);

// Mapped pages count as resident, so scans call this now and then.
void database_drop_pages(const database *self, uint64_t bytes);

youden_status database_failure(int code, const char *action, const char *path, youden_error *error);
youden_status piece_checksum(const io_file *file, uint64_t offset, uint64_t size,
                             uint64_t *checksum, youden_error *error);
// Accounts for every byte outside the bundles: `pieces`, unless it is NULL, gets those that LMDB
// reads, and `slack` the checksum of the page headers and padding around the bundles.
youden_status database_survey(const database *self, const io_file *file, uint64_t bytes,
                              byte_buffer *pieces, uint64_t *slack, watcher *watch,
                              youden_error *error);

#endif
