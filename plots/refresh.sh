#!/bin/sh
# Remakes every figure in this folder. It needs optipng.
# Usage: refresh.sh [SAMPLES], where SAMPLES is the folder of `resomatch figures --events 1e6`: what it lacks is made.
set -eu
here=$(dirname "$(realpath "$0")")
program=$(realpath "${RESOMATCH:-$here/../target/release/resomatch}")
samples=${1:-$here/../resomatch-figures}
command -v optipng >/dev/null || { echo "refresh.sh needs optipng" >&2; exit 2; }

# Each figure records its command, so the commands get their default folders, and name no path of this machine.
mkdir -p "$samples"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
ln -s "$(realpath "$samples")" "$work/resomatch-figures"
cd "$work"
"$program" figures --events 1e6 --setup
"$program" check --no-symbolica --matched-events 0

mkdir new
cp resomatch-report/figures/* resomatch-figures/figures/matched-* resomatch-figures/figures/merged-* new
optipng -quiet new/*.png
cp new/*.png new/*.json "$here"
