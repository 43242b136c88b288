#!/usr/bin/env bash
# SIGKILL at random moments, each followed by the same command. YOUDEN_LONG_TESTS=1 kills 200 times.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

RANDOM=1
if [ -n "${YOUDEN_LONG_TESTS:-}" ]; then
    kills_each=100 jobs=("8 6" "7 5 --method columns")
else
    kills_each=2 jobs=("11 5" "7 4 --method columns --exhaustive")
fi

for options in "${jobs[@]}"; do
    read -ra run <<<"run $options --quiet --memory 16M --threads 2"
    started=${EPOCHREALTIME//[.,]/}
    youden "${run[@]}" --dir clean >/dev/null
    span=$(((${EPOCHREALTIME//[.,]/} - started) / 1000 + 1))
    kills=0 finished=0
    while [ "$kills" -lt "$kills_each" ] || [ -d job ]; do
        "$YOUDEN" "${run[@]}" --dir job >/dev/null &
        if [ "$kills" -lt "$kills_each" ]; then
            wait_ms=$((RANDOM * span / 32768))
            sleep "$((wait_ms / 1000)).$(printf %03d $((wait_ms % 1000)))"
            kill -KILL $! 2>/dev/null || true
        fi
        code=0
        wait $! 2>/dev/null || code=$?
        if [ "$code" = 137 ]; then
            kills=$((kills + 1))
            continue
        fi
        same "$options: exit after $kills kills" 0 "$code"
        same "$options: digests after $kills kills" "$(digests clean)" "$(digests job)"
        finished=$((finished + 1))
        span=$((span * 19 / 20 + 1)) # in case the clean run met a busy machine
        rm -r job
    done
    echo "$options: $kills kills, $finished jobs finished"
    rm -r clean
done
