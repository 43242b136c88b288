#include "stages/engine/job_file.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdio.h>
#include <xxhash.h>

#include "storage/envelope.h"
#include "storage/failure.h"

enum {
    MAX_TEXT = 4096,
    HEX_SIZE = 17,
    FIXED_WORDS = 7,
};

static uint64_t seeded_hash(const youden_parameters *parameters, uint64_t seed) {
    const uint32_t fixed[FIXED_WORDS] = {
        parameters->n,          parameters->k,           parameters->family,    parameters->method,
        parameters->exhaustive, parameters->every_level, parameters->one_design};
    uint8_t words[FIXED_WORDS + YOUDEN_MAX_JOB_N][4];
    for (size_t i = 0; i < FIXED_WORDS + YOUDEN_MAX_JOB_N; i++) {
        put_u32(words[i], i < FIXED_WORDS ? fixed[i] : parameters->blocks[i - FIXED_WORDS]);
    }
    return XXH3_64bits_withSeed(words, sizeof words, seed);
}

uint64_t parameters_hash(const youden_parameters *parameters) {
    return seeded_hash(parameters, 0);
}

youden_status job_file_format(const youden_parameters *parameters, uint64_t nauty,
                              byte_buffer *text, youden_error *error) {
    char fingerprint[HEX_SIZE];
    char checksum[HEX_SIZE];
    (void)snprintf(fingerprint, sizeof fingerprint, "%016" PRIx64, nauty);
    (void)snprintf(checksum, sizeof checksum, "%016" PRIx64, seeded_hash(parameters, nauty));
    json_t *blocks = json_array();
    bool whole = true;
    for (uint32_t c = 0; parameters->one_design && c < parameters->n; c++) {
        whole = json_array_append_new(blocks, json_integer(parameters->blocks[c])) == 0 && whole;
    }
    json_t *root = json_pack(
        "{si si si ss ss sb sb so ss ss}", "format", FORMAT_VERSION, "n", (int)parameters->n, "k",
        (int)parameters->k, "family", youden_family_name(parameters->family), "method",
        youden_method_name(parameters->method), "exhaustive", parameters->exhaustive, "every_level",
        parameters->every_level, "blocks", blocks, "nauty", fingerprint, "checksum", checksum);
    char *room = (char *)buffer_reset(text, MAX_TEXT + 1);
    text->size = room == NULL ? 0 : json_dumpb(root, room, MAX_TEXT, JSON_INDENT(2));
    json_decref(root);
    if (!whole || room == NULL || text->size == 0 || text->size > MAX_TEXT) {
        return OUT_OF_MEMORY(error);
    }
    room[text->size++] = '\n';
    return YOUDEN_OK;
}

static bool unpack(json_t *root, youden_parameters *to, uint64_t *nauty) {
    int n;
    int k;
    int exhaustive;
    int every_level;
    const char *family;
    const char *method;
    const char *fingerprint;
    const char *checksum;
    json_t *blocks;
    if (json_unpack(root, "{si si ss ss sb sb so ss ss}", "n", &n, "k", &k, "family", &family,
                    "method", &method, "exhaustive", &exhaustive, "every_level", &every_level,
                    "blocks", &blocks, "nauty", &fingerprint, "checksum", &checksum) != 0) {
        return false;
    }
    *to = (youden_parameters){.n = (uint32_t)n,
                              .k = (uint32_t)k,
                              .exhaustive = exhaustive != 0,
                              .every_level = every_level != 0,
                              .one_design = json_array_size(blocks) > 0};
    // An unknown name ends one past the last value.
    while (to->family <= YOUDEN_FAMILY_LATIN &&
           strcmp(family, youden_family_name(to->family)) != 0) {
        to->family++;
    }
    while (to->method <= YOUDEN_METHOD_COUNT &&
           strcmp(method, youden_method_name(to->method)) != 0) {
        to->method++;
    }
    for (size_t c = 0; c < YOUDEN_MAX_JOB_N; c++) {
        to->blocks[c] = (uint32_t)json_integer_value(json_array_get(blocks, c));
    }
    *nauty = strtoull(fingerprint, NULL, 16);
    return strtoull(checksum, NULL, 16) == seeded_hash(to, *nauty) &&
           youden_parameters_check(to, NULL, NULL) == YOUDEN_OK;
}

youden_status job_file_parse(const uint8_t *text, size_t size, youden_parameters *parameters,
                             uint64_t *nauty, youden_error *error) {
    json_t *root = json_loadb((const char *)text, size, JSON_REJECT_DUPLICATES, NULL);
    const json_int_t format = json_integer_value(json_object_get(root, "format"));
    const bool sound = format == FORMAT_VERSION && unpack(root, parameters, nauty);
    json_decref(root);
    if (format > FORMAT_VERSION) {
        return FAIL(error, YOUDEN_DAMAGED,
                    "it has format version %lld, and this youden reads version %d; use a newer "
                    "youden",
                    (long long)format, FORMAT_VERSION);
    }
    if (!sound) {
        return FAIL(error, YOUDEN_DAMAGED,
                    "it is damaged; delete it, and repeat the `youden run` that made the job, "
                    "which keeps the sealed levels");
    }
    return YOUDEN_OK;
}

youden_status job_file_read(const char *path, youden_parameters *parameters, uint64_t *nauty,
                            youden_error *error) {
    io_file file;
    uint8_t text[MAX_TEXT];
    uint64_t size = 0;
    TRY(io_open(&file, path, IO_READ, error));
    youden_status status = io_size(&file, &size, error);
    size = size < sizeof text ? size : sizeof text;
    if (status == YOUDEN_OK) {
        status = io_read(&file, 0, text, (size_t)size, error);
    }
    TRY(io_close(&file, status, error));
    status = job_file_parse(text, (size_t)size, parameters, nauty, error);
    if (status != YOUDEN_OK) {
        error_place(error, "%s", path);
    }
    return status;
}
