// Builds a text_table from the names in its cells.
#ifndef TOOLS_TEXT_TABLE_H
#define TOOLS_TEXT_TABLE_H

#include "tools/text/complaint.h"
#include "tools/text/symbols.h"

// The cells as the file lays them out. Each holds a number from `symbols`.
typedef struct draft {
    uint32_t height;
    uint32_t width;
    symbol_set symbols;
    uint16_t cell[YOUDEN_MAX_ORDER][YOUDEN_MAX_ORDER];
    uint64_t line[YOUDEN_MAX_ORDER][YOUDEN_MAX_ORDER];
} draft;

typedef struct built_table {
    text_table table;
    uint64_t lines[YOUDEN_MAX_ORDER * YOUDEN_MAX_ORDER];
    char doubt[200];
} built_table;

// Whether the cells are a Latin rectangle either way up, an array without repeats, or a design.
bool draft_fits(const draft *from, text_content content);
// Whether a Latin rectangle's columns all share nearly the same number of symbols.
bool draft_balanced(const draft *from);

// Turns the draft the right way up and ranks its symbols. The table's names point into the draft.
youden_status table_build(const draft *from, text_file *file, bool field_book, built_table *built,
                          youden_error *error);

#endif
