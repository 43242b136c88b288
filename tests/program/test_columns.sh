#!/usr/bin/env bash
# The columns method against published levels, and against the designs method.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# job DIR ARGUMENTS...: runs a fresh job, and prints what any method must agree on.
job() {
    rm -rf "$1"
    youden run "${@:2}" --dir "$1" --quiet --json |
        jq -cS '{designs, classes, autotopism_orders, labelled, by_design}'
}

levels() { youden status "$1" --json | jq -r '[.levels[].records] | join(" ")'; }

classes() { youden export "$1" | youden canon - --format line | sort; }

agree() {
    local by_designs by_columns
    by_designs=$(job designs "$@")
    by_columns=$(job columns "$@" --method columns)
    same "the methods on $*" "$by_designs" "$by_columns"
}

# exhaustive N K LEVELS
exhaustive() {
    local whole culled
    whole=$(job whole "$1" "$2" --method columns --exhaustive)
    culled=$(job culled "$1" "$2" --method columns)
    same "the exhaustive levels of ($1,$2)" "$3" "$(levels whole)"
    same "the totals of ($1,$2)" "$whole" "$culled"
    same "the rectangles of ($1,$2)" "$(youden export whole)" "$(youden export culled)"
}

exhaustive 7 3 '1 1 5 6 3 1 1'
exhaustive 7 4 '1 3 28 95 92 24 6'
exhaustive 6 4 '1 6 57 290 298 34'
youden verify whole --quiet >/dev/null

agree 1 1
agree 5 5
agree 9 2
agree 6 3 --family latin
agree 4 4 --family triple
agree 7 3 --family triple
agree 8 4
same 'the classes of (8,4)' "$(classes designs)" "$(classes columns)"
same 'the place of each class' "$(seq 0 284)" \
    "$(youden export columns | youden canon - | youden find columns - --json | jq '.[].index')"
youden verify columns --quiet >/dev/null
youden verify designs --quiet >/dev/null

# Each design on its own gives that design's share of the whole.
job all 6 3 --family latin >all.json
for design in 0 6; do
    jq -r ".by_design[$design].blocks[] | join(\" \")" all.json | tac >blocks.txt
    agree 6 3 --family latin --blocks blocks.txt
    same "design $design alone" "$(jq -c ".by_design[$design].autotopism_orders" all.json)" \
        "$(job alone 6 3 --family latin --blocks blocks.txt --method columns --exhaustive |
            jq -c .autotopism_orders)"
done
youden export all --design 0 --limit 1 >other.txt
same 'a rectangle of another design' null \
    "$({ youden find alone other.txt --json 2>/dev/null || true; } | jq '.[0].index')"

if [ -n "${YOUDEN_LONG_TESTS:-}" ]; then
    for size in {2..32}\ {1,2} {5..13}\ 3 {4..12}\ 4 {6..8}\ 5 '6 6' '7 6' '7 7' '11 5' '13 4'; do
        read -r n k <<<"$size"
        agree "$n" "$k"
    done
    for size in {2..20}\ 2 {3..10}\ 3 {4..8}\ 4 {5..7}\ 5; do
        read -r n k <<<"$size"
        agree "$n" "$k" --family latin
    done
    for size in '3 2' '4 3' '5 4' '6 5' '7 4' '7 6'; do
        read -r n k <<<"$size"
        agree "$n" "$k" --family triple
    done
fi
