#!/usr/bin/env bash
# A run that is killed at random moments, or meets a full disk again and again, must end as an unbroken one does, and
# must never leave a file that looks complete and is not.
#
#     validation/crashes.sh target/release/resomatch [FLAGS OF run]
#
# It needs Pythia, and root to mount a small tmpfs. The mount is in a namespace of its own, and ends with the script.
set -euo pipefail

if [ -z "${IS_ISOLATED:-}" ]; then
  IS_ISOLATED=1 exec unshare --mount "$0" "$@"
fi

program=$(realpath "$1")
shift
command=("$program" run --events 3000 --part-events 500 --level partons --seed 5 "$@")
work=$(mktemp -d)
trap 'umount --quiet "$work/disk" || true; rm -rf "$work"' EXIT
RANDOM=1

fail() {
  echo "FAILED: $1" >&2
  exit 1
}

# Every file with a final name must be that of the unbroken run. Figures carry the command, and so the folder's name.
check_files() {
  [ -d "$1" ] || return 0
  while IFS= read -r -d '' name; do
    cmp --quiet "$1/$name" "$work/unbroken/$name" || fail "$name looks complete, but is not"
  done < <(find "$1" -type f -not -name '*.partial' -not -path '*/figures*' -printf '%P\0')
}

check_end() {
  diff --recursive --brief --exclude=figures "$1" "$work/unbroken" || fail "the result is not that of the unbroken run"
}

start=${EPOCHREALTIME/./}
"${command[@]}" --out "$work/unbroken" >/dev/null
milliseconds=$(((${EPOCHREALTIME/./} - start) / 1000))

# A kill comes after up to a sixth of the run's time, and later if no stage fits into that.
kills=0
while true; do
  "${command[@]}" --out "$work/killed" >/dev/null 2>"$work/errors" &
  wait_for=$((milliseconds * (10 + kills) * (RANDOM % 1000) / 60000))
  sleep "$((wait_for / 1000)).$(printf %03d $((wait_for % 1000)))"
  kill -9 $! 2>/dev/null || true
  status=0
  wait $! 2>/dev/null || status=$?
  [ "$status" -ne 0 ] || break
  [ "$status" -eq 137 ] || fail "a resumed run failed: $(cat "$work/errors")"
  check_files "$work/killed"
  kills=$((kills + 1))
done
[ "$kills" -gt 0 ] || fail "no kill was in time"
check_end "$work/killed"
echo "passed: $kills kills"

# The disk is full before the first file, then at random places, and then near the end, where the results are written.
mkdir "$work/disk"
mount -t tmpfs -o size=4k resomatch "$work/disk"
needed=$(du --summarize --block-size=1k "$work/unbroken" | cut -f1)
events=$(du --summarize --block-size=1k "$work/unbroken/events" | cut -f1)
size=4
failures=0
until "${command[@]}" --out "$work/disk/run" >/dev/null 2>"$work/errors"; do
  grep "^error: cannot .*No space left on device" "$work/errors" || fail "unclear error: $(cat "$work/errors")"
  check_files "$work/disk/run"
  failures=$((failures + 1))
  step=$((size < events ? (size < 64 ? 64 : events / 4) : (needed - events) / 4))
  size=$((size + 4 + step * (RANDOM % 1000) / 500))
  mount -o remount,size=${size}k "$work/disk"
done
[ "$failures" -gt 0 ] || fail "the disk was never full"
check_end "$work/disk/run"
echo "passed: $failures full disks"
