// nauty keeps work space for each thread, and never frees it unasked.
#ifndef STAGES_MODEL_NAUTY_THREAD_H
#define STAGES_MODEL_NAUTY_THREAD_H

// Call it before nauty, so that the work space is freed when this thread ends.
void nauty_thread_enter(void);

#endif
