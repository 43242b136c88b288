// Reading a sealed level: one LMDB file with two sorted tables.
//
// Every byte is checked before it is used, so damage gives YOUDEN_DAMAGED and never a wrong record.
#ifndef STORAGE_LEVEL_H
#define STORAGE_LEVEL_H

#include "storage/codec.h"

typedef enum level_table {
    TABLE_RECORDS,
    TABLE_TOTALS,
    LEVEL_TABLES,
} level_table;

typedef struct level_file level_file;     // shared between threads
typedef struct level_cursor level_cursor; // belongs to one thread

typedef struct block_info {
    uint64_t first; // number of its first record
    uint64_t records;
    uint64_t marks;
} block_info;

void level_close(level_file *file);
uint64_t level_records(const level_file *file, level_table table);

// The cursor starts at record 0. `file` and `records` must outlive it.
youden_status level_cursor_open(level_file *file, level_table table, const codec *records,
                                level_cursor **out, youden_error *error);
void level_cursor_close(level_cursor *cursor);

// `record` is valid until the next call. YOUDEN_END after the last.
youden_status level_cursor_next(level_cursor *cursor, const uint8_t **record, youden_error *error);
// A seek forward within the current block goes on from where the cursor is.
youden_status level_cursor_seek(level_cursor *cursor, uint64_t number, youden_error *error);
// Moves to the first record whose key is not below `key`, and gives its number: that of the end if
// there is none.
youden_status level_cursor_find(level_cursor *cursor, const uint8_t *key, uint64_t *number,
                                youden_error *error);

// For readers with a decoder of their own. Both name the block that holds record `number`, or give
// YOUDEN_END. The first reads the index only. The payload is valid until the cursor's next call.
youden_status level_block_info(level_cursor *cursor, uint64_t number, block_info *info,
                               youden_error *error);
youden_status level_block_read(level_cursor *cursor, uint64_t number, block_info *info,
                               const payload **out, youden_error *error);

#endif
