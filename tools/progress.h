// Progress on standard error: a bar on a terminal, and an occasional plain line in a log.
#ifndef TOOLS_PROGRESS_H
#define TOOLS_PROGRESS_H

#include "youden/job.h"

// Sends the progress of `work` here.
void progress_watch(youden_work *work);
// Takes the bar off the screen, before anything else is printed.
void progress_clear(void);

#endif
