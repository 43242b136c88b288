#!/usr/bin/env bash
# LaTeX, GAP, nauty and mandoc read what the program writes for them.
# shellcheck source=../program/common.sh
source "$(dirname "$0")/../program/common.sh"

youden run 7 4 --quiet >/dev/null
youden run 7 5 --quiet >/dev/null
youden run 12 2 --family latin --quiet >/dev/null
youden analyse youden-7-4 --quiet >/dev/null

export TEXMFVAR=$WORK/fonts
typeset_file() {
    pdflatex -interaction=nonstopmode -halt-on-error "$1.tex" >latex.log 2>&1 ||
        fail "$1.tex does not compile: $(tail -n 20 latex.log)"
    [ -s "$1.pdf" ] || fail "no $1.pdf"
}
youden table youden-7-4 near-7-5 --format latex --standalone >alone.tex
typeset_file alone
printf '%s\n' '=1+1' '<b>' 'a,"b"' '50%_N&P' '[x]' '{#$~^}' '\relax' >names.txt
{
    printf '%s\n' '\documentclass{article}' '\begin{document}'
    youden table latin-12-2 youden-7-4 --format latex
    youden export youden-7-4 --format latex
    youden export youden-7-4 --level 3 --format latex
    youden layout 7 4 --seed 1 --treatments names.txt --format latex
    printf '%s\n' '\end{document}'
} >parts.tex
typeset_file parts

youden export near-7-5 --format gap >rectangles.g
same "what GAP reads" "5205 true" "$(gap -q -A -b --quitonbreak <<'END'
Read("rectangles.g");;
all := rectangles;;
Print(Length(all), " ", ForAll(all, r -> Length(r) = 5 and ForAll(r, row -> PermList(row) <> fail)), "\n");
END
)"

youden export near-7-5 --format graph6 >graphs
same "graphs that nauty-labelg tells apart" 5205 \
    "$(nauty-labelg -q -faaaaabbbbbbbccccccc graphs | sort -u | wc -l)"

mandoc -T lint -W warning "$(dirname "$YOUDEN")/youden.1"
