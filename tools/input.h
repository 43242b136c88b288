// The options of the commands that read or print rectangles.
#ifndef TOOLS_INPUT_H
#define TOOLS_INPUT_H

#include "tools/command.h"
#include "tools/text/reader.h"
#include "tools/text/writer.h"

// The options of TAKES_FILE, with the reader's remarks sent to standard error.
youden_status option_reading(const command_call *call, text_options *options, youden_error *error);
youden_status input_open(const command_call *call, const char *path, text_content content,
                         text_reader **reader, youden_error *error);
// Leaves `format` as it is without --format.
youden_status option_format(const command_call *call, text_format *format, youden_error *error);

#endif
