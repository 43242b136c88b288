#include <string.h>

#include "tools/problem.h"
#include "tools/text/reader.h"

static youden_status set_separator(text_options *options, const char *value, youden_error *error) {
    static const char *const names[] = {"space", "tab", "comma", "semicolon", "none"};
    static const char marks[] = " \t,;n";
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strcmp(value, names[i]) == 0 || (value[0] == marks[i] && value[1] == '\0')) {
            options->separator = marks[i];
            return YOUDEN_OK;
        }
    }
    return BAD_CALL(error, "--separator takes space, tab, comma, semicolon or none, not '%.40s'",
                    value);
}

youden_status text_options_set(text_options *options, const char *name, const char *value,
                               youden_error *error) {
    if (strcmp(name, "separator") == 0) {
        return set_separator(options, value, error);
    }
    if (strcmp(name, "encoding") == 0) {
        options->encoding = value;
        return YOUDEN_OK;
    }
    if (strcmp(name, "fields") == 0) {
        options->fields = value;
        return YOUDEN_OK;
    }
    text_answer *answer = strcmp(name, "header") == 0       ? &options->header
                          : strcmp(name, "row-labels") == 0 ? &options->row_labels
                          : strcmp(name, "transposed") == 0 ? &options->transposed
                          : strcmp(name, "split") == 0      ? &options->split
                                                            : NULL;
    if (answer == NULL) {
        return BAD_CALL(error, "the reader has no option --%.40s", name);
    }
    if (strcmp(value, "yes") != 0 && strcmp(value, "no") != 0) {
        return BAD_CALL(error, "--%s takes yes or no, not '%.40s'", name, value);
    }
    *answer = value[0] == 'y' ? TEXT_YES : TEXT_NO;
    return YOUDEN_OK;
}
