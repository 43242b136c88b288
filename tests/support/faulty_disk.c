#include "tests/support/faulty_disk.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

#include "stages/model/random.h"
#include "tests/support/folders.h"
#include "tests/support/unit.h"

enum {
    MOST_NODES = 900,
    SECTOR = 512,
    NOW = 0,
    SYNCED = 1,
};

typedef struct folder_entry {
    char name[64];
    size_t node;
} folder_entry;

typedef struct disk_node {
    ino_t inode;
    int descriptor; // held open, so that no later file gets the same inode
    bool folder;
    byte_buffer content[2]; // bytes, or folder entries
} disk_node;

volatile sig_atomic_t disk_stop;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static disk_node nodes[MOST_NODES];
static size_t node_count;
static disk_fault planned;
static uint64_t planned_at;
static uint64_t changes;

// MOST_NODES if the file has just been removed.
static size_t node_of(const char *path) {
    struct stat facts;
    const int descriptor = open(path, O_RDONLY);
    if (descriptor < 0 || fstat(descriptor, &facts) != 0) {
        return MOST_NODES;
    }
    for (size_t i = 0; i < node_count; i++) {
        if (nodes[i].inode == facts.st_ino) {
            (void)close(descriptor);
            return i;
        }
    }
    require(node_count < MOST_NODES);
    nodes[node_count] = (disk_node){facts.st_ino, descriptor, S_ISDIR(facts.st_mode), {{0}}};
    return node_count++;
}

static void record(const char *path, int when, bool deep) {
    const size_t node = node_of(path);
    if (node == MOST_NODES) {
        return;
    }
    byte_buffer *content = &nodes[node].content[when];
    buffer_free(content);
    if (!nodes[node].folder) {
        *content = file_content(path_in("/proc/self/fd", "%d", nodes[node].descriptor).text);
        return;
    }
    io_listing listing;
    assert_ok(io_list(path, &listing, &test_error));
    for (size_t i = 0; i < listing.count; i++) {
        const file_path below = path_in(path, "%s", listing.names[i]);
        folder_entry entry = {.node = node_of(below.text)};
        strncpy(entry.name, listing.names[i], sizeof entry.name - 1);
        if (entry.node < MOST_NODES) {
            buffer_add(content, (const uint8_t *)&entry, sizeof entry);
        }
        if (deep) {
            record(below.text, when, true);
        }
    }
    io_listing_free(&listing);
}

static int on_change(io_change change, const char *path) {
    (void)pthread_mutex_lock(&mutex);
    int number = 0;
    if (planned == FAULT_FULL && changes >= planned_at) {
        number = ENOSPC;
    } else if (planned == FAULT_ONCE && changes == planned_at) {
        number = EIO;
    } else if (change == IO_SYNC) {
        record(path, SYNCED, false);
        number = EINVAL;
    }
    if (planned == FAULT_STOP && changes == planned_at) {
        disk_stop = 1;
    }
    changes++;
    (void)pthread_mutex_unlock(&mutex);
    return number;
}

void disk_watch(disk_fault fault, uint64_t at_change) {
    planned = fault;
    planned_at = at_change;
    changes = 0;
    disk_stop = 0;
    record(".", SYNCED, true);
    io_set_hook(on_change);
}

uint64_t disk_release(void) {
    skip_syncs();
    for (; node_count > 0; node_count--) {
        disk_node *node = &nodes[node_count - 1];
        (void)close(node->descriptor);
        buffer_free(&node->content[NOW]);
        buffer_free(&node->content[SYNCED]);
    }
    return changes;
}

static void restore_file(const char *path, const disk_node *node, disk_loss loss,
                         random_source *random) {
    const byte_buffer *synced = &node->content[SYNCED];
    const byte_buffer *now = &node->content[NOW];
    const bool mixed = loss == LOSE_SOME && now->data != NULL;
    byte_buffer left = {0};
    require(buffer_reset(&left, mixed && random_below(random, 4) != 0 ? now->size : synced->size));
    memset(left.data, 0, left.size);
    for (size_t at = 0; at < left.size; at += SECTOR) {
        const byte_buffer *from = mixed && random_below(random, 4) != 0 ? now : synced;
        const size_t end = from->size < left.size ? from->size : left.size;
        if (at < end) {
            memcpy(left.data + at, from->data + at, end - at < SECTOR ? end - at : SECTOR);
        }
    }
    assert_ok(io_save(path, left.data, left.size, &test_error));
    buffer_free(&left);
}

static void restore(const char *path, const disk_node *node, disk_loss loss,
                    random_source *random) {
    if (!node->folder) {
        restore_file(path, node, loss, random);
        return;
    }
    const bool kept = loss == LOSE_BYTES || (loss == LOSE_SOME && random_below(random, 2) == 0);
    const byte_buffer *entries = &node->content[kept ? NOW : SYNCED];
    assert_ok(io_make_folder(path, &test_error));
    for (size_t at = 0; at < entries->size; at += sizeof(folder_entry)) {
        const folder_entry *entry = (const folder_entry *)(entries->data + at);
        restore(path_in(path, "%s", entry->name).text, &nodes[entry->node], loss, random);
    }
}

uint64_t disk_lose_power(disk_loss loss, uint64_t seed) {
    io_set_hook(NULL);
    record(".", NOW, true);
    const disk_node *root = &nodes[node_of(".")];
    for (size_t at = 0; at < root->content[NOW].size; at += sizeof(folder_entry)) {
        const folder_entry *entry = (const folder_entry *)(root->content[NOW].data + at);
        assert_ok(io_remove(entry->name, &test_error));
    }
    restore(".", root, loss, &(random_source){seed});
    return disk_release();
}
