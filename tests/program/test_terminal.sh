#!/usr/bin/env bash
# On a terminal a long stage shows a bar, and Ctrl-C stops it at a checkpoint.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

interrupt_at_bar() {
    local deadline=$((SECONDS + 120))
    until grep -qs 'level 12 .*records/s.*left' screen || [ "$SECONDS" -ge "$deadline" ]; do
        sleep 0.1
    done
    printf '\003'
    until grep -q stopped screen || [ "$SECONDS" -ge "$deadline" ]; do
        sleep 0.1
    done
}

code=0
# shellcheck disable=SC2016
interrupt_at_bar | SHELL=/bin/sh TERM=xterm script --quiet --return --flush \
    --command 'exec "$YOUDEN" run 9 6 --threads 1 --count-only' screen >/dev/null || code=$?
same "exit code" 130 "$code"
grep -Eq $'\rlevel 12 [a-z]+ \\[[#.]{16}\\] [0-9]+%, [0-9.]+[kMG]? records/s, .* left' screen ||
    fail "no bar in: $(cat -v screen)"
grep -q $'\r\033\\[Kyouden: stopped.*resumes' screen || fail "no clean last line in: $(cat -v screen)"
same "the level" partial "$(youden status near-9-6 --json | jq -r '.levels[-1].state')"
