#include "storage/io.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "storage/failure.h"

static io_hook installed_hook;

void io_set_hook(io_hook hook) {
    installed_hook = hook;
}

int io_announce(io_change change, const char *path) {
    return installed_hook == NULL ? 0 : installed_hook(change, path);
}

// False, with errno set, if the hook fails the change.
static bool allowed(io_change change, const char *path) {
    const int number = io_announce(change, path);
    errno = number;
    return number == 0;
}

file_path path_in(const char *folder, const char *format, ...) {
    file_path path;
    const size_t length = strnlen(folder, sizeof path.text - 2);
    memcpy(path.text, folder, length);
    path.text[length] = '/';
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(path.text + length + 1, sizeof path.text - length - 1, format, arguments);
    va_end(arguments);
    return path;
}

youden_status io_failure(const char *action, const char *path, int number, youden_error *error) {
    const char *advice = "";
    if (number == ENOSPC || number == EDQUOT) {
        advice = "; make room, and the same command will resume";
    } else if (number == EFBIG) {
        advice = "; raise the file-size limit (ulimit -f), and the same command will resume";
    } else if (number == ENOMEM) {
        advice = "; lower --memory or --threads, or raise the memory limit (ulimit -v)";
    } else if (number == EMFILE) {
        advice = "; lower --threads, or raise the limit on open files (ulimit -n)";
    }
    char text[128];
    return FAIL(error, number == ENOMEM ? YOUDEN_NO_MEMORY : YOUDEN_IO, "cannot %s %s: %s%s",
                action, path, strerror_r(number, text, sizeof text), advice);
}

youden_status io_open(io_file *file, const char *path, io_mode mode, youden_error *error) {
    static const int flags[] = {O_RDONLY, O_RDWR, O_WRONLY | O_CREAT | O_TRUNC};
    *file = (io_file){0};
    // O_NONBLOCK, so that a pipe in a file's place cannot hang us.
    const int descriptor = mode != IO_REPLACE || allowed(IO_CREATE, path)
                               ? open(path, flags[mode] | O_CLOEXEC | O_NONBLOCK, 0666)
                               : -1;
    if (descriptor < 0) {
        if (mode != IO_REPLACE && (errno == ENOENT || errno == ENOTDIR)) {
            return FAIL(error, YOUDEN_NO, "%s is missing", path);
        }
        return io_failure(mode == IO_REPLACE ? "create" : "open", path, errno, error);
    }
    *file = (io_file){.path = strdup(path), .descriptor = descriptor};
    if (file->path == NULL) {
        (void)close(descriptor);
        return OUT_OF_MEMORY(error);
    }
    return YOUDEN_OK;
}

youden_status io_read(const io_file *file, uint64_t offset, uint8_t *to, size_t size,
                      youden_error *error) {
    for (size_t done = 0; done < size;) {
        const ssize_t got = offset > INT64_MAX / 2 ? 0
                                                   : pread(file->descriptor, to + done, size - done,
                                                           (off_t)(offset + done));
        if (got == 0) {
            return FAIL(error, YOUDEN_DAMAGED, "%s is cut short", file->path);
        }
        if (got < 0 && errno != EINTR) {
            return io_failure("read", file->path, errno, error);
        }
        done += got < 0 ? 0 : (size_t)got;
    }
    return YOUDEN_OK;
}

youden_status io_write(const io_file *file, uint64_t offset, const uint8_t *from, size_t size,
                       youden_error *error) {
    for (size_t done = 0; done < size;) {
        const ssize_t put =
            allowed(IO_WRITE, file->path)
                ? pwrite(file->descriptor, from + done, size - done, (off_t)(offset + done))
                : -1;
        if (put < 0 && errno != EINTR) {
            return io_failure("write", file->path, errno, error);
        }
        done += put < 0 ? 0 : (size_t)put;
    }
    return YOUDEN_OK;
}

youden_status io_truncate(const io_file *file, uint64_t size, youden_error *error) {
    if (!allowed(IO_WRITE, file->path) || ftruncate(file->descriptor, (off_t)size) != 0) {
        return io_failure("write", file->path, errno, error);
    }
    return YOUDEN_OK;
}

youden_status io_size(const io_file *file, uint64_t *size, youden_error *error) {
    struct stat facts;
    *size = 0;
    if (fstat(file->descriptor, &facts) != 0) {
        return io_failure("read", file->path, errno, error);
    }
    *size = (uint64_t)facts.st_size;
    return YOUDEN_OK;
}

youden_status io_close(io_file *file, youden_status status, youden_error *error) {
    if (file->path != NULL && close(file->descriptor) != 0 && status == YOUDEN_OK) {
        status = io_failure("write", file->path, errno, error);
    }
    free(file->path);
    *file = (io_file){0};
    return status;
}

