// Hands a chain to sbatch, or prints how to.
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "tools/output.h"
#include "tools/problem.h"
#include "tools/slurm/chain.h"
#include "tools/text/escape.h"

enum {
    OWN_WORDS = 12, // of an sbatch call, besides the user's options
    LONG_WORD = 32, // ends a line of the printed call
};

// A call to sbatch. A word that could not be allocated sets `failed`.
typedef struct words {
    char **list;
    size_t count;
    bool failed;
} words;

__attribute__((format(printf, 2, 3))) static void add_word(words *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (call->list && vasprintf(&call->list[call->count], format, arguments) >= 0) {
        call->count++;
    } else {
        call->failed = true;
    }
    va_end(arguments);
}

static void words_free(words *call) {
    for (size_t i = 0; i < call->count; i++) {
        free(call->list[i]);
    }
    free(call->list);
}

// Slurm expands % in a log's path, unless the path has a backslash: then it only removes one of
// each pair of those, and the tasks of an array must share a log.
static void add_log(words *call, const char *folder, const chain_link *link) {
    const char special = strchr(folder, '\\') ? '\\' : '%';
    char escaped[2 * PATH_MAX] = {0};
    for (size_t used = 0; *folder && used + 2 < sizeof escaped; folder++) {
        escaped[used++] = *folder;
        if (*folder == special) {
            escaped[used++] = special;
        }
    }
    char name[STEP_NAME_SIZE];
    add_word(call, "--output=%s/%s%s.log", escaped, step_name(&link->step, name),
             link->tasks && special == '%' ? "-%a" : "");
}

// All but the dependency and the script. Of two options the later prevails, so the user may move
// the log, but not rename the job.
static words sbatch_call(const chain_setting *setting, const chain_link *link) {
    words call = {.list = calloc((size_t)setting->sbatch_option_count + OWN_WORDS, sizeof(char *))};
    char name[STEP_NAME_SIZE];
    add_word(&call, "sbatch");
    add_log(&call, setting->folder, link);
    for (int i = 0; i < setting->sbatch_option_count; i++) {
        add_word(&call, "%s", setting->sbatch_options[i]);
    }
    add_word(&call, "--parsable");
    // Else a failure would leave the rest of the chain pending for ever.
    add_word(&call, "--kill-on-invalid-dep=yes");
    add_word(&call, "--job-name=%s%s", setting->prefix, step_name(&link->step, name));
    if (link->tasks) {
        add_word(&call, "--array=%s", link->tasks);
    }
    return call;
}

// A merge runs however its shards ended: it checks them itself, and its log names those at fault.
static const char *dependency_of(const chain_link *link) {
    return link->step.kind == STEP_MERGE ? "afterany" : "afterok";
}

static youden_status write_script(const chain_setting *setting, const step *written,
                                  const char *path, youden_error *error) {
    FILE *out = fopen(path, "we");
    if (out) {
        step_print_script(out, setting, written);
        const bool failed = ferror(out);
        if (fclose(out) == 0 && !failed) {
            return YOUDEN_OK;
        }
    }
    return PROBLEM(error, YOUDEN_IO, "cannot write %.800s: %s", path, strerror(errno));
}

// `after` holds the ids to wait for, as ":12:13".
static youden_status submit_link(const chain_setting *setting, const chain_link *link,
                                 const char *after, uint64_t *id, youden_error *error) {
    words call = sbatch_call(setting, link);
    if (*after) {
        add_word(&call, "--dependency=%s%s", dependency_of(link), after);
    }
    char name[STEP_NAME_SIZE];
    add_word(&call, "%s/%s.sh", setting->folder, step_name(&link->step, name));
    youden_status status =
        call.failed ? NO_MEMORY(error)
                    : write_script(setting, &link->step, call.list[call.count - 1], error);
    if (status == YOUDEN_OK) {
        status = queue_submit(call.list, id, error);
    }
    words_free(&call);
    return status;
}

// True for the first entry of each job or array.
static bool first_of_job(const queue *waiting, size_t index) {
    for (size_t i = index; i-- > 0;) {
        if (waiting->entries[i].id == waiting->entries[index].id) {
            return false;
        }
    }
    return true;
}

