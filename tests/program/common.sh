# Sourced by every whole-program test. The test runs in a fresh folder that is removed afterwards.
set -euo pipefail

: "${YOUDEN:?set YOUDEN to the program under test, or run the tests through ctest}"
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
DATA=$ROOT/tests/data
WORK=$(mktemp -d)
trap 'chmod -R u+w "$WORK"; rm -rf "$WORK"' EXIT
cd "$WORK"

youden() { "$YOUDEN" "$@"; }

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# same WHAT EXPECTED ACTUAL
same() { [ "$2" = "$3" ] || fail "$1: expected '$2', got '$3'"; }

# exits CODE PATTERN COMMAND...: the command exits with CODE and its output matches PATTERN.
exits() {
    local expected=$1 pattern=$2 actual=0 output
    shift 2
    output=$("$@" 2>&1) || actual=$?
    [ "$actual" = "$expected" ] || fail "$*: expected exit $expected, got $actual: $output"
    grep -Eq -- "$pattern" <<<"$output" || fail "$*: no '$pattern' in: $output"
}

# digests DIR: a line for each level of a job, with its number of records and its digest.
digests() { youden status "$1" --json | jq -r '.levels[] | "\(.level) \(.records) \(.digest)"'; }
