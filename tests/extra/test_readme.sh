#!/usr/bin/env bash
# Runs every command in the README, as a newcomer would: in a fresh clone of the last commit.
# shellcheck source=../program/common.sh
source "$(dirname "$0")/../program/common.sh"

git clone --quiet "file://$ROOT" clone
cd clone
unset -f youden

commands=0
# shellcheck disable=SC2016
while IFS= read -r command <&3; do
    # The whole suite has its own run; one test of it shows that the script works from nothing.
    [[ $command != tools/run-tests* ]] || command="tools/run-tests -R program_test_bad_calls"
    echo "+ $command"
    bash -eo pipefail -c "$command" >>../output.txt || fail "$command"
    commands=$((commands + 1))
done 3< <(sed -n '/^```sh$/,/^```$/{/^```/!p}' README.md)
[ "$commands" -ge 5 ] || fail "found only $commands commands in the README"

# What the README shows as output was printed.
# shellcheck disable=SC2016
while IFS= read -r line; do
    grep -Fxq -- "$line" ../output.txt || fail "no command printed: $line"
done < <(sed -n '/^```text$/,/^```$/{/^```/!p}' README.md)
