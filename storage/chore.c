#include "storage/chore.h"

#include "storage/failure.h"

enum {
    STACK_SIZE = 512 * 1024,
};

// A step is its change, and then a path and an argument, each after its length.
static void plan(chore *self, io_change change, const char *path, const uint8_t *argument,
                 size_t size) {
    buffer_add_u32(&self->planned, change);
    buffer_add_u64(&self->planned, strlen(path) + 1);
    buffer_add_u64(&self->planned, size);
    buffer_add(&self->planned, (const uint8_t *)path, strlen(path) + 1);
    buffer_add(&self->planned, argument, size);
}

void chore_plan_sync(chore *self, const char *path) {
    plan(self, IO_SYNC, path, NULL, 0);
}

void chore_plan_save(chore *self, const char *path, const uint8_t *bytes, size_t size) {
    plan(self, IO_WRITE, path, bytes, size);
}

void chore_plan_rename(chore *self, const char *from, const char *to) {
    plan(self, IO_RENAME, from, (const uint8_t *)to, strlen(to) + 1);
}

void chore_plan_remove(chore *self, const char *path) {
    plan(self, IO_REMOVE, path, NULL, 0);
}

static youden_status sync_if_there(const char *path, youden_error *error) {
    const youden_status status = io_sync(path, error);
    return status == YOUDEN_NO ? YOUDEN_OK : status;
}

static youden_status do_step(byte_parser *steps, youden_error *error) {
    const uint32_t change = parse_u32(steps);
    const size_t path_size = (size_t)parse_u64(steps);
    const size_t size = (size_t)parse_u64(steps);
    const char *path = (const char *)steps->at;
    const uint8_t *argument = steps->at + path_size;
    steps->at += path_size + size;
    steps->left -= path_size + size;
    switch (change) {
    case IO_SYNC:
        return sync_if_there(path, error);
    case IO_WRITE:
        return io_save(path, argument, size, error);
    case IO_RENAME:
        return io_rename(path, (const char *)argument, error);
    default:
        return io_remove(path, error);
    }
}

static void *do_steps(void *argument) {
    chore *self = argument;
    byte_parser steps = {.at = self->running.data, .left = self->running.size};
    while (self->status == YOUDEN_OK && steps.left > 0 && !atomic_load(&self->cancelled)) {
        self->status = do_step(&steps, &self->error);
    }
    return NULL;
}

static bool start_thread(chore *self) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    (void)pthread_attr_setstacksize(&attributes, STACK_SIZE);
    const bool started = pthread_create(&self->thread, &attributes, do_steps, self) == 0;
    (void)pthread_attr_destroy(&attributes);
    return started;
}

youden_status chore_start(chore *self, youden_error *error) {
    TRY(chore_wait(self, error));
    if (self->planned.failed) {
        return OUT_OF_MEMORY(error);
    }
    buffer_free(&self->running);
    self->running = self->planned;
    self->planned = (byte_buffer){0};
    self->started = self->running.size > 0 && start_thread(self);
    if (!self->started) {
        (void)do_steps(self);
    }
    return YOUDEN_OK;
}

youden_status chore_wait(chore *self, youden_error *error) {
    if (self->started) {
        (void)pthread_join(self->thread, NULL);
        self->started = false;
    }
    if (self->status != YOUDEN_OK && error != NULL) {
        *error = self->error;
    }
    return self->status;
}

youden_status chore_end(chore *self, youden_status status, youden_error *error) {
    atomic_store(&self->cancelled, true);
    const youden_status own = chore_wait(self, status == YOUDEN_OK ? error : NULL);
    buffer_free(&self->planned);
    buffer_free(&self->running);
    return status == YOUDEN_OK ? own : status;
}
