"""Long checks of `resomatch generate` and `resomatch inspect`. Our files are read with pylhe, not with our reader.

Name the checks to run, or none for all. The exit status is 1 if any comparison fails.
"""

import argparse
import bisect
import itertools
import json
import math
import os
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pylhe  # type: ignore[import-not-found, unused-ignore]

PROCESSES = ["mu+ vm j j b b~", "mu- vm~ j j b b~", "mu+ vm ta- vt~ b b~", "u d~ s c~ b b~", "d d~"]
# With some hundred comparisons, a correct program fails one in about one run of a hundred.
LARGEST_PULL = 4.0
# In GeV. The files have 13 digits.
MOMENTUM_TOLERANCE = 1e-9
LARGEST_OVERWEIGHT_SHARE = 0.01
LEAST_EVENTS_IN_A_BIN = 25
LEAST_SHARE_IN_A_BIN = 0.01
CHARGE_IN_THIRDS = {1: -1, 2: 2, 3: -1, 4: 2, 5: -1, 6: 2, 13: -3, 14: 0, 15: -3, 16: 0, 21: 0, 24: 3}
# Mass and width in the default card; those of the W at its pole.
TOP, W = (173.0, 1.3448), (80.352, 2.0843)


class Checker:
    """Runs the program, each time with a new seed, and keeps the count of failures."""

    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options = options
        self.file = folder / "events.lhe.gz"
        self.seed: int = options.seed
        self.failures = 0

    def run(self, *arguments: str) -> dict[str, Any]:
        """The command's JSON, with its `cpu_seconds`."""
        self.seed += 1
        command = [self.options.binary, *arguments, "--json", f"--seed={self.seed}"]
        with tempfile.TemporaryFile() as output:
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=output).pid, 0)
            if status != 0:
                sys.exit(f"failed: {command}")
            output.seek(0)
            return {**json.load(output), "cpu_seconds": usage.ru_utime + usage.ru_stime}

    def generate(self, *arguments: str) -> dict[str, Any]:
        return self.run("generate", f"--events={self.options.events}", f"--out={self.file}", "--force", *arguments)

    def events(self) -> Iterator[Any]:
        yield from pylhe.LHEFile.fromfile(self.file).events

    def judge(self, text: str, *, passed: bool) -> None:
        print(f"{'ok  ' if passed else 'FAIL'} {text}", flush=True)
        self.failures += not passed

    def compare(self, name: str, found: float, expected: float, error: float) -> None:
        pull = (found - expected) / error
        self.judge(f"{name}: {found:.6g} for {expected:.6g}, pull {pull:+.1f}", passed=abs(pull) < LARGEST_PULL)


def momentum(particles: Iterable[Any]) -> list[float]:
    return [sum(column) for column in zip(*([p.e, p.px, p.py, p.pz] for p in particles), strict=True)]


def mass2(particles: Iterable[Any]) -> float:
    e, x, y, z = momentum(particles)
    return e * e - x * x - y * y - z * z


def quantum_numbers(particles: list[Any]) -> tuple[int, Counter[int], Counter[int]]:
    """The charge, and the colour and anticolour lines that stay open."""
    colours = Counter(p.color1 for p in particles if p.color1)
    anticolours = Counter(p.color2 for p in particles if p.color2)
    charge = sum(CHARGE_IN_THIRDS[abs(p.id)] * (1 if p.id > 0 else -1) for p in particles)
    return charge, colours - anticolours, anticolours - colours


def resonances_are_their_daughters(event: Any) -> bool:
    for place, mother in enumerate(event.particles, start=1):
        if mother.status == 2:
            daughters = [p for p in event.particles if p.mother1 == place]
            off = max(abs(a - b) for a, b in zip(momentum([mother]), momentum(daughters), strict=True))
            off = max(off, abs(mass2([mother]) - mother.m**2) / (2 * mother.e))
            if off > MOMENTUM_TOLERANCE or quantum_numbers([mother]) != quantum_numbers(daughters):
                return False
    return True


def foreign(checker: Checker) -> None:
    """Files of other generators give the numbers in their folder's expected.json."""
    folder: Path | None = checker.options.foreign
    if folder is None:
        print("not run: give --foreign FOLDER")
        return
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        found = checker.run("inspect", str(folder / name))
        text = f"{name}: {found['events']} events, {found['sigma_fb']:.5g} fb by `{found['normalisation']}`"
        checker.judge(text, passed=all(math.isclose(found[key], value) for key, value in expected.items()))


