// The totals of a finished job, read from what its stages stored.
#ifndef YOUDEN_SUMMARY_H
#define YOUDEN_SUMMARY_H

#include "youden/job.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct youden_order_count {
    youden_count order; // of the autotopism group
    youden_count classes;
} youden_order_count;

typedef struct youden_summary {
    uint64_t designs;
    youden_count classes;
    char labelled[160]; // in decimal
    uint64_t bytes;     // of all the level files
    char digest[33];    // of the finished level; empty if it was only counted
    size_t order_count;
    youden_order_count *orders; // ascending
} youden_summary;

typedef struct youden_design_summary {
    uint64_t design;
    uint32_t blocks[YOUDEN_MAX_JOB_N]; // bit s of blocks[c]: column c holds symbol s
    char automorphisms[80];            // in decimal
    char factorisations[80];           // in decimal
    bool connected;
    youden_count classes;
    size_t order_count;
    const youden_order_count *orders; // ascending; valid until the next call
} youden_design_summary;

typedef struct youden_designs youden_designs;

// YOUDEN_NO while the job is unfinished. Release the result with youden_summary_free.
youden_status youden_job_summary(const youden_job *job, youden_summary *summary,
                                 youden_error *error);
void youden_summary_free(youden_summary *summary);

// The designs in order, one at a time: there can be millions. Close it before the job.
youden_status youden_designs_open(const youden_job *job, youden_designs **designs,
                                  youden_error *error);
youden_status youden_designs_next(youden_designs *designs, youden_design_summary *summary,
                                  youden_error *error);
void youden_designs_close(youden_designs *designs);

#ifdef __cplusplus
}
#endif

#endif
