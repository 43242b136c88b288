// Checks a job's stored data: first the bytes, and then every record by what it means.
#include <inttypes.h>
#include <stdlib.h>
#include <xxhash.h>

#include "stages/engine/sink.h"
#include "storage/failure.h"

// Both sides of the check on a finished level's totals. The sum of hash(key) * classes does not
// depend on how the classes are grouped into totals, so nothing needs sorting.
typedef struct totals_sum {
    total_observer base;
    size_t key_size;
    bool symmetric_only; // a count stores no class with order 1, and yet has totals for them
    uint64_t weighted;
    uint128 classes;
} totals_sum;

typedef struct table_audit {
    const youden_work *work;
    const stage_plan *plan;
    const sealed_level *level;
    level_table table;
    const codec *records;
    uint32_t threads;
    bool summing;
    totals_sum no_totals; // what each thread starts from

    pthread_mutex_t mutex; // over the rest
    uint64_t next;         // the first record that no thread has taken
    totals_sum sum;
    youden_status status;
    youden_error error;
} table_audit;

// One thread's things.
typedef struct auditor {
    level_cursor *cursor;
    decoder *reader;
    encoder *writer;
    worker *judge; // for the table of records only
    sink *tally;
    totals_sum sum;
} auditor;

static void add_total(total_observer *base, const uint8_t *total) {
    totals_sum *self = (totals_sum *)base;
    const uint128 order = get_u128(total + self->key_size - sizeof(uint128));
    const uint128 classes = get_u128(total + self->key_size);
    if (order != 1 || !self->symmetric_only) {
        self->weighted += (XXH3_64bits(total, self->key_size) | 1) * (uint64_t)classes;
        self->classes += classes;
    }
}

static youden_status equip(const table_audit *audit, auditor *self, youden_error *error) {
    const stage *kind = audit->level->kind;
    self->sum = audit->no_totals;
    TRY(level_cursor_open(audit->level->file, audit->table, audit->records, &self->cursor, error));
    TRY(audit->records->new_decoder(audit->records, &self->reader, error));
    TRY(audit->records->new_encoder(audit->records, &self->writer, error));
    if (audit->table == TABLE_RECORDS) {
        const worker_setting setting = {audit->work->memory / audit->threads, audit->threads,
                                        false};
        worker *made = NULL;
        TRY(kind->new_worker(kind, &setting, &made, error));
        self->judge = made;
    }
    return sink_open_observed(&self->sum.base, &self->tally, error);
}

static void unequip(auditor *self) {
    sink_free(self->tally);
    if (self->judge != NULL) {
        self->judge->free(self->judge);
    }
    if (self->writer != NULL) {
        self->writer->free(self->writer);
    }
    if (self->reader != NULL) {
        self->reader->free(self->reader);
    }
    level_cursor_close(self->cursor);
}

static youden_status judge_record(const table_audit *audit, auditor *self, const uint8_t *record,
                                  youden_error *error) {
    worker *judge = self->judge;
    if (judge == NULL) {
        if (audit->summing) {
            add_total(&self->sum.base, record);
        }
        return YOUDEN_OK;
    }
    if (judge->check != NULL) {
        TRY(judge->check(judge, record, error));
    }
    return audit->summing && judge->tally != NULL ? judge->tally(judge, record, self->tally, error)
                                                  : YOUDEN_OK;
}

static void add_encoded(encoder *writer, payload *sums) {
    payload part;
    writer->finish(writer, &part);
    sums->digest += part.digest;
    sums->marks |= part.marks;
}

static youden_status compare_header(const payload *block, const payload *again, size_t key_size,
                                    youden_error *error) {
    if (again->records != block->records || again->digest != block->digest ||
        again->marks != block->marks || memcmp(again->first_key, block->first_key, key_size) != 0 ||
        memcmp(again->last_key, block->last_key, key_size) != 0) {
        return FAIL(error, YOUDEN_DAMAGED, "its records do not match its header");
    }
    return YOUDEN_OK;
}