static youden_status cancel_unsound(const chain *planned, const queue *waiting,
                                    youden_error *error) {
    if (planned->sound == planned->count) {
        return YOUDEN_OK;
    }
    const step *first = &planned->links[planned->sound].step;
    for (size_t i = 0; i < waiting->count; i++) {
        const step *found = &waiting->entries[i].step;
        const bool later = found->level > first->level ||
                           (found->level == first->level && found->kind >= first->kind);
        if (later && first_of_job(waiting, i)) {
            PASS(queue_cancel(waiting->entries[i].id, error));
        }
    }
    return YOUDEN_OK;
}

typedef struct handover {
    bool json;
    json_list list;
    char after[4096]; // the ids of the link in hand, as ":12:13"
} handover;

static youden_status note_job(handover *state, const chain_link *link, uint64_t id, bool added,
                              youden_error *error) {
    const size_t used = strlen(state->after);
    (void)snprintf(state->after + used, sizeof state->after - used, ":%" PRIu64, id);
    char name[STEP_NAME_SIZE];
    const char *tasks = added ? link->tasks : NULL;
    if (state->json) {
        return json_list_add(
            &state->list,
            json_pack("{sIsssIsbss*}", "job", (json_int_t)id, "step", step_name(&link->step, name),
                      "level", (json_int_t)link->step.level, "submitted", added, "tasks", tasks),
            error);
    }
    printf("%-14s job %-8" PRIu64 " %s%s%s\n", added ? "submitted" : "already queued", id,
           step_name(&link->step, name), tasks ? ", tasks " : "", tasks ? tasks : "");
    return YOUDEN_OK;
}

youden_status chain_submit(const chain_setting *setting, const chain *planned, const queue *waiting,
                           bool json, youden_error *error) {
    PASS(cancel_unsound(planned, waiting, error));
    handover state = {.json = json};
    for (size_t index = 0; index < planned->count; index++) {
        const chain_link *link = &planned->links[index];
        uint64_t id = 0;
        if (link->needed) {
            PASS(submit_link(setting, link, state.after, &id, error));
        }
        state.after[0] = '\0';
        for (size_t i = 0; index < planned->sound && i < waiting->count; i++) {
            if (same_step(&waiting->entries[i].step, &link->step) && first_of_job(waiting, i)) {
                PASS(note_job(&state, link, waiting->entries[i].id, false, error));
            }
        }
        if (link->needed) {
            PASS(note_job(&state, link, id, true, error));
        }
    }
    if (json) {
        json_list_end(&state.list);
    }
    return YOUDEN_OK;
}

static youden_status print_link(const chain_setting *setting, const chain_link *link, bool first,
                                youden_error *error) {
    char name[STEP_NAME_SIZE];
    printf("\ncat > %s.sh <<'END_OF_SCRIPT'\n", step_name(&link->step, name));
    step_print_script(stdout, setting, &link->step);
    printf("END_OF_SCRIPT\njob=$(");
    words call = sbatch_call(setting, link);
    for (size_t i = 0; i < call.count; i++) {
        escape_shell(stdout, call.list[i]);
        printf(strlen(call.list[i]) > LONG_WORD ? " \\\n    " : " ");
    }
    words_free(&call);
    if (!first) {
        printf("--dependency=\"%s:${job%%%%;*}\" ", dependency_of(link));
    }
    printf("%s.sh)\necho \"submitted job $job: %s\"\n", name, name);
    return call.failed ? NO_MEMORY(error) : YOUDEN_OK;
}

youden_status chain_print(const chain_setting *setting, const chain *planned, youden_error *error) {
    printf("#!/bin/bash\n# Writes the batch scripts and submits them. It does not look at what is "
           "queued.\nset -e\nfolder=");
    escape_shell(stdout, setting->folder);
    printf("\nmkdir -p \"$folder\"\ncd \"$folder\"\n");
    bool first = true;
    for (size_t i = 0; i < planned->count; i++) {
        if (planned->links[i].needed) {
            PASS(print_link(setting, &planned->links[i], first, error));
            first = false;
        }
    }
    return YOUDEN_OK;
}

void chain_print_by_hand(const chain_setting *setting, const chain *planned) {
    printf("set -e\n");
    for (size_t i = 0; i < planned->count; i++) {
        const step *printed = &planned->links[i].step;
        if (printed->kind == STEP_SHARDS) {
            printf("for shard in $(seq 0 %u); do # in any order, or at once on several machines\n"
                   "    ",
                   printed->shards - 1);
        }
        step_print_command(stdout, setting, printed, "$shard");
        printf(printed->kind == STEP_SHARDS ? "\ndone\n" : "\n");
    }
}
