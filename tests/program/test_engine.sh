#!/usr/bin/env bash
# No way of working changes a digest, and limits and signals cost no finished work.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

quietly() { youden "$@" --quiet >/dev/null; }

# shard_through DIR SHARDS FIRST LAST: makes those levels, with the shards in a scrambled order.
shard_through() {
    local level i
    for ((level = $3; level <= $4; level++)); do
        for ((i = 0; i < $2; i++)); do
            quietly stage "$1" "$level" --shard "$(((5 * i + level) % $2))/$2"
        done
        quietly merge "$1" "$level" --scratch scratch
    done
}

mkdir scratch
for options in "11 5" "7 4 --method columns --exhaustive"; do
    read -ra job <<<"$options"
    rm -rf plain
    quietly run "${job[@]}" --dir plain --threads 1 --memory 8G
    digests plain >right
    levels=$(wc -l <right)
    for threads in 2 7; do
        quietly run "${job[@]}" --dir job --threads "$threads" --memory 32M
        same "$options on $threads threads" "$(cat right)" "$(digests job)"
        rm -r job
    done
    for shards in 1 3 16; do
        first=$levels
        [ -z "${YOUDEN_LONG_TESTS:-}" ] || first=2
        quietly run "${job[@]}" --dir job --until $((first - 1))
        shard_through job "$shards" "$first" "$levels"
        same "$options in $shards shards" "$(cat right)" "$(digests job)"
        rm -r job
    done
done
same "what is left on the scratch disk" "" "$(ls scratch)"

quietly stage plain 3 --shard 0/2 --redo
exits 1 "youden stage plain 3 --shard 1/2 --redo" youden merge plain 3
quietly stage plain 3 --shard 1/2 --redo
quietly merge plain 3
same "after a redo in shards" "$(cat right)" "$(digests plain)"

mdb_stat -n -a plain/level-07.lmdb >stat.txt
grep -q "Status of records.index" stat.txt || fail "mdb_stat does not list the index"

limited() { (ulimit -f 24 && exec "$YOUDEN" "$@"); }
exits 1 "File too large.*ulimit -f" limited run "${job[@]}" --dir job --quiet
quietly run "${job[@]}" --dir job
same "after a file-size limit" "$(cat right)" "$(digests job)"

# A job that runs for minutes, so that each signal finds it at work.
long=(run 11 5 --method columns --exhaustive --force --threads 1 --dir long --quiet)
for signal in TERM USR1; do
    "$YOUDEN" "${long[@]}" 2>message &
    holder=$!
    trap 'kill "$holder" 2>/dev/null; rm -rf "$WORK"' EXIT
    until youden status long --json 2>/dev/null | jq -e '.levels[3:][] | select(.state == "running")' |
        grep -q running; do
        sleep 0.02
    done
    exits 1 "process $holder on host" youden "${long[@]}"
    youden export long --level 2 >/dev/null
    kill -"$signal" "$holder"
    ! wait "$holder" 2>/dev/null || fail "a run that SIG$signal stopped exits 0"
    grep -q resume message || fail "SIG$signal: no word on resuming in: $(cat message)"
done
trap 'rm -rf "$WORK"' EXIT

exits 1 "not fit the disk.*--count-only.*youden count 16 6.*--force" youden run 16 6 --quiet
