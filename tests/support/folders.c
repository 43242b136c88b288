#include "tests/support/folders.h"

#include <errno.h>
#include <unistd.h>

#include "tests/support/unit.h"

static file_path entered;

static int refuse_syncs(io_change change, const char *path) {
    (void)path;
    return change == IO_SYNC ? EINVAL : 0;
}

void skip_syncs(void) {
    io_set_hook(refuse_syncs);
}

int enter_new_folder(void **state) {
    (void)state;
    skip_syncs();
    const char *temporary = getenv("TMPDIR");
    entered = path_in(temporary != NULL ? temporary : "/tmp", "youden-test-XXXXXX");
    return mkdtemp(entered.text) == NULL || chdir(entered.text) != 0;
}

int leave_folder(void **state) {
    (void)state;
    return chdir("/") != 0 || io_remove(entered.text, NULL) != YOUDEN_OK;
}

byte_buffer file_content(const char *path) {
    io_file file;
    uint64_t size;
    byte_buffer content = {0};
    assert_ok(io_open(&file, path, IO_READ, &test_error));
    assert_ok(io_size(&file, &size, &test_error));
    require(buffer_reset(&content, size) != NULL);
    assert_ok(io_close(&file, io_read(&file, 0, content.data, size, &test_error), &test_error));
    return content;
}

void flip_bit(const char *path, uint64_t bit) {
    io_file file;
    uint8_t byte;
    assert_ok(io_open(&file, path, IO_UPDATE, &test_error));
    assert_ok(io_read(&file, bit / 8, &byte, 1, &test_error));
    byte ^= (uint8_t)(1U << bit % 8);
    assert_ok(io_close(&file, io_write(&file, bit / 8, &byte, 1, &test_error), &test_error));
}

file_path file_ending(const char *folder, const char *suffix) {
    io_listing listing;
    file_path found = {""};
    assert_ok(io_list(folder, &listing, &test_error));
    for (size_t i = listing.count; i-- > 0;) {
        const size_t length = strlen(listing.names[i]);
        if (length >= strlen(suffix) &&
            strcmp(listing.names[i] + length - strlen(suffix), suffix) == 0) {
            found = path_in(folder, "%s", listing.names[i]);
        }
    }
    io_listing_free(&listing);
    require(found.text[0] != '\0');
    return found;
}