def hadronise(checker: Checker, name: str, made: dict[str, Any]) -> None:
    """Each event of the file that was `made` comes out of Pythia, or is reported as lost."""
    showered = checker.run("shower", str(checker.file), "--level=hadrons", "--setup")
    is_whole = math.isclose(showered["inclusive_sigma_fb"] + showered["lost_sigma_fb"], made["sigma_fb"])
    text = f"{name}: Pythia lost {showered['lost_events']} of {showered['events']} events, and kept the rest"
    checker.judge(text, passed=is_whole and showered["events"] == made["events"])


def processes(checker: Checker) -> None:
    """For each process and order: the records, the shower, the mean weights, the negative fractions and the rate."""
    for final_state, order in itertools.product(checker.options.process or PROCESSES, ["lo", "nlo"]):
        name, settings = f"{final_state}, {order}", [f"--set=process=e+ e- > {final_state}", f"--order={order}"]
        made = checker.generate(*settings)
        count, faults, sums = 0, 0, defaultdict[str, float](float)
        for event in checker.events():
            count += 1
            listed = sum(abs(p.id) == 24 for p in event.particles)
            faults += not resonances_are_their_daughters(event) or listed != (0 if final_state == "d d~" else 2)
            for key, weight in event.weights.items():
                sums[key] += weight
        checker.judge(f"{name}: {faults} bad records in {count}", passed=(faults, count) == (0, checker.options.events))
        if order == "nlo":
            hadronise(checker, name, made)
        precision = min(made["error_fb"] / made["sigma_fb"] / 2, 0.01)
        exact = checker.run(
            "integrate", *settings, "--set=cuts=none", "--set=histograms=none", f"--precision={precision}"
        )
        for (key, total), scale in zip(sums.items(), exact["scales"], strict=True):
            error = math.hypot(made["error_fb"], scale["error_fb"])
            checker.compare(f"{name}: mean of `{key}` in fb", 1e3 * total / count, scale["sigma_fb"], error)
        share = made["overweight"]["share"]
        checker.judge(f"{name}: overweight events carry {share:.2%}", passed=share < LARGEST_OVERWEIGHT_SHARE)
        parts = [
            f"{p['kind']} {p['events'] / count:.1%} of events, {p['negative_fraction']:.2%} negative"
            for p in made["processes"]
        ]
        print(f"     {'; '.join(parts)}; all {made['negative_fraction']:.2%} negative")
        print(
            f"     {made['points'] / count:.1f} points an event, {count / made['cpu_seconds']:.0f} events a CPU second"
        )


def factor(resonance: tuple[float, float], s: float) -> float:
    """Eq. (2.133)."""
    mass, width = resonance
    return ((s + mass**2) ** 2 + (mass * width) ** 2) / ((s - mass**2) ** 2 + (mass * width) ** 2)


def history_weights(event: Any, c_a: float, beta_h: float) -> dict[tuple[str, str], float]:
    """Eqs. (2.135) and (2.141) to (2.144), and the history with a gluon from the production of both tops."""

    def find(*codes: int) -> list[Any]:
        return [p for p in event.particles if p.id in codes]

    gluon, w = find(21), find(1, -2, 3, -4)
    top, antitop = find(5, -13, 14), [*find(-5), *w]
    sides = [{"none": c_a, "plain": factor(TOP, mass2(daughters))} for daughters in (top, antitop)]
    if gluon:
        from_b, from_w = beta_h * factor(W, mass2(w)), (1 - beta_h) * factor(W, mass2(w + gluon))
        sides[0]["b"] = factor(TOP, mass2(top + gluon))
        sides[1]["b"] = factor(TOP, mass2(antitop + gluon)) * from_b / (from_b + from_w)
        sides[1]["W"] = factor(TOP, mass2(antitop + gluon)) * from_w / (from_b + from_w)
    pairs = [(a, b) for a, b in itertools.product(*sides) if a != "b" or b in ("none", "plain")]
    total = sum(sides[0][a] * sides[1][b] for a, b in pairs)
    return {(a, b): sides[0][a] * sides[1][b] / total for a, b in pairs}


def history(event: Any) -> tuple[str, ...]:
    codes = [p.id for p in event.particles]
    mother = codes[event.particles[codes.index(21)].mother1 - 1] if 21 in codes else 0
    return tuple({6 * s: "b", 24 * s: "W"}.get(mother, "plain") if 6 * s in codes else "none" for s in (1, -1))


