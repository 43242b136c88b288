#include "storage/lock.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "storage/failure.h"
#include "storage/io.h"

enum {
    SLOT_SIZE = 128,
};

static struct flock slot_range(uint32_t slot, short type) {
    return (struct flock){
        .l_type = type, .l_whence = SEEK_SET, .l_start = (off_t)slot * SLOT_SIZE, .l_len = 1};
}

static youden_status name_holder(int descriptor, uint32_t slot, youden_error *error) {
    char holder[SLOT_SIZE] = "";
    const ssize_t got = pread(descriptor, holder, sizeof holder - 1, (off_t)slot * SLOT_SIZE);
    int length = 0;
    while (length < got && isprint((unsigned char)holder[length])) {
        length++;
    }
    holder[length] = '\0';
    return FAIL(error, YOUDEN_BUSY, "%s", length > 0 ? holder : "another process");
}

// The name is a courtesy: on a full disk the lock still holds without it.
static void sign(int descriptor, uint32_t slot) {
    char host[HOST_NAME_MAX + 1] = "";
    char holder[SLOT_SIZE] = "";
    (void)gethostname(host, sizeof host - 1);
    (void)snprintf(holder, sizeof holder, "process %ld on host %s\n", (long)getpid(), host);
    const ssize_t put = pwrite(descriptor, holder, sizeof holder, (off_t)slot * SLOT_SIZE);
    (void)put;
}

youden_status lock_take(file_lock *lock, const char *path, uint32_t slot, bool shared,
                        youden_error *error) {
    *lock = (file_lock){0};
    const int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        return io_failure("write", path, errno, error);
    }
    // Tied to this open file and not to the process, so two handles in one process exclude each
    // other too.
    struct flock range = slot_range(slot, shared ? F_RDLCK : F_WRLCK);
    if (fcntl(descriptor, F_OFD_SETLK, &range) != 0) {
        const youden_status status = errno == EAGAIN || errno == EACCES
                                         ? name_holder(descriptor, slot, error)
                                         : io_failure("lock", path, errno, error);
        (void)close(descriptor);
        return status;
    }
    sign(descriptor, slot);
    *lock = (file_lock){.held = true, .descriptor = descriptor};
    return YOUDEN_OK;
}

void lock_release(file_lock *lock) {
    if (lock->held) {
        (void)close(lock->descriptor);
        lock->held = false;
    }
}

bool lock_is_held(const char *path, uint32_t slot) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        return false;
    }
    struct flock range = slot_range(slot, F_WRLCK);
    const bool held = fcntl(descriptor, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
    (void)close(descriptor);
    return held;
}

void lock_name_holder(const char *path, uint32_t slot, youden_error *error) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor >= 0) {
        (void)name_holder(descriptor, slot, error);
        (void)close(descriptor);
    }
}
