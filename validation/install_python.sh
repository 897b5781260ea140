#!/usr/bin/env bash
# Installs the last commit with pip, as docs/installation.md says, each time in a fresh environment outside the clone.
#
#   validation/install_python.sh [wheel] [git] [relink] [symbolica]     by default all
#
# wheel      with no Rust and no compiler on the PATH; runs `check`, a small `run` and the module
# git        from a git URL, with GMP built afresh; runs the same
# relink     from the source archive, with a change to MPFR that must show in the module
# symbolica  with the flag for Symbolica; a claim must be proved
#
# PYTHON            the interpreter; python3 by default
# DIST              a folder that python/release.py has filled; by default that is run, with --zig
# CARGO_TARGET_DIR  where all are built; by default a temporary folder
# RUN_WITH          a command to start Symbolica with, such as one that takes away the network
set -euo pipefail
clone=$(realpath "$(dirname "$0")/..")
commit=$(git -C "$clone" rev-parse HEAD)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$work/target}")
export CARGO_TARGET_DIR GMP_MPFR_SYS_CACHE=${GMP_MPFR_SYS_CACHE:-} RESOMATCH_HOME=$work/pythia
unset RESOMATCH_PYTHON
read -ra run_with <<<"${RUN_WITH:-}"
DIST=${DIST:+$(realpath "$DIST")}

enter() {
  "${PYTHON:-python3}" -m venv "$work/$1"
  bin=$work/$1/bin
  mkdir "$work/$1/it's empty"
  cd "$work/$1/it's empty"
}

release() {
  [ -z "$DIST" ] || return 0
  DIST=$work/dist
  enter release
  "$bin/pip" install --quiet maturin ziglang
  git clone --quiet "$clone" source
  PATH=$bin:$PATH "$bin/python" source/python/release.py --zig --out "$DIST"
}

# With nothing on the PATH but the environment's own programs.
use() {
  PATH=$bin resomatch --version
  PATH=$bin resomatch check --setup
  PATH=$bin resomatch run --events 1000
  test -s resomatch-report/report.html
  test -n "$(find resomatch-run -name '*.pdf')"
  PATH=$bin python -c '
import resomatch as rm
assert not rm.HAS_SYMBOLICA and len(rm.Generator(rm.Card(), 10, order="lo").events()) == 10
assert rm.Histograms.load("resomatch-run/partons.json")["m_top_lep"].values().sum() > 0'
}

ways=("$@")
[ $# -gt 0 ] || ways=(wheel git relink symbolica)
for way in "${ways[@]}"; do
  case $way in
  wheel)
    release
    enter wheel
    PATH=$bin pip install --quiet --only-binary=:all: "$DIST"/*.whl
    use
    ;;
  git)
    enter git
    "$bin/pip" install --quiet "git+file://$clone@$commit"
    "$bin/resomatch" --version | grep --fixed-strings "(${commit:0:12})"
    use
    ;;
  relink)
    release
    enter relink
    tar --extract --strip-components=1 --file "$DIST"/*.tar.gz
    mark="a change to MPFR"
    echo "const char mpfr_mark[] __attribute__((used, retain)) = \"$mark\";" >>"$(echo lgpl/gmp-mpfr-sys/mpfr-*/src/init2.c)"
    "$bin/pip" install --quiet .
    grep --quiet --fixed-strings "$mark" "$work"/relink/lib/python*/site-packages/resomatch/_native.abi3.so
    "$bin/resomatch" derive derivations/examples/toolkit.toml | tail -2
    ;;
  symbolica)
    enter symbolica
    "$bin/pip" install --quiet "git+file://$clone@$commit" -C build-args=--features=symbolica
    printf '[[claim]]\nid = "z"\ndipole = "massless"\nholds = ["z_ps == (z + y - y*z)/(1 + y)"]\n' >z.toml
    "${run_with[@]}" "$bin/resomatch" derive z.toml | grep "holds, proved"
    "${run_with[@]}" "$bin/python" -c 'import resomatch as rm; assert rm.derive("z.toml")["z"].method == "proved"'
    ;;
  *)
    echo "unknown way \`$way\`; choose from wheel, git, relink and symbolica" >&2
    exit 2
    ;;
  esac
  echo "$way: passed"
done
