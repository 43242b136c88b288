// The file beside a level: what the level holds, where it came from, and how to check it.
#ifndef STORAGE_LEVEL_SUMMARY_H
#define STORAGE_LEVEL_SUMMARY_H

#include "storage/buffer.h"
#include "storage/level.h"

// What a level, or work towards it, was made from.
typedef struct level_origin {
    uint64_t job;   // a hash of the parameters
    uint64_t nauty; // its fingerprint
    uint64_t input; // from the digest of the level that the stage read
    uint64_t kept;  // from the digests of the earlier levels that its records refer to
    uint32_t level;
    bool count_only;
} level_origin;

void origin_write(const level_origin *origin, byte_buffer *to);
level_origin origin_parse(byte_parser *from);
// NULL if they are the same, and else the words that follow "it is".
const char *origin_difference(const level_origin *expected, const level_origin *found);

typedef struct table_summary {
    uint64_t records;
    uint64_t blocks;
    uint64_t digest; // the sum of its blocks' digests
} table_summary;

void tables_write(const table_summary table[LEVEL_TABLES], byte_buffer *to);
void tables_parse(byte_parser *from, table_summary table[LEVEL_TABLES]);

typedef struct level_summary {
    level_origin origin;
    bool pruned;
    uint64_t records; // found, whether stored or only counted
    table_summary table[LEVEL_TABLES];
    uint64_t bytes;
    uint64_t anchor; // where in the file LMDB keeps the name of its first database
    uint64_t slack;  // checksum of the bytes that are neither in a piece nor in a block
} level_summary;

// Of both tables. It does not depend on how the records are cut into blocks.
uint128 summary_digest(const level_summary *summary);

// `pieces` lists the stretches of the level file that LMDB itself reads: offset, size and checksum.
// A reader that does not need them passes NULL. YOUDEN_NO if there is no such file.
youden_status summary_read(const char *path, level_summary *summary, byte_buffer *pieces,
                           youden_error *error);
// Writes and syncs.
youden_status summary_write(const char *path, const level_summary *summary,
                            const byte_buffer *pieces, youden_error *error);

#endif
