// Text held in a temporary file, for the reader.
#ifndef TESTS_SUPPORT_TEXT_FILES_H
#define TESTS_SUPPORT_TEXT_FILES_H

#include <stddef.h>

// A path at which these bytes can be read, until the next call.
const char *file_holding(const char *bytes, size_t size);

#endif
