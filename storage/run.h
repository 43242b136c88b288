// Runs: stretches of a file that hold blocks in ascending order.
//
// A tag before each block ties its head to its place and to the file's id. So a reader can trust a
// block's keys without reading the rest, and a file in the wrong place fails at once.
#ifndef STORAGE_RUN_H
#define STORAGE_RUN_H

#include "storage/block.h"
#include "storage/io.h"

typedef struct sorted_run {
    const char *path;
    uint64_t id;
    uint64_t begin;
    uint64_t end;
} sorted_run;

// Starts zeroed.
typedef struct run_writer {
    io_file file;
    uint64_t id;
    uint64_t size;
    encoder *records; // of run_add_record, which spills in the plain codec whatever the level's is
} run_writer;

youden_status run_create(run_writer *writer, const char *path, uint64_t id, youden_error *error);
youden_status run_add_block(run_writer *writer, const stored_block *block, youden_error *error);
// Keys ascend from one run_flush to the next.
youden_status run_add_record(run_writer *writer, const codec *records, block_packer *packer,
                             const uint8_t *record, youden_error *error);
youden_status run_flush(run_writer *writer, const codec *records, block_packer *packer,
                        youden_error *error);
// As io_close.
youden_status run_close(run_writer *writer, youden_status status, youden_error *error);

// It holds no file open between calls, so any number can exist at once.
typedef struct run_reader {
    sorted_run rest;
    byte_buffer head;
    stored_block next; // without its frame
} run_reader;

// Reads the head of the next block into `next`, or gives YOUDEN_END.
youden_status run_peek(run_reader *reader, size_t key_size, youden_error *error);
// After run_peek: passes over the block, or reads it whole into `store` and checks it.
void run_skip(run_reader *reader);
youden_status run_take(run_reader *reader, byte_buffer *store, stored_block *out,
                       youden_error *error);
void run_reader_free(run_reader *reader);

// Reads a run from end to end for its checksums.
youden_status run_check(const sorted_run *run, size_t key_size, youden_error *error);

#endif
