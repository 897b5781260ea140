"""Long checks of `resomatch integrate`: against other programs, the paper, exact results and itself.

Name the checks to run, or none for all. The exit status is 1 if any comparison fails.
"""

import argparse
import json
import math
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = json.loads((ROOT / "validation/reference/cross-sections.json").read_text())
# With some hundred comparisons, a correct program fails one in about one run of a hundred.
LARGEST_PULL = 4.0
# A bin with less of the cross section has too few points for a normal error.
LEAST_SHARE_OF_A_BIN = 2e-3
# The most that the integrated dipoles may leave of a pole, per Born and alpha_s: the loop's own tolerance.
LARGEST_POLE = 1e-5
SUBTRACTIONS = ["cs", "shower"]


@dataclass
class Run:
    """What one integration wrote, and its time."""

    file: dict[str, Any]
    cpu_seconds: float

    @property
    def result(self) -> dict[str, Any]:
        return dict(self.file["result"])

    @property
    def sigma(self) -> tuple[float, float]:
        return self.result["sigma_fb"], self.result["error_fb"]


class Checker:
    """Runs integrations, each with a new seed, and keeps the count of failures."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.seed: int = options.seed
        self.failures = 0

    def run(self, order: str, precision: float, *settings: str, card: str | None = None) -> Run:
        """`order` is "lo" or a subtraction."""
        command = [self.options.binary, "integrate", *([str(ROOT / f"validation/cards/{card}.toml")] if card else [])]
        command += ["--order", "lo"] if order == "lo" else ["--order", "nlo", "--subtraction", order]
        command += [f"--precision={precision * self.options.coarser}", f"--seed={self.seed}"]
        command += [f"--set={setting}" for setting in settings]
        command += [f"--threads={self.options.threads}"] if self.options.threads else []
        self.seed += 1
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder) / "run.json"
            subprocess.run([*command, f"--out={out}"], check=True, stdout=subprocess.DEVNULL)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            run = Run(json.loads(out.read_text()), after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
        if run.result["not_finite"]:
            self.judge(f"{run.result['not_finite']} weights are not finite in {' '.join(command)}", passed=False)
        return run

    def judge(self, text: str, *, passed: bool) -> None:
        print(f"{'ok  ' if passed else 'FAIL'} {text}", flush=True)
        self.failures += not passed

    def compare(self, name: str, run: Run, other: tuple[float, float]) -> None:
        value, error = run.sigma
        pull = (value - other[0]) / math.hypot(error, other[1])
        text = f"{name}: {value:.7g} +- {error:.2g} against {other[0]:.7g} +- {other[1]:.2g} fb, pull {pull:+.1f}"
        self.judge(
            f"{text}; {run.result['points']} points, {run.cpu_seconds:.1f} CPU s", passed=abs(pull) < LARGEST_PULL
        )

    def compare_runs(self, name: str, run: Run, other: Run) -> None:
        """In total, and by the chi^2 of each histogram."""
        self.compare(name, run, other.sigma)
        tests = []
        for ours, theirs in zip(run.file["observables"], other.file["observables"], strict=True):
            bins = ([h["underflow"], *h["bins"], h["overflow"]] for h in (ours, theirs))
            squares = [
                (a["sigma_fb"][0] - b["sigma_fb"][0]) ** 2 / (a["error_fb"][0] ** 2 + b["error_fb"][0] ** 2)
                for a, b in zip(*bins, strict=True)
                if abs(a["sigma_fb"][0] + b["sigma_fb"][0]) > 2 * LEAST_SHARE_OF_A_BIN * run.sigma[0]
            ]
            if squares:
                tests.append((significance(sum(squares), len(squares)), ours["name"], sum(squares), len(squares)))
        worst, observable, chi2, count = max(tests)
        text = f"chi^2 {sum(t[2] for t in tests):.0f}/{sum(t[3] for t in tests)} in {len(tests)} histograms"
        self.judge(f"{name}: {text}; worst {observable}, {chi2:.0f}/{count}", passed=worst < LARGEST_PULL)


def significance(chi2: float, count: int) -> float:
    """The normal deviate of a chi^2, after Wilson and Hilferty."""
    variance = 2 / (9 * count)
    return (math.cbrt(chi2 / count) - 1 + variance) / math.sqrt(variance)


def lo(checker: Checker) -> None:
    """Both LO cross sections against two other programs."""
    for card in ["lo-a", "lo-b"]:
        run = checker.run("lo", 1e-3, card=card)
        for source, sigma in REFERENCE[card].items():
            checker.compare(f"{card}, {source}", run, sigma)


def energies(checker: Checker) -> None:
    """LO without cuts, against the charge conjugate in another order, which has other channels and grids."""
    for sqrt_s in [250, 500, 1500, 3000]:
        settings = [f"sqrt_s={sqrt_s}", "cuts=none"]
        conjugate = checker.run("lo", 1e-3, *settings, "process=e+ e- > b~ j mu- b j vm~")
        checker.compare(f"{sqrt_s} GeV", checker.run("lo", 1e-3, *settings), conjugate.sigma)


def dijet(checker: Checker) -> None:
    """sigma_NLO = sigma_LO (1 + alpha_s/pi), and the two ways in each histogram."""
    settings = ["process=e+ e- > d d~", "sqrt_s=91.1876"]
    born = checker.run("lo", 1e-5, *settings)
    factor = 1 + born.result["scales"][0]["alpha_s"] / math.pi
    runs = [checker.run("cs", 2e-5, *settings), checker.run("shower", 1e-4, *settings)]
    for subtraction, run in zip(SUBTRACTIONS, runs, strict=True):
        checker.compare(f"dijet, {subtraction}", run, (born.sigma[0] * factor, born.sigma[1] * factor))
    checker.compare_runs("dijet, shower against cs", runs[1], runs[0])


def processes(checker: Checker) -> None:
    """The two ways and the poles for the other processes, and without cuts at a low and a high energy."""
    for settings in [
        ["process=e+ e- > mu+ vm ta- vt~ b b~"],
        ["process=e+ e- > u d~ s c~ b b~"],
        ["sqrt_s=250", "cuts=none"],
        ["sqrt_s=1500", "cuts=none"],
    ]:
        name = ", ".join(settings)
        cs, shower = (checker.run(subtraction, 4.9e-3, *settings) for subtraction in SUBTRACTIONS)
        checker.compare_runs(f"{name}, shower against cs", shower, cs)
        pole = max(run.result["one_loop"]["largest_pole"] for run in (cs, shower))
        checker.judge(f"{name}: poles cancel to {pole:.0e}", passed=pole < LARGEST_POLE)


def paper(checker: Checker) -> None:
    """Eq. (4.1) in both ways, and its independence of the matching's choices and of the technical cut."""
    cs, shower = (checker.run(subtraction, 1e-3) for subtraction in SUBTRACTIONS)
    for subtraction, run in zip(SUBTRACTIONS, (cs, shower), strict=True):
        checker.compare(f"Eq. (4.1), {subtraction}", run, REFERENCE["nlo"]["paper"])
        changes = [100 * (scale["sigma_fb"] / run.sigma[0] - 1) for scale in run.result["scales"][1:]]
        rounded = [round(change, 1) for change in changes]
        text = f"Eq. (4.1), {subtraction}: scale variation {changes[0]:+.2f}% {changes[1]:+.2f}%"
        checker.judge(text, passed=rounded == REFERENCE["nlo_scale_variation_percent"])
    checker.compare_runs("shower against cs", shower, cs)
    for min_mbb in [0.5, 5]:
        checker.compare_runs(f"min_mbb={min_mbb}", checker.run("cs", 2e-3, f"min_mbb={min_mbb}"), cs)
    for model in ["pythia", "paper"]:
        choices = ["alpha=1", "alpha=4", "cutoff=0.25", "cutoff=1"] + (["alpha=2"] if model == "paper" else [])
        for choice in choices:
            run = checker.run("shower", 3e-3, f"matching.model={model}", f"matching.{choice}")
            checker.compare_runs(f"model={model}, {choice}", run, cs)


