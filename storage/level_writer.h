// Builds a level file from blocks in ascending order, table by table.
//
// The writer never syncs. A caller that syncs the file after a commit, and keeps that commit's
// mark, can go on from there after any crash, provided that at most two commits were begun since:
// LMDB reuses no page that either of the last two commits needs.
#ifndef STORAGE_LEVEL_WRITER_H
#define STORAGE_LEVEL_WRITER_H

#include "storage/block.h"
#include "storage/level_summary.h"
#include "storage/watch.h"

enum {
    META_SIZE = 256, // bytes that hold all of what LMDB keeps in one of its two meta pages
};

typedef struct writer_mark {
    table_summary table[LEVEL_TABLES];
    uint64_t bytes;
    uint32_t page_size;
    uint8_t meta[2][META_SIZE];
} writer_mark;

void mark_write(const writer_mark *mark, byte_buffer *to);
void mark_parse(byte_parser *from, writer_mark *mark);

typedef struct level_writer level_writer;

// Starts the file afresh if `from` is NULL. Blocks stay in memory until they are committed, which
// must happen once `commit_bytes` are pending.
youden_status level_writer_open(const char *path, const writer_mark *from, uint64_t commit_bytes,
                                level_writer **out, youden_error *error);
youden_status level_writer_add(level_writer *self, level_table table, const stored_block *block,
                               youden_error *error);
uint64_t level_writer_pending(const level_writer *self);
youden_status level_writer_commit(level_writer *self, writer_mark *mark, youden_error *error);
// Commits, and fills `pieces` and the summary's tables, size, anchor and slack.
youden_status level_writer_finish(level_writer *self, level_summary *summary, byte_buffer *pieces,
                                  watcher *watch, youden_error *error);
void level_writer_close(level_writer *self);

#endif
