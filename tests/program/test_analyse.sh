#!/usr/bin/env bash
# The analyses of tests/data/counts.json. YOUDEN_TEST_CLASSES raises the bound on the classes of a
# case; 4000000000 takes in all.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

cases=0
while read -r n k family expected; do
    youden run "$n" "$k" --family "$family" --dir job --quiet >/dev/null
    same "($n,$k) $family" "$expected" "$(youden analyse job --quiet --json |
        jq -cS --argjson known "$expected" 'with_entries(select(.key | in($known)))')"
    [ "$n-$k" != 11-5 ] || cp -r job whole
    rm -r job
    cases=$((cases + 1))
done < <(jq -rcS --argjson most "${YOUDEN_TEST_CLASSES:-1200}" '.[] |
    select(.classes <= $most or [.n, .k] == [11, 5]) |
    .n, .k, .family, ({classes, self_conjugate, species, derived} | with_entries(select(.value)))' \
    "$DATA/counts.json" | paste - - - -)
[ "$cases" -ge 20 ] || fail "only $cases cases were run"

# Shards, threads and a small budget change nothing.
youden run 11 5 --dir split --quiet >/dev/null
exits 1 'youden analyse' youden export split --arrays triple
level=$(youden status whole --json | jq '.analysis[0].level')
for shard in 2 0 1; do
    youden stage split "$level" --shard "$shard/3" --threads 1 --memory 16M --quiet >/dev/null
done
youden merge split "$level" --quiet >/dev/null
digest() { youden status "$1" --json | jq -r '.analysis[0].digest'; }
same "digest of the split analysis" "$(digest whole)" "$(digest split)"
youden verify split --quiet >/dev/null
same "orders and frequencies of the triple arrays" "3:10 3:10 4:11 6:8 12:5 12:5 60:3" \
    "$(youden export split --arrays triple --format jsonl |
        jq -r '"\(.autotopism_order):\(.rectangles)"' | sort -n | xargs)"
same "classes in which every column gives a double array" 2 \
    "$(youden stats split --json | jq '.mixes[] | select(.columns.double == 11).rectangles')"
same "exported arrays read back" '["triple"]' "$(youden export split --arrays triple --format line |
    youden check --array - --json | jq -c 'map(.kind) | unique')"

youden run 7 4 --count-only --dir counted --quiet >/dev/null
exits 1 'only counted' youden analyse counted
youden count 7 4 --dir totals --quiet >/dev/null
exits 1 'no rectangles to analyse' youden analyse totals
youden run 17 6 --dir empty --quiet >/dev/null
same "a job without rectangles" 0 "$(youden analyse empty --quiet --json | jq .species)"
