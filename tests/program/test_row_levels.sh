#!/usr/bin/env bash
# The row stages: known Latin rectangle counts, and equal records by every route.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

summary() {
    local fields=$1
    shift
    rm -rf job
    youden "$@" --dir job --quiet --json | jq -c "$fields"
}

# Isotopism classes of Latin rectangles for k = 2, 3, ... (OEIS A162544).
while read -r n counts; do
    k=2
    for classes in $counts; do
        same "latin ($n,$k)" "$classes" "$(summary .classes run "$n" "$k" --family latin)"
        k=$((k + 1))
    done
done <<'END'
4 2 2 2
5 2 3 3 2
6 4 16 56 40 22
7 4 56 1398 6941 3479 564
8 7 370 93561
END

# Reduced rectangles (McKay and Wanless) check the autotopism orders: (7,4) has 1,293,216, and each
# stands for 7! * 6!/3! labelled ones.
same "labelled latin (7,4)" "\"$((1293216 * 5040 * 120))\"" \
    "$(summary .labelled run 7 4 --family latin)"

# Partitions of 20 into cycles of at least 3, and of at least 2.
same "(20,2)" 49 "$(summary .classes run 20 2)"
same "latin (20,2)" 137 "$(summary .classes run 20 2 --family latin)"
same "(32,1)" '{"263130836933693530167218012160000000":1}' "$(summary .autotopism_orders run 32 1)"

for case in "11 5" "7 5" "11 3" "12 4"; do
    read -r n k <<<"$case"
    expected=$(summary '[.digest, .autotopism_orders]' run "$n" "$k")
    same "($n,$k) by every level" "$expected" \
        "$(summary '[.digest, .autotopism_orders]' run "$n" "$k" --every-level)"
    for kernel in portable avx2; do
        [ "$kernel" = portable ] || grep -qw "$kernel" /proc/cpuinfo || continue
        same "($n,$k) by $kernel" "$expected" \
            "$(YOUDEN_KERNEL=$kernel summary '[.digest, .autotopism_orders]' run "$n" "$k")"
        YOUDEN_KERNEL=$kernel youden verify job --quiet >/dev/null
    done
    same "($n,$k) counted" "$(jq -c '.[1]' <<<"$expected")" \
        "$(summary .autotopism_orders run "$n" "$k" --count-only)"
done

# cyclic FIRST SIZE OFFSET...: blocks, one to a line, developed on the symbols FIRST..FIRST+SIZE-1.
cyclic() {
    local first=$1 size=$2 c offset
    shift 2
    for ((c = 0; c < size; c++)); do
        for offset in "$@"; do printf '%d ' $((first + (c + offset) % size)); done
        echo
    done
}

# Designs that the paper's cases never reach, against the double count: rows of two words, a cubic
# graph too large for one, more than 32 ranks, and many equal components.
cyclic 0 17 0 1 3 7 >wide
cyclic 0 23 0 1 5 >long
cyclic 0 26 0 1 13 >ladder
for first in 0 3 6 9 12 15 18 21; do cyclic "$first" 3 0 1 2; done >copies
for blocks in wide long ladder copies; do
    n=$(wc -l <"$blocks") k=$(head -n 1 "$blocks" | wc -w)
    digest=$(summary .digest run "$n" "$k" --family latin --blocks "$blocks")
    youden verify job --recount --quiet >/dev/null
    same "$blocks by portable" "$digest" \
        "$(YOUDEN_KERNEL=portable summary .digest run "$n" "$k" --family latin --blocks "$blocks")"
done
exits 2 "YOUDEN_KERNEL=sse" env YOUDEN_KERNEL=sse "$YOUDEN" run 7 3 --dir refused
[ ! -e refused ] || fail "a bad kernel left a directory"
