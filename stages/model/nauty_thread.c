#include "stages/model/nauty_thread.h"

#include <nauty.h>
#include <stdbool.h>
#include <threads.h>

static tss_t key;
static bool have_key; // without one, the work space only stays allocated

static void free_work_space(void *unused) {
    (void)unused;
    nauty_freedyn();
    nautil_freedyn();
    naugraph_freedyn();
}

static void make_key(void) {
    have_key = tss_create(&key, free_work_space) == thrd_success;
}

void nauty_thread_enter(void) {
    static once_flag once = ONCE_FLAG_INIT;
    static _Thread_local bool entered;
    if (!entered) {
        call_once(&once, make_key);
        entered = have_key && tss_set(key, &key) == thrd_success;
    }
}
