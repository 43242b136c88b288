// Opening and checking a level file. Its users need only level.h.
#ifndef STORAGE_LEVEL_FILE_H
#define STORAGE_LEVEL_FILE_H

#include "storage/database.h"

// Messages about damage start with `name` and end with `advice`.
typedef struct level_label {
    char name[64];
    char advice[640];
} level_label;

// Checks the size and all that LMDB will read. Blocks are checked as they are read.
// YOUDEN_NO if there is no such file.
youden_status level_open(const char *path, const level_summary *summary, const byte_buffer *pieces,
                         const level_label *label, level_file **out, youden_error *error);
const level_summary *level_summary_of(const level_file *file);

// The entry of the block that holds record `number`, which must exist.
youden_status level_entry(level_file *file, level_table table, size_t key_size, uint64_t number,
                          index_entry *entry, youden_error *error);
// Reads a block into `store`, and checks it against its checksum and its entry.
youden_status level_fetch(level_file *file, level_table table, size_t key_size,
                          const index_entry *entry, byte_buffer *store, stored_block *block,
                          youden_error *error);
// Passes `status` on. If it is YOUDEN_DAMAGED, the message gains the place and the advice.
// `entry` may be NULL.
youden_status level_blame(const level_file *file, level_table table, const index_entry *entry,
                          youden_status status, youden_error *error);

// Reads every byte that opening did not, without decoding: checksums, the order of the blocks, and
// the summary's sums.
youden_status level_check(level_file *file, const size_t key_size[LEVEL_TABLES], watcher *watch,
                          youden_error *error);

#endif