// Encoding the records again gives the digest and the marks that the header must hold.
static youden_status audit_records(const table_audit *audit, auditor *self, const payload *block,
                                   uint64_t first, youden_error *error) {
    const size_t key_size = audit->records->key_size;
    uint8_t records[2][MAX_RECORD_SIZE];
    payload sums = {0};
    youden_status status;
    TRY(self->reader->start(self->reader, block, error));
    while ((status = self->reader->next(self->reader, records[sums.records % 2], error)) ==
           YOUDEN_OK) {
        const uint8_t *record = records[sums.records % 2];
        if (sums.records == 0 ? memcmp(record, block->first_key, key_size) != 0
                              : memcmp(record, records[1 - sums.records % 2], key_size) <= 0) {
            status = FAIL(error, YOUDEN_DAMAGED, "it is out of order, or a duplicate");
        }
        status = status != YOUDEN_OK ? status : judge_record(audit, self, record, error);
        if (status != YOUDEN_OK) {
            error_place(error, "record %" PRIu64, first + sums.records);
            return status;
        }
        if (sums.records > 0 && self->writer->size(self->writer) >= PAYLOAD_TARGET) {
            add_encoded(self->writer, &sums);
        }
        TRY(self->writer->add(self->writer, record, error));
        sums.records++;
    }
    if (status != YOUDEN_END) {
        return status;
    }
    if (sums.records == block->records) {
        add_encoded(self->writer, &sums);
    }
    sums.first_key = block->first_key;
    sums.last_key = records[1 - sums.records % 2];
    return compare_header(block, &sums, key_size, error);
}

static youden_status audit_block(const table_audit *audit, auditor *self, const payload *block,
                                 uint64_t first, youden_error *error) {
    if (self->judge == NULL || self->judge->audit == NULL) {
        return audit_records(audit, self, block, first, error);
    }
    payload again;
    TRY(self->judge->audit(self->judge, block, self->tally, &again, error));
    return compare_header(block, &again, audit->records->key_size, error);
}

static youden_status take_block(table_audit *audit, index_entry *entry, youden_error *error) {
    level_file *file = audit->level->file;
    const uint64_t total = level_records(file, audit->table);
    stop_watcher stop = stop_watcher_of(audit->work);
    (void)pthread_mutex_lock(&audit->mutex);
    youden_status status = audit->status != YOUDEN_OK || audit->next >= total
                               ? YOUDEN_END
                               : stop.base.poll(&stop.base, error);
    if (status == YOUDEN_OK) {
        work_report(audit->work, audit->plan, "verify", audit->next, total, audit->next);
        status =
            level_entry(file, audit->table, audit->records->key_size, audit->next, entry, error);
        audit->next += entry->info.records;
    }
    (void)pthread_mutex_unlock(&audit->mutex);
    return status;
}

static youden_status audit_blocks(table_audit *audit, auditor *self, youden_error *error) {
    index_entry entry = {0};
    youden_status status;
    TRY(equip(audit, self, error));
    while ((status = take_block(audit, &entry, error)) == YOUDEN_OK) {
        block_info info;
        const payload *block = NULL;
        TRY(level_block_read(self->cursor, entry.info.first, &info, &block, error));
        TRY(level_blame(audit->level->file, audit->table, &entry,
                        audit_block(audit, self, block, info.first, error), error));
    }
    return status == YOUDEN_END ? YOUDEN_OK : status;
}

static void audit_in_thread(table_audit *audit) {
    auditor self = {0};
    youden_error error = {0};
    const youden_status status = audit_blocks(audit, &self, &error);
    unequip(&self);
    (void)pthread_mutex_lock(&audit->mutex);
    audit->sum.weighted += self.sum.weighted;
    audit->sum.classes += self.sum.classes;
    if (audit->status == YOUDEN_OK && status != YOUDEN_OK) {
        audit->status = status;
        audit->error = error;
    }
    (void)pthread_mutex_unlock(&audit->mutex);
}

