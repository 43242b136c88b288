// Reads every finished rectangle of a job through the public interface, and prints how many.
#include <inttypes.h>
#include <stdio.h>

#include "youden/cursor.h"

static youden_status scan(const youden_job *job, youden_error *error) {
    const youden_parameters *parameters = youden_job_parameters(job);
    youden_cursor *cursor;
    youden_status status = youden_cursor_open(job, 0, NULL, &cursor, error);
    if (status != YOUDEN_OK) {
        return status;
    }
    uint64_t count = 0;
    uint64_t corners = 0;
    const youden_record *record;
    while ((status = youden_cursor_next(cursor, &record, error)) == YOUDEN_OK) {
        count++;
        corners += record->cell[parameters->k - 1][parameters->n - 1];
    }
    youden_cursor_close(cursor);
    printf("%" PRIu64 " rectangles, whose last cells add up to %" PRIu64 "\n", count, corners);
    return status == YOUDEN_END ? YOUDEN_OK : status;
}

int main(int count, char **arguments) {
    youden_error error = {.message = "usage: scan DIR"};
    youden_job *job = NULL;
    const bool done = count == 2 && youden_job_open(arguments[1], &job, &error) == YOUDEN_OK &&
                      scan(job, &error) == YOUDEN_OK;
    youden_job_close(job);
    if (!done) {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    return !done;
}
