// job.json, which holds a job's parameters.
#ifndef STAGES_ENGINE_JOB_FILE_H
#define STAGES_ENGINE_JOB_FILE_H

#include "storage/buffer.h"
#include "youden/job.h"

#define JOB_FILE "job.json"

uint64_t parameters_hash(const youden_parameters *parameters);

youden_status job_file_format(const youden_parameters *parameters, uint64_t nauty,
                              byte_buffer *text, youden_error *error);
// Takes any bytes.
youden_status job_file_parse(const uint8_t *text, size_t size, youden_parameters *parameters,
                             uint64_t *nauty, youden_error *error);
// YOUDEN_NO if there is no such file.
youden_status job_file_read(const char *path, youden_parameters *parameters, uint64_t *nauty,
                            youden_error *error);

#endif
