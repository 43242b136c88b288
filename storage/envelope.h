// The frame around every small binary file: its kind, format version, length and checksum.
#ifndef STORAGE_ENVELOPE_H
#define STORAGE_ENVELOPE_H

#include "storage/buffer.h"
#include "storage/io.h"

enum {
    FORMAT_VERSION = 1,
    ENVELOPE_KIND_SIZE = 8,
};

// Appends an envelope to `to`: call the first, add the body, and pass its result to the second.
size_t envelope_begin(byte_buffer *to, const char kind[ENVELOPE_KIND_SIZE]);
void envelope_end(byte_buffer *to, size_t start);
// Writes what was built, and frees it.
youden_status envelope_save(byte_buffer *built, const char *path, youden_error *error);

// Reads and checks the envelope at `*offset`, and moves past it. `body` points into `store`.
youden_status envelope_read(const io_file *file, uint64_t *offset,
                            const char kind[ENVELOPE_KIND_SIZE], byte_buffer *store,
                            byte_parser *body, youden_error *error);
// The same for the first envelope of a file. YOUDEN_NO if there is no such file.
youden_status envelope_load(const char *path, const char kind[ENVELOPE_KIND_SIZE],
                            byte_buffer *store, byte_parser *body, youden_error *error);

#endif
