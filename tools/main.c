#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "tools/command.h"
#include "tools/output.h"
#include "tools/problem.h"
#include "tools/progress.h"
#include "tools/signals.h"

static youden_status dispatch(int argc, char **argv, youden_error *error) {
    if (argc < 2) {
        return BAD_CALL(error,
                        "name a command, as in 'youden run 11 5'; 'youden --help' lists them");
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("youden %s\n", youden_version());
        return YOUDEN_OK;
    }
    const bool help = strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0;
    const command *called = NULL;
    PASS(command_named(help ? "help" : argv[1], &called, error));
    command_call call;
    PASS(call_parse(called, argc - 1, argv + 1, &call, error));
    if (option_given(&call, "help")) {
        print_help(called);
        return YOUDEN_OK;
    }
    return called->run(&call, error);
}

// A job's file would take the number of a closed standard stream, and then the messages meant for
// it. The stand-in is opened the wrong way round, so that using the stream still fails.
static void reserve_closed_streams(void) {
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0) {
            (void)open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
        }
    }
}

int main(int argc, char **argv) {
    reserve_closed_streams();
    signals_start();
    youden_error error = {0};
    youden_status status = dispatch(argc, argv, &error);
    progress_clear();
    youden_error closing = {0};
    if (output_close(&closing) != YOUDEN_OK && (status == YOUDEN_OK || !error.message[0])) {
        status = closing.status;
        error = closing;
    }
    if (status != YOUDEN_OK && error.message[0]) {
        say("%s%s", error.message,
            status == YOUDEN_STOPPED ? ", and the same command resumes it" : "");
    }
    signals_deliver();
    if (status == YOUDEN_OK) {
        return 0;
    }
    return status == YOUDEN_INVALID ? 2 : 1;
}
