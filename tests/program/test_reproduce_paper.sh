#!/usr/bin/env bash
# The comparison with the paper passes on the smallest cases, and notices a wrong figure.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

exits 0 'order 3888 +0 +1  differs' "$ROOT/tools/reproduce-paper" --most 10 --dir jobs

cp -r "$ROOT/tools/reproduce-paper" "$ROOT/tools/paper" .
sed -i 's/^\(.*\tyouden\t7\t4\torder_3\t\)3$/\14/; /\tyouden\t7\t3\torder_21\t/d' paper/printed.tsv
exits 1 ' 2 differ unexpectedly' ./reproduce-paper --most 6 --dir jobs
exits 2 'no option' ./reproduce-paper --everything
