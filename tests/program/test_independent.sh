#!/usr/bin/env bash
# Checks exported rectangles from the definitions, with awk and nauty-shortg, which share no code
# with the generator. Even the graphs for nauty are built here.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# Reads the `rows` format. Stops at a rectangle that is not Latin, balanced and normalized, and
# prints the others' graphs in graph6: rows, columns, symbols, then a vertex for each cell.
to_graphs() {
    awk -v n="$1" -v k="$2" '
        function refuse(why) { print "rectangle " count + 0 ": " why > "/dev/stderr"; exit 1 }
        function set(a, b,   bit) { bit = b * (b - 1) / 2 + a; six[int(bit / 6)] += 2 ^ (5 - bit % 6) }
        BEGIN {
            RS = ""; least = int(k * (k - 1) / (n - 1)); size = k + 2 * n + k * n
            most = least + (k * (k - 1) % (n - 1) != 0)
            for (i = 0; i < 64; i++) letter[i] = sprintf("%c", 63 + i)
        }
        {
            if (NF != n * k || split($0, lines, "\n") != k) refuse("wrong shape")
            split("", in_row); split("", in_column); split("", six)
            for (r = 0; r < k; r++) for (c = 0; c < n; c++) {
                s = $(r * n + c + 1)
                if (s !~ /^[0-9]+$/ || s >= n) refuse("no such symbol")
                if (in_row[r * n + s]++ || in_column[c * n + s]++) refuse("not Latin")
                if ((r == 0 && s != c) || (c == 0 && s != r)) refuse("not normalized")
                cell = k + 2 * n + r * n + c
                set(r, cell); set(k + c, cell); set(k + n + s, cell)
            }
            for (c = 0; c < n; c++) for (d = 0; d < c; d++) {
                shared = 0
                for (r = 0; r < k; r++) shared += (d * n + $(r * n + c + 1)) in in_column
                if (shared < least || shared > most) refuse("not balanced")
            }
            graph = letter[size]
            for (i = 0; i * 6 < size * (size - 1) / 2; i++) graph = graph letter[six[i] + 0]
            print graph
            count++
        }'
}

# distinct N K: how many of the graphs on standard input are not isotopic.
distinct() {
    local colours
    colours=$(printf 'a%.0s' $(seq "$2"))$(printf 'b%.0s' $(seq "$1"))$(printf 'c%.0s' $(seq "$1"))
    nauty-shortg -q -f"$colours" | wc -l
}

for parameters in "7 5" "8 4"; do
    read -r n k <<<"$parameters"
    classes=$(jq ".[] | select(.n == $n and .k == $k) | .classes" "$DATA/counts.json")
    youden run "$n" "$k" --quiet >/dev/null
    youden export "near-$n-$k" | to_graphs "$n" "$k" >graphs
    same "rectangles of ($n,$k)" "$classes" "$(wc -l <graphs)"
    same "classes among them" "$classes" "$(distinct "$n" "$k" <graphs)"
done

# The checks can fail.
same "classes of two isotopic copies" 1 "$(printf '0 1 2 3\n1 2 3 0\n\n0 1 2 3\n1 3 0 2\n' |
    to_graphs 4 2 | distinct 4 2)"
exits 1 'not balanced' to_graphs 4 2 <<<$'0 1 2 3\n1 0 3 2'
exits 1 'not Latin' to_graphs 4 2 <<<$'0 1 2 3\n1 2 0 3'
exits 1 'not normalized' to_graphs 4 2 <<<$'0 1 2 3\n3 0 1 2'
