#include "tools/slurm/queue.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "tools/problem.h"

enum {
    SETTLE_TRIES = 60, // half a second apart
};

typedef youden_status line_taker(char *line, void *user, youden_error *error);

bool slurm_present(void) {
    for (const char *rest = getenv("PATH"); rest && *rest;) {
        const size_t length = strcspn(rest, ":");
        char path[PATH_MAX];
        (void)snprintf(path, sizeof path, "%.*s/sbatch", (int)length, rest);
        if (access(path, X_OK) == 0) {
            return true;
        }
        rest += length + (rest[length] == ':');
    }
    return false;
}

static int spawn_into(char *const *arguments, int output, pid_t *child) {
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure) {
        return failure;
    }
    failure = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (!failure) {
        failure = posix_spawnp(child, arguments[0], &actions, NULL, arguments, environ);
    }
    (void)posix_spawn_file_actions_destroy(&actions);
    return failure;
}

// Closes `input`.
static youden_status take_lines(int input, line_taker *take, void *user, youden_error *error) {
    FILE *stream = fdopen(input, "r");
    if (!stream) {
        (void)close(input);
        return NO_MEMORY(error);
    }
    youden_status status = YOUDEN_OK;
    char *line = NULL;
    size_t capacity = 0;
    while (status == YOUDEN_OK && getline(&line, &capacity, stream) >= 0) {
        line[strcspn(line, "\n")] = '\0';
        status = take ? take(line, user, error) : YOUDEN_OK;
    }
    free(line);
    (void)fclose(stream);
    return status;
}

// The command's own messages go straight to standard error.
static youden_status call_slurm(char *const *arguments, line_taker *take, void *user,
                                youden_error *error) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return PROBLEM(error, YOUDEN_IO, "cannot run %s: %s", arguments[0], strerror(errno));
    }
    pid_t child = 0;
    const int failure = spawn_into(arguments, ends[1], &child);
    (void)close(ends[1]);
    if (failure) {
        (void)close(ends[0]);
        return PROBLEM(error, YOUDEN_IO, "cannot run %s: %s", arguments[0], strerror(failure));
    }
    const youden_status status = take_lines(ends[0], take, user, error);
    int outcome = 0;
    const bool succeeded = waitpid(child, &outcome, 0) == child && outcome == 0;
    if (status == YOUDEN_OK && !succeeded) {
        return PROBLEM(
            error, YOUDEN_IO,
            "%s failed; mend the cause and submit again, which adds only what is missing",
            arguments[0]);
    }
    return status;
}

typedef struct listing {
    const char *prefix;
    queue *found;
    size_t capacity;
    bool settled; // no job is between running and gone
} listing;

static youden_status take_queued(char *line, void *user, youden_error *error) {
    listing *list = user;
    const char *id = strsep(&line, "|");
    const char *task = strsep(&line, "|");
    const char *state = strsep(&line, "|");
    const size_t length = strlen(list->prefix);
    queued entry;
    if (!line || strncmp(line, list->prefix, length) != 0 ||
        !step_from_name(line + length, &entry.step)) {
        return YOUDEN_OK;
    }
    entry.id = strtoull(id, NULL, 10);
    entry.shard = (uint32_t)strtoul(task, NULL, 10);
    list->settled = list->settled && strcmp(state, "COMPLETING") != 0;
    queue *found = list->found;
    if (found->count == list->capacity) {
        list->capacity = 2 * list->capacity + 16;
        queued *grown = reallocarray(found->entries, list->capacity, sizeof *grown);
        if (!grown) {
            return NO_MEMORY(error);
        }
        found->entries = grown;
    }
    found->entries[found->count++] = entry;
    return YOUDEN_OK;
}

// A user's defaults for these commands could hide jobs from us.
static void forget_defaults(void) {
    static const char *const filters[] = {
        "SQUEUE_STATES",     "SQUEUE_PARTITION", "SQUEUE_ACCOUNT",      "SQUEUE_QOS",
        "SQUEUE_NAMES",      "SQUEUE_LICENSES",  "SCANCEL_INTERACTIVE", "SCANCEL_STATE",
        "SCANCEL_PARTITION", "SCANCEL_NAME",     "SCANCEL_ACCOUNT",     "SCANCEL_QOS"};
    for (size_t i = 0; i < sizeof filters / sizeof *filters; i++) {
        (void)unsetenv(filters[i]);
    }
}

youden_status queue_read(const char *prefix, queue *found, youden_error *error) {
    forget_defaults();
    char user[32];
    (void)snprintf(user, sizeof user, "--user=%u", getuid());
    char *const arguments[] = {"squeue", "--noheader",           "--array", "--all",
                               user,     "--format=%F|%K|%T|%j", NULL};
    *found = (queue){0};
    listing list = {.prefix = prefix, .found = found};
    // A completing job may be about to vanish or to be requeued: wait to see which.
    for (int tries = 0; tries < SETTLE_TRIES; tries++) {
        found->count = 0;
        list.settled = true;
        PASS(call_slurm(arguments, take_queued, &list, error));
        if (list.settled) {
            break;
        }
        (void)nanosleep(&(struct timespec){.tv_nsec = 500000000}, NULL);
    }
    return YOUDEN_OK;
}

youden_status queue_cancel(uint64_t id, youden_error *error) {
    char number[24];
    (void)snprintf(number, sizeof number, "%" PRIu64, id);
    return call_slurm((char *const[]){"scancel", "--quiet", number, NULL}, NULL, NULL, error);
}

static youden_status take_id(char *line, void *user, youden_error *error) {
    (void)error;
    const char *digits = strsep(&line, ";"); // the cluster's name may follow
    if (*digits && digits[strspn(digits, "0123456789")] == '\0') {
        *(uint64_t *)user = strtoull(digits, NULL, 10);
    }
    return YOUDEN_OK;
}

youden_status queue_submit(char *const *arguments, uint64_t *id, youden_error *error) {
    *id = 0;
    PASS(call_slurm(arguments, take_id, id, error));
    return *id ? YOUDEN_OK
               : PROBLEM(error, YOUDEN_IO, "sbatch gave no job id; check the options after '--'");
}