def complex_alpha(checker: Checker) -> None:
    """Eq. (4.1) with the electroweak coupling from the complex masses."""
    run = checker.run("cs", 1e-3, "couplings.alpha_from=complex")
    checker.compare("Eq. (4.1), alpha from complex masses", run, REFERENCE["nlo"]["paper"])


def pulls(checker: Checker) -> None:
    """The scatter of 50 short runs about their mean, in units of the errors that they print."""
    seeds = 50
    for order, precision in [("lo", 1e-2), ("cs", 2e-2), ("shower", 2e-2)]:
        sigmas = [checker.run(order, precision).sigma for _ in range(seeds)]
        mean = statistics.fmean(value for value, _ in sigmas)
        width = statistics.stdev((value - mean) / error for value, error in sigmas)
        error_of_mean = math.hypot(*(error for _, error in sigmas)) / seeds
        spread = 1 / math.sqrt(2 * (seeds - 1))
        text = f"{order}: pulls of width {width:.2f} +- {spread:.2f} about {mean:.3f} +- {error_of_mean:.3f} fb"
        checker.judge(text, passed=abs(width - 1) < 3 * spread)


CHECKS: dict[str, Callable[[Checker], None]] = {
    check.__name__: check for check in [lo, energies, dijet, processes, paper, complex_alpha, pulls]
}


def main() -> int:
    listing = "\n".join(f"  {name:14} {check.__doc__}" for name, check in CHECKS.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"checks:\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("checks", nargs="*", metavar="CHECK")
    parser.add_argument("--binary", default=str(ROOT / "target/release/resomatch"))
    parser.add_argument("--coarser", type=float, default=1.0, help="multiplies every precision, for a quicker run")
    parser.add_argument("--seed", type=int, default=1, help="of each check's first run")
    parser.add_argument("--threads", type=int)
    options = parser.parse_args()
    if unknown := [name for name in options.checks if name not in CHECKS]:
        parser.error(f"unknown check {unknown[0]}; choose from {', '.join(CHECKS)}")
    if not Path(options.binary).is_file():
        parser.error(f"{options.binary} is missing; run `cargo build --release`, or give --binary")
    failures = 0
    for name in options.checks or CHECKS:
        checker = Checker(options)
        CHECKS[name](checker)
        failures += checker.failures
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
