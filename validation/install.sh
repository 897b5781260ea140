#!/usr/bin/env bash
# Installs the last commit from its git URL and from its package, as docs/installation.md says, and runs `check` and
# `run` with each program in an empty folder.
#
#   validation/install.sh [CARGO FLAGS...]
#
# CARGO_TARGET_DIR    where both are built; by default a temporary folder
# GMP_MPFR_SYS_CACHE  a cache of GMP's builds; by default none, so that a lack of m4 cannot hide
# RUN_WITH            a command to start the programs with, such as one that takes away the network
set -euo pipefail
clone=$(realpath "$(dirname "$0")/..")
commit=$(git -C "$clone" rev-parse HEAD)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$work/target}")
export CARGO_TARGET_DIR GMP_MPFR_SYS_CACHE=${GMP_MPFR_SYS_CACHE:-}
read -ra run_with <<<"${RUN_WITH:-}"
# Outside the clone, Cargo does not see its configuration.
cd "$work"

git clone --quiet "$clone" source
git -C source checkout --quiet "$commit"
(cd source && cargo package --locked --no-verify --target-dir "$work/packed")
mkdir unpacked
# With the times of the archive, Cargo would take an earlier build for this one.
tar --extract --touch --strip-components=1 --directory unpacked --file packed/package/resomatch-*.crate
rm -rf source

without_m4=()
command -v m4 >/dev/null || without_m4=(ac_cv_host=none-pc-linux-gnu M4=true)
env "${without_m4[@]}" cargo install --locked --git "file://$clone" --rev "$commit" --root from-git "$@"
cargo install --locked --path unpacked --root from-package "$@"
rm -rf unpacked

for root in from-git from-package; do
  program=$work/$root/bin/resomatch
  mkdir "$work/$root/it's empty"
  cd "$work/$root/it's empty"
  "$program" --version | grep --fixed-strings "(${commit:0:12})"
  "$program" setup
  "${run_with[@]}" "$program" check
  "${run_with[@]}" "$program" run --events 1000
  test -s resomatch-report/report.html
  test -n "$(find resomatch-run -name '*.pdf')"
  echo "$root: passed"
done
