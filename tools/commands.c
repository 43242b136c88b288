#include "tools/command.h"

// X(name) stands for the `name_command` of tools/command/name.c.
// clang-format off
#define COMMANDS(X) \
    /* jobs */ \
    X(run) \
    X(plan) \
    X(stage) \
    X(merge) \
    X(submit) \
    X(count) \
    X(analyse) \
    /* looking inside a job */ \
    X(status) \
    X(stats) \
    X(export) \
    X(find) \
    X(verify) \
    X(report) \
    X(table) \
    /* rectangles and arrays */ \
    X(check) \
    X(canon) \
    X(derive) \
    X(construct) \
    /* parameters and experiments */ \
    X(params) \
    X(layout) \
    X(help)
// clang-format on

#define DECLARE(name) extern const command name##_command;
COMMANDS(DECLARE)

#define ADDRESS(name) &name##_command,
const command *const all_commands[] = {COMMANDS(ADDRESS) NULL};