static youden_status audit_table(const youden_job *job, const youden_work *work,
                                 const sealed_level *level, level_table table, totals_sum *sum,
                                 youden_error *error) {
    const level_summary *summary = level_summary_of(level->file);
    const uint64_t blocks = summary->table[table].blocks;
    const codec *totals = level->kind->totals;
    table_audit audit = {
        .work = work,
        .plan = &job->plan.stage[summary->origin.level],
        .level = level,
        .table = table,
        .records = table_codec(level->kind, table),
        .threads = blocks < work->threads ? (uint32_t)blocks : work->threads,
        .summing = summary->origin.level == job->plan.levels && totals != NULL,
        .no_totals = {.base = {add_total},
                      .key_size = totals != NULL ? totals->key_size : 0,
                      .symmetric_only = job->parameters.method == YOUDEN_METHOD_COUNT},
        .mutex = PTHREAD_MUTEX_INITIALIZER};
    if (blocks > 0) {
#pragma omp parallel num_threads(audit.threads)
        audit_in_thread(&audit);
        threads_release();
    }
    *sum = audit.sum;
    if (audit.status != YOUDEN_OK && error != NULL) {
        *error = audit.error;
    }
    return audit.status;
}

static youden_status audit_level(const youden_job *job, const youden_work *work,
                                 const sealed_level *level, youden_error *error) {
    const level_summary *summary = level_summary_of(level->file);
    stop_watcher stop = stop_watcher_of(work);
    totals_sum tallied;
    totals_sum stored;
    TRY(level_check_as(level->file, level->kind, &stop.base, error));
    TRY(audit_table(job, work, level, TABLE_RECORDS, &tallied, error));
    TRY(audit_table(job, work, level, TABLE_TOTALS, &stored, error));
    const bool finished = summary->origin.level == job->plan.levels && level->kind->totals != NULL;
    const bool counted = summary->origin.count_only;
    if ((finished && stored.classes != summary->records) ||
        (tallied.classes != 0 && tallied.weighted != stored.weighted) ||
        (!counted && summary->records != summary->table[TABLE_RECORDS].records)) {
        return level_blame(level->file, TABLE_TOTALS, NULL,
                           FAIL(error, YOUDEN_DAMAGED, "its totals do not match its records"),
                           error);
    }
    return YOUDEN_OK;
}

// Whether the level, if it is not sealed, has a good reason for that.
static youden_status audit_state(const youden_job *job, const job_view *all, uint32_t number,
                                 youden_error *error) {
    const level_view *view = &all->level[number];
    const uint32_t input = job->plan.stage[number].input;
    const char *fault = NULL;
    if (view->known && input != 0 && !all->level[input].known) {
        number = input;
        fault = "its summary is missing, and a later level was made from it";
    } else if (view->state == YOUDEN_LEVEL_STALE) {
        fault = "it is stale: the digest of a level that it came from has changed";
    } else if (view->state == YOUDEN_LEVEL_PENDING && view->known) {
        fault = "its file is missing";
    } else if (!view->known && io_exists(level_path(job, number, LEVEL_DATABASE).text, NULL)) {
        fault = "its summary is missing";
    }
    if (fault == NULL) {
        return YOUDEN_OK;
    }
    const level_label label =
        level_label_of(job, number, all->level[number].summary.origin.count_only);
    return FAIL(error, YOUDEN_DAMAGED, "%s is damaged: %s%s", label.name, fault, label.advice);
}

youden_status youden_job_verify(const youden_job *job, const youden_work *work,
                                youden_error *error) {
    if (work != NULL) {
        TRY(work_check(work, error));
    }
    const youden_work settled = work_settled(work);
    job_view view;
    for (uint32_t number = 1; number <= job->plan.stages; number++) {
        TRY(job_survey(job, number, &view, error));
        TRY(audit_state(job, &view, number, error));
        if (view.level[number].state == YOUDEN_LEVEL_SEALED) {
            sealed_level level;
            TRY(sealed_level_open(job, number, &level, error));
            const youden_status status = audit_level(job, &settled, &level, error);
            sealed_level_close(&level);
            TRY(status);
        }
    }
    return YOUDEN_OK;
}
