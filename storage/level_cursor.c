#include "storage/level.h"

#include <stdlib.h>

#include "storage/failure.h"
#include "storage/level_file.h"

struct level_cursor {
    level_file *file;
    level_table table;
    const codec *records;
    decoder *decoder;
    uint64_t position; // the record that level_cursor_next gives
    index_entry entry; // of the unpacked block; it has no records while there is none
    bool started;      // the decoder is in that block,
    uint64_t decoded;  // and gives this record next
    block_unpacker unpacker;
    byte_buffer stored;
    byte_buffer unpacked;
    payload content;
    uint8_t record[MAX_RECORD_SIZE]; // while `started`, the one before `decoded`
};

youden_status level_cursor_open(level_file *file, level_table table, const codec *records,
                                level_cursor **out, youden_error *error) {
    *out = calloc(1, sizeof **out);
    if (*out == NULL) {
        return OUT_OF_MEMORY(error);
    }
    (*out)->file = file;
    (*out)->table = table;
    (*out)->records = records;
    return YOUDEN_OK;
}

void level_cursor_close(level_cursor *cursor) {
    if (cursor == NULL) {
        return;
    }
    if (cursor->decoder != NULL) {
        cursor->decoder->free(cursor->decoder);
    }
    block_unpacker_free(&cursor->unpacker);
    buffer_free(&cursor->stored);
    buffer_free(&cursor->unpacked);
    free(cursor);
}

static bool holds(const level_cursor *cursor, uint64_t number) {
    return number - cursor->entry.info.first < cursor->entry.info.records;
}

static youden_status find_entry(const level_cursor *cursor, uint64_t number, index_entry *entry,
                                youden_error *error) {
    if (number >= level_records(cursor->file, cursor->table)) {
        return YOUDEN_END;
    }
    return level_entry(cursor->file, cursor->table, cursor->records->key_size, number, entry,
                       error);
}

static youden_status unpack(level_cursor *cursor, uint64_t number, youden_error *error) {
    if (holds(cursor, number)) {
        return YOUDEN_OK;
    }
    index_entry entry;
    stored_block block;
    TRY(find_entry(cursor, number, &entry, error));
    cursor->entry.info.records = 0;
    cursor->started = false;
    TRY(level_fetch(cursor->file, cursor->table, cursor->records->key_size, &entry, &cursor->stored,
                    &block, error));
    const youden_status status =
        block_unpack(&cursor->unpacker, &block, &cursor->unpacked, &cursor->content, error);
    TRY(level_blame(cursor->file, cursor->table, &entry, status, error));
    cursor->entry = entry;
    return YOUDEN_OK;
}

// Decodes the record at the position, which lies in the unpacked block.
static youden_status decode(level_cursor *cursor, youden_error *error) {
    decoder *from = cursor->decoder;
    if (!cursor->started || cursor->decoded > cursor->position) {
        TRY(from->start(from, &cursor->content, error));
        cursor->started = true;
        cursor->decoded = cursor->entry.info.first;
    }
    if (cursor->decoded < cursor->position && from->skip != NULL) {
        TRY(from->skip(from, cursor->position - cursor->decoded, error));
        cursor->decoded = cursor->position;
    }
    for (; cursor->decoded <= cursor->position; cursor->decoded++) {
        TRY(from->next(from, cursor->record, error));
    }
    return YOUDEN_OK;
}

youden_status level_cursor_next(level_cursor *cursor, const uint8_t **record, youden_error *error) {
    // Chunks that share an input record ask for it again and again.
    if (!cursor->started || cursor->decoded != cursor->position + 1) {
        TRY(unpack(cursor, cursor->position, error));
        if (cursor->decoder == NULL) {
            TRY(cursor->records->new_decoder(cursor->records, &cursor->decoder, error));
        }
        youden_status status = decode(cursor, error);
        if (status != YOUDEN_OK) {
            cursor->started = false;
            if (status == YOUDEN_END) {
                status = FAIL(error, YOUDEN_DAMAGED, "it holds fewer records than its header says");
            }
            (void)level_blame(cursor->file, cursor->table, &cursor->entry, status, error);
            return status;
        }
    }
    cursor->position++;
    *record = cursor->record;
    return YOUDEN_OK;
}

youden_status level_cursor_seek(level_cursor *cursor, uint64_t number, youden_error *error) {
    (void)error; // the block is read, and can fail, only once a record is asked for
    const uint64_t records = level_records(cursor->file, cursor->table);
    cursor->position = number < records ? number : records;
    return YOUDEN_OK;
}

// The first record of the last block that does not start above `key`, or 0.
static youden_status find_block(const level_cursor *cursor, const uint8_t *key, uint64_t *first,
                                youden_error *error) {
    *first = 0;
    for (uint64_t low = 0, high = level_records(cursor->file, cursor->table); low < high;) {
        index_entry entry;
        TRY(find_entry(cursor, low + (high - low) / 2, &entry, error));
        if (memcmp(entry.first_key, key, cursor->records->key_size) <= 0) {
            *first = entry.info.first;
            low = entry.info.first + entry.info.records;
        } else {
            high = entry.info.first;
        }
    }
    return YOUDEN_OK;
}

youden_status level_cursor_find(level_cursor *cursor, const uint8_t *key, uint64_t *number,
                                youden_error *error) {
    const size_t key_size = cursor->records->key_size;
    uint8_t sought[MAX_KEY_SIZE]; // `key` may be the cursor's own record
    memcpy(sought, key, key_size);
    TRY(find_block(cursor, sought, &cursor->position, error));
    // Searches in ascending order go on from the last record, and do not start the block again.
    if (cursor->started && cursor->entry.info.first == cursor->position &&
        memcmp(cursor->record, sought, key_size) <= 0) {
        cursor->position = cursor->decoded - 1;
    }
    const uint8_t *record = NULL;
    youden_status status;
    while ((status = level_cursor_next(cursor, &record, error)) == YOUDEN_OK) {
        if (memcmp(record, sought, key_size) >= 0) {
            cursor->position--;
            break;
        }
    }
    *number = cursor->position;
    return status == YOUDEN_END ? YOUDEN_OK : status;
}

youden_status level_block_info(level_cursor *cursor, uint64_t number, block_info *info,
                               youden_error *error) {
    index_entry entry;
    TRY(find_entry(cursor, number, &entry, error));
    *info = entry.info;
    return YOUDEN_OK;
}

youden_status level_block_read(level_cursor *cursor, uint64_t number, block_info *info,
                               const payload **out, youden_error *error) {
    TRY(unpack(cursor, number, error));
    *info = cursor->entry.info;
    *out = &cursor->content;
    return YOUDEN_OK;
}