def histories(checker: Checker) -> None:
    """Each history is as frequent as its weight says. A large c_a makes the rare ones common."""
    c_a, beta_h = 300.0, 0.3
    choices = [f"c_a={c_a}", f"beta_h={beta_h}", "unresolved=keep"]
    checker.generate(*(f"--set=matching.{choice}" for choice in choices), "--maximum=quantile")
    counts: dict[tuple[str, ...], list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
    for event in checker.events():
        for sides, weight in history_weights(event, c_a, beta_h).items():
            count = counts["S" if event.eventinfo.pid == 2 else "H", *sides]
            for index, term in enumerate([history(event) == sides, weight, weight * (1 - weight)]):
                count[index] += term
    for key, (found, expected, variance) in sorted(counts.items()):
        checker.compare(f"history {' '.join(key)}", found, expected, math.sqrt(variance))


def histograms(checker: Checker) -> None:
    """With each estimate of the maximum, events at LO reproduce the weighted transverse momenta of the leptons."""
    out = checker.file.with_name("weighted.json")
    booked = [f"--set=histograms.{name}={{bins=30,min=0,max=150}}" for name in ("pt_lepton", "pt_miss")]
    checker.run("integrate", "--order=lo", "--set=cuts=none", *booked, f"--out={out}")
    weighted = {histogram["name"]: histogram for histogram in json.loads(out.read_text())["observables"]}
    for rule in ["share", "median", "quantile"]:
        checker.generate("--order=lo", f"--maximum={rule}")
        filled: dict[tuple[str, int], list[float]] = defaultdict(list)
        for event in checker.events():
            for p in event.particles:
                if name := {-13: "pt_lepton", 14: "pt_miss"}.get(p.id):
                    place = bisect.bisect(weighted[name]["edges"], math.hypot(p.px, p.py))
                    filled[name, place].append(1e3 * event.eventinfo.weight / checker.options.events)
        squares = []
        for (name, place), weights in filled.items():
            exact = [weighted[name]["underflow"], *weighted[name]["bins"], weighted[name]["overflow"]][place]
            if len(weights) >= LEAST_EVENTS_IN_A_BIN:
                squares.append(
                    (sum(weights) - exact["sigma_fb"][0]) ** 2 / math.hypot(exact["error_fb"][0], *weights) ** 2
                )
        checker.compare(f"chi^2 with --maximum {rule}", sum(squares), len(squares), math.sqrt(2 * len(squares)))


def terms(checker: Checker) -> None:
    """S events and H events each reproduce the paper's histograms of their weighted points.

    With the median weight as the maximum, nearly all the cross section is in points that keep their own weights.
    """

    def analysed(sample: str, *arguments: str) -> dict[str, Any]:
        out = checker.file.with_name("analysed.json")
        checker.generate(f"--sample={sample}", "--precision=3e-3", *arguments)
        checker.run("analyse", str(checker.file), f"--out={out}", "--force")
        return dict(json.loads(out.read_text()))

    for sample in ["standard", "hard"]:
        files = analysed(sample), analysed(sample, "--maximum=quantile", "--quantile=0.5")
        (found, error), (expected, other) = ((f["total"]["sigma_fb"][0], f["total"]["error_fb"][0]) for f in files)
        checker.compare(f"{sample}: after the cuts, fb", found, expected, math.hypot(error, other))
        for first, second in zip(*(file["observables"] for file in files), strict=True):
            squares = [
                (a["sigma_fb"][0] - b["sigma_fb"][0]) ** 2 / (a["error_fb"][0] ** 2 + b["error_fb"][0] ** 2)
                for a, b in zip(first["bins"], second["bins"], strict=True)
                if a["sigma_fb"][0] + b["sigma_fb"][0] > 2 * LEAST_SHARE_IN_A_BIN * expected
            ]
            name = f"{sample}: chi^2 of {first['name']}"
            checker.compare(name, sum(squares), len(squares), math.sqrt(2 * len(squares)))


def main() -> None:
    checks = {check.__name__: check for check in [foreign, processes, histories, histograms, terms]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checks", nargs="*", metavar="CHECK", help=", ".join(checks))
    parser.add_argument("--binary", default="resomatch")
    parser.add_argument("--events", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--process", action="append", choices=PROCESSES, help="only this final state")
    parser.add_argument("--foreign", type=Path, metavar="FOLDER", help="event files and their expected.json")
    options = parser.parse_args()
    if unknown := set(options.checks) - set(checks):
        parser.error(f"unknown checks: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        checker = Checker(options, Path(folder))
        for name in options.checks or checks:
            print(f"== {name}", flush=True)
            checks[name](checker)
    sys.exit(checker.failures > 0)


if __name__ == "__main__":
    main()
