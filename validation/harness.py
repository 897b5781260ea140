"""What the checks of showered events share: the command line, runs of the program, and the count of failures."""

from __future__ import annotations

import argparse
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Measurement:
    """An error of zero is one that is not known."""

    value: float
    error: float

    def change_from(self, other: Measurement) -> Measurement:
        """The relative difference from an independent measurement."""
        ratio = self.value / other.value
        return Measurement(ratio - 1, math.hypot(self.error, ratio * other.error) / abs(other.value))

    def percent(self) -> str:
        return f"{100 * self.value:+.1f}%" + (f" +- {100 * self.error:.1f}%" if self.error else "")

    def __str__(self) -> str:
        return f"{self.value:.4f}" + (f" +- {self.error:.4f}" if self.error else "")


class Harness:
    """Runs the program in one folder, each time with a new seed."""

    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options = options
        self.folder = folder
        self.seed: int = options.seed
        self.failures = 0

    def run(self, *arguments: str) -> dict[str, Any]:
        """The command's JSON. A check that fails inside the command is for the caller to find."""
        self.seed += 1
        threads = [f"--threads={self.options.threads}"] if self.options.threads else []
        command = [self.options.binary, *arguments, *threads, "--json", f"--seed={self.seed}"]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1):
            sys.exit(f"failed: {command}\n{done.stderr}")
        return dict(json.loads(done.stdout))

    def call(self, *command: str | Path) -> str:
        """Runs another program, and gives its output."""
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(f"failed: {command}\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
        return done.stdout

    def judge(self, text: str, *, passed: bool) -> None:
        print(f"{'ok  ' if passed else 'FAIL'} {text}", flush=True)
        self.failures += not passed

    def show(self, text: str) -> None:
        """A result that nothing is required of."""
        print(f"     {text}", flush=True)


def main(parser: argparse.ArgumentParser, checks: list[Callable[[Harness], None]], events: int) -> None:
    """Runs the checks that the command line names, or all. The exit status is 1 if a comparison fails."""
    named = {check.__name__: check for check in checks}
    binary = Path(__file__).resolve().parent.parent / "target/release/resomatch"
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.add_argument("checks", nargs="*", metavar="CHECK", help=", ".join(named))
    parser.add_argument("--binary", type=lambda path: str(Path(path).resolve()), default=str(binary))
    parser.add_argument("--events", type=lambda text: int(float(text)), default=events, help="in each sample")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int)
    options = parser.parse_args()
    if unknown := set(options.checks) - set(named):
        parser.error(f"unknown checks: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        harness = Harness(options, Path(folder))
        for name in options.checks or named:
            print(f"== {name}", flush=True)
            named[name](harness)
    sys.exit(harness.failures > 0)
