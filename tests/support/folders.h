// A folder for a test's files, and ways to harm them.
#ifndef TESTS_SUPPORT_FOLDERS_H
#define TESTS_SUPPORT_FOLDERS_H

#include "storage/buffer.h"
#include "storage/io.h"

// Syncs only cost a test time. This undoes any other I/O hook.
void skip_syncs(void);

// A cmocka set-up and tear-down: the test runs in a new folder, which is removed afterwards.
int enter_new_folder(void **state);
int leave_folder(void **state);
#define test_in_folder(test) cmocka_unit_test_setup_teardown(test, enter_new_folder, leave_folder)

// The caller frees it.
byte_buffer file_content(const char *path);
void flip_bit(const char *path, uint64_t bit);
// The first file in `folder` whose name ends in `suffix`. There must be one.
file_path file_ending(const char *folder, const char *suffix);

#endif
