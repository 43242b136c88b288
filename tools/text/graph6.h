// A grid as a graph in nauty's graph6 form.
#ifndef TOOLS_TEXT_GRAPH6_H
#define TOOLS_TEXT_GRAPH6_H

#include "tools/text/writer.h"

// The vertices are the rows, the columns, the symbols and then the cells, row by row. Each cell is
// joined to its row, its column and its symbol, as far as those are settled.
youden_status graph6_write(FILE *out, const text_grid *grid, youden_error *error);

#endif
