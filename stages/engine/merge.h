// The second phase of a stage: all its batches become one sealed level.
#ifndef STAGES_ENGINE_MERGE_H
#define STAGES_ENGINE_MERGE_H

#include "stages/engine/ledger.h"

typedef struct merge_site {
    file_path folder; // of the file being built, and of its checkpoint
    bool scratch;     // it is not in the job, and so may vanish with its node
    bool inherited;   // the point comes from an earlier attempt
    merge_point point;
} merge_site;

// Finds the folder and the point to go on from. What cannot be resumed is deleted.
youden_status merge_site_open(const stage_task *task, merge_site *site, youden_error *error);

// Merges blocks up to the one that ends in `limit`, and saves the point. `inputs` holds them all,
// and no loose record.
youden_status merge_up_to(const stage_task *task, merge_site *site, const ledger *inputs,
                          const uint8_t *limit, youden_error *error);

// `inputs` holds every chunk, and was read against the site's point. On YOUDEN_DAMAGED, `again`
// says that the damage was in unfinished work and has been cleared away, so that another attempt,
// from the reading of the ledger on, can succeed.
youden_status merge_and_seal(const stage_task *task, merge_site *site, const ledger *inputs,
                             bool *again, youden_error *error);

#endif
