// What `check` says of one table, to a person or in JSON.
#ifndef TOOLS_DESCRIBE_H
#define TOOLS_DESCRIBE_H

#include "tools/output.h"
#include "tools/text/reader.h"
#include "youden/rectangle.h"

// These add an entry to `list`, or print a paragraph where it is NULL. The rectangle is Latin.
youden_status describe_rectangle(const text_table *table, json_list *list, youden_error *error);
youden_status describe_array(const text_table *table, json_list *list, youden_error *error);

// Parts of those paragraphs, each a line or two.
void print_efficiency(youden_efficiency efficiency);
void print_symmetry(const youden_symmetry *symmetry, uint32_t columns);

// The members "autotopism_order", "column_transitive" and "column_orbits".
json_t *json_symmetry(const youden_symmetry *symmetry, uint32_t columns);

#endif
