#include <string.h>

#include "tools/command.h"
#include "tools/problem.h"

enum {
    MAX_COMMANDS = 64,
};

youden_status command_named(const char *name, const command **found, youden_error *error) {
    const char *names[MAX_COMMANDS + 1] = {0};
    for (size_t i = 0; i < MAX_COMMANDS && all_commands[i]; i++) {
        names[i] = all_commands[i]->name;
        if (strcmp(name, names[i]) == 0) {
            *found = all_commands[i];
            return YOUDEN_OK;
        }
    }
    const char *meant = name[0] == '-'
                            ? nearest_word(name, (const char *const[]){"--help", "--version", NULL})
                            : nearest_word(name, names);
    if (meant) {
        return BAD_CALL(error, "'%.64s' is not a command; did you mean '%s'?", name, meant);
    }
    return BAD_CALL(error, "'%.64s' is not a command; 'youden --help' lists them", name);
}

static void print_overview(void) {
    printf("Usage: youden COMMAND [OPERANDS] [OPTIONS]\n\n"
           "Classify Youden rectangles and their relatives up to isotopism.\n"
           "A rectangle has N columns, K rows and N symbols.\n\nCommands:\n");
    for (const command *const *listed = all_commands; *listed; listed++) {
        printf("  %-10s %s\n", (*listed)->name, (*listed)->summary);
    }
    printf("\nExample:\n  youden run 11 5\n\n"
           "'youden COMMAND --help' explains a command; 'youden --version' names the release.\n"
           "Exit status: 0 done, 1 the answer is no or the work failed, 2 a malformed call.\n");
}

void print_help(const command *described) {
    printf("Usage: youden %s %s%s[OPTIONS]\n\n%s\n", described->name, described->operands,
           *described->operands ? " " : "", described->summary);
    if (described->details) {
        printf("\n%s\n", described->details);
    }
    printf("\nOptions:\n");
    const command_option *options[MAX_OPTIONS];
    const size_t count = command_options(described, options);
    for (size_t i = 0; i < count; i++) {
        char form[64];
        (void)snprintf(form, sizeof form, "--%s %s", options[i]->name,
                       options[i]->value ? options[i]->value : "");
        printf("  %-21s %s\n", form, options[i]->help);
    }
    printf("\nExample:\n  %s\n", described->example);
}

static youden_status help(const command_call *call, youden_error *error) {
    if (call->operand_count == 0) {
        print_overview();
        return YOUDEN_OK;
    }
    const command *described = NULL;
    PASS(command_named(call->operands[0], &described, error));
    print_help(described);
    return YOUDEN_OK;
}

const command help_command = {
    .name = "help",
    .operands = "[COMMAND]",
    .summary = "List the commands, or explain one",
    .example = "youden help export",
    .most_operands = 1,
    .run = help,
};
