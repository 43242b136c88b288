#!/usr/bin/env bash
# submit on a real Slurm cluster of two nodes.
# shellcheck source=../program/common.sh
source "$(dirname "$0")/../program/common.sh"
# shellcheck source=slurm_cluster.sh
source "$ROOT/tests/extra/slurm_cluster.sh"

start_cluster

digests() { youden status "$1" --json | jq -c '[.levels[], .analysis[] | .digest]'; }
last_state() { youden status "$1" --json | jq -r '.levels[-1].state'; }
added() { jq -r 'map(select(.submitted) | [.step, .tasks // empty] | join(" ")) | join("; ")'; }
array_of() { jq -r 'map(select(.tasks))[0].job'; }
drain() { await "the queue to empty" 120 queue_is_empty; }
on_both_nodes() {
    same "nodes that ran $1" "n1 n2" "$(grep -Eho ' on n[12]:' "$1"/slurm/*.log | cut -c 5-6 | sort -u | xargs)"
}
is_running() {
    [ "$(youden status "$1" --json | jq -r ".levels[-1].shards[$2].state")" = running ]
}

# Holds the program of a running task still, so that the next signal is sure to find it at work.
# It leaves the process id in $frozen.
freeze() {
    await "shard $2 to run" 30 is_running "$1" "$2"
    frozen=$(pgrep --full -- " stage $(pwd -P)/$1 [0-9]+ --shard $2/")
    kill -STOP "$frozen"
}

echo "A job in a directory with an awkward name"
youden run 8 6 --dir plain --quiet >/dev/null
job="it's 100%j \"\$HOME\" \`id\`"
youden plan 8 6 --dir "$job" >/dev/null
began=$SECONDS
youden submit "$job" --shards 4 --scratch "$WORK" -- --mem-per-cpu=400M
drain
echo "(8,6) took $((SECONDS - began)) s"
same "digests of (8,6)" "$(digests plain)" "$(digests "$job")"
on_both_nodes "$job"
grep -q '1 threads, memory 300M' "$job"/slurm/*merge.log || fail "the allocation was not followed"
exits 0 'nothing to submit' youden submit "$job" --shards 4

echo "The columns method and the analysis, from the script of a dry run"
youden run 7 5 --method columns --dir plain-columns --quiet >/dev/null
youden analyse plain-columns --quiet >/dev/null
job='back\slash'
youden plan 7 5 --method columns --dir "$job" >/dev/null
youden submit "$job" --shards 3 --analyse --dry-run >dry-run.sh
queue_is_empty || fail "the dry run submitted something"
began=$SECONDS
bash dry-run.sh >/dev/null
drain
echo "(7,5) by columns, with its analysis, took $((SECONDS - began)) s"
same "digests of the columns job" "$(digests plain-columns)" "$(digests "$job")"
on_both_nodes "$job"

echo "Submitting again doubles nothing, and replaces what a lost task has spoilt"
youden plan 7 4 --method columns --dir held >/dev/null
scontrol update PartitionName=all State=DOWN
array=$(youden submit held --shards 3 --shard-from 6 --json | array_of)
queued=$(squeue --noheader --array --format='%j %K' | sort)
same "a second submit" "" "$(youden submit held --shards 5 --json | added)"
scancel "${array}_1"
same "a submit after one task is cancelled" \
    "level-6-shards-3 1; level-6-merge; level-7-shards-3 0-2; level-7-merge" \
    "$(youden submit held --shards 3 --json | added)"
same "the queue" "$queued" "$(squeue --noheader --array --format='%j %K' | sort)"
scontrol update PartitionName=all State=UP
drain
same "classes" 6 "$(youden stats held --json | jq .classes)"

echo "One task is killed in mid-run, and one is cancelled while pending"
# The cyclic 6 x 9 design gives tasks of a few seconds, long enough to be caught at work.
awk 'BEGIN { for (c = 0; c < 9; c++) print (c+2)%9, (c+4)%9, (c+5)%9, (c+6)%9, (c+7)%9, (c+8)%9 }' >blocks.txt
youden run 9 6 --blocks blocks.txt --dir unhurt --quiet >/dev/null
expected=$(digests unhurt)
rm -r unhurt
youden plan 9 6 --blocks blocks.txt --dir hurt >/dev/null
array=$(youden submit hurt --shards 4 --analyse --json | array_of)
freeze hurt 0
same "the last task" PENDING "$(squeue --noheader --array --jobs="${array}_3" --format=%T)"
scancel "${array}_3"
kill -KILL "$frozen"
drain
same "the level" partial "$(last_state hurt)"
same "its shards" "false true true false" \
    "$(youden status hurt --json | jq -r '.levels[-1].shards | map(.state == "sealed" | tostring) | join(" ")')"
grep -q 'shard 0/4 is unfinished; shard 3/4 is missing' hurt/slurm/*merge.log ||
    fail "the merge did not name the missing shards"

echo "The second submit runs those two, of which one meets its time limit and is requeued"
youden submit hurt --shards 4 --json >second.json
same "the second submit" "level-4-shards-4 0,3; level-4-merge" "$(added <second.json)"
array=$(array_of <second.json)
freeze hurt 3
scancel --batch --signal=USR1 "${array}_3"
await "the signal" 20 grep -Eq '^ShdPnd:.*200$' "/proc/$frozen/status"
kill -CONT "$frozen"
drain
same "starts of the requeued task" 2 "$(grep -c ' on n[12]:' hurt/slurm/level-4-shards-4-3.log)"
same "starts of the killed task" 2 "$(grep -c ' on n[12]:' hurt/slurm/level-4-shards-4-0.log)"
same "digests after the failures" "$expected" "$(digests hurt)"
