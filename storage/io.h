// All file I/O. Every change to a file passes one hook first, so that tests can inject faults.
#ifndef STORAGE_IO_H
#define STORAGE_IO_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "youden/error.h"

enum {
    MAX_FOLDER_LENGTH = PATH_MAX - 256, // leaves room for every name that we put below a folder
};

typedef struct file_path {
    char text[PATH_MAX];
} file_path;

// `folder`, a slash and the formatted name.
file_path path_in(const char *folder, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

typedef enum io_change {
    IO_CREATE, // of a file or a folder
    IO_WRITE,
    IO_SYNC, // of a file or a folder
    IO_RENAME,
    IO_REMOVE,
} io_change;

// Gives 0 to let the change happen, or the errno that it fails with. Any thread may call it.
// EINVAL for a sync skips it without a failure, as on a file system that has no syncs.
typedef int (*io_hook)(io_change change, const char *path);
// For tests. Set it only while no job is at work.
void io_set_hook(io_hook hook);
// For changes that another library makes on our behalf: the hook's answer.
int io_announce(io_change change, const char *path);

// Words the failure of a system call, with what to do about it.
youden_status io_failure(const char *action, const char *path, int number, youden_error *error);

// A zeroed struct is a closed file.
typedef struct io_file {
    char *path;
    int descriptor;
} io_file;

typedef enum io_mode {
    IO_READ,
    IO_UPDATE,
    IO_REPLACE, // makes the file, or empties it
} io_mode;

// YOUDEN_NO if there is no such file.
youden_status io_open(io_file *file, const char *path, io_mode mode, youden_error *error);
// YOUDEN_DAMAGED if the file ends too soon.
youden_status io_read(const io_file *file, uint64_t offset, uint8_t *to, size_t size,
                      youden_error *error);
youden_status io_write(const io_file *file, uint64_t offset, const uint8_t *from, size_t size,
                       youden_error *error);
youden_status io_truncate(const io_file *file, uint64_t size, youden_error *error);
youden_status io_size(const io_file *file, uint64_t *size, youden_error *error);
// Closes the file in any case. Gives `status` if that is a failure, and else the close's own.
youden_status io_close(io_file *file, youden_status status, youden_error *error);

// Makes a file's bytes durable, or a folder's names. YOUDEN_NO if there is no such file.
youden_status io_sync(const char *path, youden_error *error);
youden_status io_save(const char *path, const uint8_t *bytes, size_t size, youden_error *error);
youden_status io_rename(const char *from, const char *to, youden_error *error);
// The same, but YOUDEN_NO if `to` exists.
youden_status io_rename_new(const char *from, const char *to, youden_error *error);
// Both succeed where there is nothing to do. The first makes missing parents too, and the second
// takes a file, or a folder with all that it holds.
youden_status io_make_folder(const char *path, youden_error *error);
youden_status io_remove(const char *path, youden_error *error);

// `size` may be NULL.
bool io_exists(const char *path, uint64_t *size);
// UINT64_MAX where the system does not say.
uint64_t io_free_bytes(const char *path);
// Of all files at or below `path`.
uint64_t io_used_bytes(const char *path);

typedef struct io_listing {
    char **names; // sorted
    size_t count;
} io_listing;

// A missing folder lists as empty.
youden_status io_list(const char *folder, io_listing *listing, youden_error *error);
void io_listing_free(io_listing *listing);

#endif