youden_status io_sync(const char *path, youden_error *error) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0 && errno == ENOENT) {
        return FAIL(error, YOUDEN_NO, "%s is missing", path);
    }
    if (descriptor < 0) {
        return io_failure("sync", path, errno, error);
    }
    // Some file systems cannot sync a folder, and say EINVAL.
    const bool synced = (allowed(IO_SYNC, path) && fsync(descriptor) == 0) || errno == EINVAL;
    const int number = errno;
    (void)close(descriptor);
    return synced ? YOUDEN_OK : io_failure("sync", path, number, error);
}

youden_status io_save(const char *path, const uint8_t *bytes, size_t size, youden_error *error) {
    io_file file;
    TRY(io_open(&file, path, IO_REPLACE, error));
    return io_close(&file, io_write(&file, 0, bytes, size, error), error);
}

youden_status io_rename(const char *from, const char *to, youden_error *error) {
    if (!allowed(IO_RENAME, from) || rename(from, to) != 0) {
        return io_failure("rename", from, errno, error);
    }
    return YOUDEN_OK;
}

youden_status io_rename_new(const char *from, const char *to, youden_error *error) {
    if (allowed(IO_RENAME, from) &&
        renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) {
        return YOUDEN_OK;
    }
    const int number = errno;
    if (io_exists(to, NULL)) {
        return FAIL(error, YOUDEN_NO, "%s exists", to);
    }
    // NFS does not know the flag.
    return number == EINVAL || number == ENOSYS ? io_rename(from, to, error)
                                                : io_failure("rename", from, number, error);
}

youden_status io_make_folder(const char *path, youden_error *error) {
    if (allowed(IO_CREATE, path) && (mkdir(path, 0777) == 0 || errno == EEXIST)) {
        return YOUDEN_OK;
    }
    if (errno != ENOENT) {
        return io_failure("create", path, errno, error);
    }
    file_path parent = path_in(path, "%s", "");
    for (char *slash = strchr(parent.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(parent.text, 0777) != 0 && errno != EEXIST) {
            return io_failure("create", parent.text, errno, error);
        }
        *slash = '/';
    }
    return YOUDEN_OK;
}

youden_status io_remove(const char *path, youden_error *error) {
    struct stat facts;
    if (lstat(path, &facts) != 0) {
        return errno == ENOENT ? YOUDEN_OK : io_failure("remove", path, errno, error);
    }
    if (S_ISDIR(facts.st_mode)) {
        io_listing listing;
        youden_status status = io_list(path, &listing, error);
        for (size_t i = 0; status == YOUDEN_OK && i < listing.count; i++) {
            status = io_remove(path_in(path, "%s", listing.names[i]).text, error);
        }
        io_listing_free(&listing);
        TRY(status);
    }
    if (!allowed(IO_REMOVE, path) || (remove(path) != 0 && errno != ENOENT)) {
        return io_failure("remove", path, errno, error);
    }
    return YOUDEN_OK;
}

bool io_exists(const char *path, uint64_t *size) {
    struct stat facts;
    const bool exists = stat(path, &facts) == 0;
    if (size != NULL) {
        *size = exists ? (uint64_t)facts.st_size : 0;
    }
    return exists;
}

uint64_t io_free_bytes(const char *path) {
    struct statvfs facts;
    if (statvfs(path, &facts) != 0 || facts.f_blocks == 0) {
        return UINT64_MAX;
    }
    return (uint64_t)facts.f_bavail * facts.f_frsize;
}

uint64_t io_used_bytes(const char *path) {
    struct stat facts;
    if (lstat(path, &facts) != 0) {
        return 0;
    }
    if (!S_ISDIR(facts.st_mode)) {
        return (uint64_t)facts.st_size;
    }
    io_listing listing;
    uint64_t bytes = 0;
    (void)io_list(path, &listing, NULL);
    for (size_t i = 0; i < listing.count; i++) {
        bytes += io_used_bytes(path_in(path, "%s", listing.names[i]).text);
    }
    io_listing_free(&listing);
    return bytes;
}

static int is_entry(const struct dirent *entry) {
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

youden_status io_list(const char *folder, io_listing *listing, youden_error *error) {
    *listing = (io_listing){0};
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_entry, versionsort);
    if (count < 0) {
        return errno == ENOENT ? YOUDEN_OK : io_failure("list", folder, errno, error);
    }
    listing->names = calloc((size_t)count + 1, sizeof *listing->names);
    bool whole = listing->names != NULL;
    for (int i = 0; i < count; i++) {
        if (whole) {
            listing->names[listing->count] = strdup(entries[i]->d_name);
            whole = listing->names[listing->count++] != NULL;
        }
        free(entries[i]);
    }
    free(entries);
    if (!whole) {
        io_listing_free(listing);
        return OUT_OF_MEMORY(error);
    }
    return YOUDEN_OK;
}

void io_listing_free(io_listing *listing) {
    for (size_t i = 0; i < listing->count; i++) {
        free(listing->names[i]);
    }
    free(listing->names);
    *listing = (io_listing){0};
}
