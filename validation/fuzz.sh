#!/usr/bin/env bash
# Damages a sample of each format at random, for longer than the tests do, and gives it to the program.
#
#   validation/fuzz.sh [CASES [SEED [CARGO FLAGS...]]]
#
# CASES is for each format. A failure names the file that caused it, which is kept.
set -euo pipefail
cd "$(dirname "$0")/.."
FUZZ_CASES=${1:-20000} FUZZ_SEED=${2:-2} exec cargo test --release "${@:3}" --test input -- fuzz:: --nocapture
