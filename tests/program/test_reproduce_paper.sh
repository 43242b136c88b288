#!/usr/bin/env bash
# The comparison with the paper passes on the smallest cases, and notices a wrong figure.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

exits 0 '\(22,7\) params +feasible +no +yes  differs' "$ROOT/tools/reproduce-paper" --most 1 --dir jobs

cp -r "$ROOT/tools/reproduce-paper" "$ROOT/tools/paper" .
sed -i 's/^\(.*\tyouden\t7\t3\tdouble_columns\t\)7$/\18/; /\tyouden\t7\t3\torder_21\t/d' paper/printed.tsv
exits 1 ' 2 differ unexpectedly' ./reproduce-paper --most 1 --dir jobs
exits 2 'no option' ./reproduce-paper --everything
