#!/usr/bin/env bash
# Jobs that an earlier build stored still open, verify and export as they did.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

tar -xzf "$DATA/stored-jobs.tar.gz"
chmod -R a-w designs columns count
find designs columns count -type f -exec cksum {} + | sort >before
for method in designs columns count; do
    youden verify "$method" --quiet >/dev/null
    youden export "$method" --format line 2>/dev/null | cmp - "$method.txt"
    same "classes of the $method job" 34 "$(youden stats "$method" --json | jq -r .classes)"
done
same "rectangles of the designs job" 34 "$(wc -l <designs.txt)"
same "files after reading" "$(cat before)" \
    "$(find designs columns count -type f -exec cksum {} + | sort)"
