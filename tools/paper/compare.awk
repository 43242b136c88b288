# Reads the recomputed figures and then the printed ones, and sets them side by side.

function heading(title) {
    printf "\n%s\n  %-16s %-29s %11s %11s\n", title, "case", "figure", "printed", "recomputed"
}

function show(key, printed, ours, remark,    part, name) {
    split(key, part, SUBSEP)
    name = part[4]
    gsub(/_/, " ", name)
    printf "  %-16s %-29s %11s %11s%s\n", "(" part[2] "," part[3] ") " part[1], name, printed, ours,
        remark == "" ? "" : "  " remark
}

NR == FNR {
    found[$1, $2, $3, $4] = $5
    done[$1, $2, $3] = 1
    next
}

/^#/ { next }

$2 != "params" && !(($2, $3, $4) in done) {
    skipped++
    next
}

{
    if ($1 != table) {
        table = $1
        heading(table == "text" ? "Statements in the text" : "Table " table)
    }
    key = $2 SUBSEP $3 SUBSEP $4 SUBSEP $5
    listed[key] = 1
    ours = key in found ? found[key] : $2 == "params" ? "no" : 0
    instead = $2 SUBSEP $3 SUBSEP $4 SUBSEP $7
    if (NF == 6 && ours == $6) {
        agreed++
        show(key, $6, ours, "")
    } else if (NF > 6 && ours != $6 && (instead in found ? found[instead] == $6 : ours == $7)) {
        recorded++
        show(key, $6, ours, "differs: " $8)
    } else {
        unexpected++
        show(key, $6, ours, "UNEXPECTED")
    }
}

END {
    for (key in found) {
        split(key, part, SUBSEP)
        if (!(key in listed) && part[4] ~ /^(order_|feasible)/) {
            if (!absent++) {
                heading("Missing from the paper's tables")
            }
            show(key, "-", found[key], "UNEXPECTED")
        }
    }
    printf "\n%d figures agree, %d differ as docs/results.md records, and %d differ unexpectedly.\n",
        agreed, recorded, unexpected + absent
    if (skipped) {
        printf "%d figures of larger cases were left out; --all takes them in.\n", skipped
    }
    exit unexpected + absent > 0
}
