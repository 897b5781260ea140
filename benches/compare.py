"""Runs resomatch beside Sherpa and Pythia, and prints each figure with its baseline and its target.

Name the rows to measure, or none for all. Results gather in WORK/results.json, and the table shows all that are there.
Sherpa is installed into WORK and runs only once. The exit status is 1 if its cross section disagrees with ours.
"""

import argparse
import json
import os
import shutil
import sys
from dataclasses import asdict
from pathlib import Path

from measure import Record
from rows import ROOT, ROWS, Bench, Line

FORMAT_VERSION = 1


def number(value: float | None) -> str:
    return "" if value is None else f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def cells(line: Line, size: float) -> list[str]:
    bounds = [f"{sign} {bound:g}" for sign, bound in [(">=", line.at_least), ("<=", line.at_most)] if bound is not None]
    verdict = ("met" if line.is_met() else "MISSED") if bounds else ""
    if size != 1 and not line.is_check:
        verdict = f"size {size:g}"
    return [line.label, *map(number, [line.baseline, line.ours, line.ratio]), " ".join(bounds), verdict, line.note]


def show(rows: Record) -> bool:
    """Prints the table, and tells whether all checks hold."""
    lines = [(Line(**line), rows[name]["size"]) for name in ROWS if name in rows for line in rows[name]["lines"]]
    table = [["", "baseline", "ours", "ratio", "target", "", ""], *(cells(line, size) for line, size in lines)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        print("  ".join(f"{c:{side}{w}}" for c, side, w in zip(row, "<>>><<<", widths, strict=True)).rstrip())
    return all(line.is_met() for line, _ in lines if line.is_check)


def load(file: Path) -> Record:
    if not file.exists():
        return {"version": FORMAT_VERSION, "sherpa": {}, "rows": {}}
    try:
        results = json.loads(file.read_text())
    except ValueError as error:
        raise SystemExit(f"{file} is not JSON: {error}") from error
    if not isinstance(results, dict) or results.get("version") != FORMAT_VERSION:
        raise SystemExit(f"{file} is not a file of results of version {FORMAT_VERSION}")
    return results


def parse() -> argparse.Namespace:
    listing = "\n".join(f"  {name:16} {row.__doc__}" for name, row in ROWS.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"rows:\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW")
    add("--program", default=str(ROOT / "target/release/resomatch"), help="default: target/release/resomatch")
    add(
        "--work",
        type=lambda name: Path(name).resolve(),
        default=ROOT / "target/compare",
        help="default: target/compare",
    )
    add("--python", default=sys.executable, help="a Python 3.12 or later, to install Sherpa with; default: this one")
    add("--sherpa-steps", type=int, default=30, metavar="N", help="after its warm-up; the default, 30, is for 0.1%%")
    add("--no-sherpa", action="store_true", help="measure only this program and Pythia")
    add("--rerun-sherpa", action="store_true", help="forget Sherpa's results")
    add("--size", type=float, default=1.0, help="multiplies the events and points of our runs, for a quick trial")
    add("--show", action="store_true", help="only print the results so far")
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in ROWS]:
        parser.error(f"unknown row {unknown[0]}; choose from {', '.join(ROWS)}")
    if not (options.size > 0 and options.sherpa_steps > 0):
        parser.error("--size and --sherpa-steps must be above 0")
    if not options.show and not {"kernels", "python"} >= set(options.rows or ROWS) and not shutil.which(options.program):
        parser.error(f"{options.program} is missing; run `cargo build --release`, or give --program")
    return options


def main() -> int:
    options = parse()
    file = options.work / "results.json"
    results = load(file)
    if options.rerun_sherpa:
        results["sherpa"] = {}
    bench = Bench(options, results["sherpa"])
    for name in [] if options.show else options.rows or ROWS:
        print(f"measuring {name}", file=sys.stderr)
        options.work.mkdir(parents=True, exist_ok=True)
        try:
            lines = [asdict(line) for line in ROWS[name](bench)]
            about = {"program": options.program, "size": options.size, "load": os.getloadavg()[0]}
            results["rows"][name] = {**about, "lines": lines}
        finally:
            # Sherpa's results are kept even if our run fails.
            file.write_text(json.dumps(results, indent=1))
            bench.file.unlink(missing_ok=True)
    return int(not show(results["rows"]))


if __name__ == "__main__":
    sys.exit(main())
