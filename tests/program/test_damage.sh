#!/usr/bin/env bash
# Damaged, swapped and newer files give exit 1 with the cause.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# flip FILE OFFSET BIT
flip() {
    local byte
    byte=$(od -An -tu1 -j "$2" -N1 "$1")
    printf '%b' "\\0$(printf %o $((byte ^ 1 << $3)))" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

youden run 6 4 --method columns --dir job --quiet >/dev/null

# The command that a message names does mend the job, whatever the job's directory is called.
digests job >right
name="it's \$HOME; *"
mv job "$name"
flip "$name/level-04.lmdb" 9000 0
exits 1 "level 4 .* damaged" youden run 6 4 --method columns --dir "$name"
mend=$(youden verify "$name" --quiet 2>&1 | sed 's/.*mend it with: //' || true)
eval "$mend --quiet" >/dev/null
mv "$name" job
youden verify job --quiet >/dev/null
same "digests after mending" "$(cat right)" "$(digests job)"

youden run 6 3 --method columns --dir other --quiet >/dev/null
cp -r job swapped
cp other/level-06.lmdb swapped
exits 1 "level 6 .* damaged" youden export swapped
cp other/level-06.summary swapped
exits 1 "another job" youden export swapped
cp job/level-05.lmdb swapped/level-06.lmdb
cp job/level-05.summary swapped/level-06.summary
exits 1 "another level" youden export swapped

truncate -s 8192 swapped/level-04.lmdb
exits 1 "has 8192 bytes.*youden stage swapped 4 --redo" youden export swapped --level 4

flip job/level-06.summary 11 1
exits 1 "format version 3.*newer" youden stats job
sed -i 's/"format": 1/"format": 2/' job/job.json
exits 1 "format version 2.*newer" youden status job
