#!/usr/bin/env bash
# params and layout.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

pairs() { jq -r "map(select($1) | \"\(.n),\(.k)\") | join(\" \")"; }

youden params --max-n 23 --json >feasible.json
same "the paper's table" \
    '7,3 7,4 11,5 11,6 13,4 13,9 15,7 15,8 16,6 16,10 19,9 19,10 21,5 21,16 23,11 23,12' \
    "$(pairs '.excluded | not' <feasible.json)"
same excluded '22,7 22,15' "$(pairs .excluded <feasible.json)"
exits 0 '29 +8 +2 +excluded by the Bruck-Ryser-Chowla' youden params --min-n 29 --max-n 29

youden params --near --max-n 17 --seconds 600 --json >near.json
same 'no near Youden rectangle' '17,6 17,11' "$(pairs '.exists == "no"' <near.json)"
same 'none self-conjugate' '17,6 17,11' "$(pairs '.self_conjugate != "yes"' <near.json)"
same witnesses "$(pairs '.exists == "yes"' <near.json)" \
    "$(jq -c '.[] | select(.witness) | {rows: .witness}' near.json | youden check --json - |
        pairs '.kind == "near" and .self_conjugate')"
same 'only the witnesses' 6 "$(youden params --near --max-n 6 --format line | wc -l)"
exits 0 '23 +7 +1,2 +undecided' youden params --near --min-n 23 --seconds 0
exits 2 'go with --near' youden params --seconds 3

for size in '2 2 youden' '6 2 near' '11 4 near' '13 8 near' '16 10 youden' '27 13 youden'; do
    read -r n k _ <<<"$size"
    same "layout $n $k" "$size true" "$(youden layout "$n" "$k" --format rows 2>/dev/null |
        youden check --json - | jq -r '.[0] | "\(.n) \(.k) \(.kind) \(.connected)"')"
done
youden layout 12 5 >fresh.txt
same 'the printed seed' "$(cat fresh.txt)" \
    "$(youden layout 12 5 --seed "$(awk '$1 == "seed" { print $2 }' fresh.txt)")"
plan() { youden layout 7 4 --json --seed "$1" | jq -c .rows; }
[ "$(plan 1)" != "$(plan 2)" ] || fail 'two seeds gave one plan'
same 'a published seed keeps its plan' '[[0,3,6,4,1,2,5],[3,4,2,1,6,5,0],[5,0,1,3,4,6,2],[6,2,3,5,0,4,1]]' "$(plan 1)"

exits 1 "none exists.*Bruck-Ryser-Chowla.*'layout 21 7'" youden layout 22 7
exits 1 "none exists.*'layout 5 2'" youden layout 5 1
exits 1 "none found.*'layout 157 " youden layout 157 13 --seconds 0
exits 2 'K' youden layout 4 5

printf '%s\n' '=1+1' '<b>' 'a,"b"' '50%_N&P' 'no spray' >names.txt
youden layout 5 3 --treatments names.txt --format csv >book.csv 2>notes.txt
same 'the header' plot,row,column,treatment "$(head -1 book.csv)"
grep -q 'seed [0-9]' notes.txt || fail 'no seed beside the field book'
same 'a formula stays text' 3 "$(grep -c ",\"'=1+1\"$" book.csv)"
same 'quotes are doubled' 3 "$(grep -c ',"a,""b"""$' book.csv)"
same 'the field book reads back' near "$(youden check --json book.csv 2>/dev/null | jq -r '.[0].kind')"
exits 0 '50\\%\\_N\\&P' youden layout 5 3 --treatments names.txt --format latex
exits 2 'names.txt' youden layout 7 3 --treatments names.txt
