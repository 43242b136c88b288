#!/usr/bin/env bash
# The cases of tests/data/counts.json, as stored jobs. YOUDEN_TEST_CLASSES raises the bound on the
# classes of a case; 4000000000 takes in all 37.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

fields='{n, k, family, designs, classes, autotopism_orders}'
cases=0
while read -r n k family expected; do
    youden run "$n" "$k" --family "$family" --dir job --quiet --json >summary.json
    same "($n,$k) $family" "$expected" "$(jq -cS "
        if ([.by_design[].classes] | add // 0) == .classes and (.by_design | length) == .designs
        then $fields else \"by_design does not add up\" end" summary.json)"
    rm -r job
    cases=$((cases + 1))
done < <(jq -rcS --argjson most "${YOUDEN_TEST_CLASSES:-300000}" \
    ".[] | select(.classes <= \$most) | .n, .k, .family, $fields" "$DATA/counts.json" |
    paste - - - -)
[ "$cases" -ge 25 ] || fail "only $cases cases were run"

# Parameters without a rectangle are no error.
same "(17,6)" '[0,0,{},[]]' "$(youden run 17 6 --quiet --json |
    jq -c '[.designs, .classes, .autotopism_orders, .by_design]')"
same "export of (17,6)" "" "$(youden export near-17-6)"
