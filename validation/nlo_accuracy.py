"""NLO accuracy itself: as alpha_s is lowered, the showered result minus fixed order must fall like alpha_s^2.

The difference, over fixed order's own term of order alpha_s, is fitted with a + b alpha_s. A correct matching has a = 0.
The paper's printed counterterms are not Pythia's, so `paper` passes only if it has an a that is not 0. Needs Pythia.
"""

from __future__ import annotations

import argparse
import functools
import json
import math
from typing import Any

from harness import Harness, Measurement, main

COUPLINGS, LARGE_COUPLING = [0.01, 0.02, 0.04], 0.14
LARGEST_PULL = 3.5
# In GeV. Gluons fill these ranges, and the Born has little in them.
RANGES = {"kt_extra_jet": (5, 100), "m_top_lep": (143, 168), "m_top_had": (143, 168), "m_jj": (50, 72)}
CARD = ["--set=cuts=none", "--set=histograms.preset=none", "--set=mu_r=91.1876"]
CARD += [f"--set=histograms.{name}={{bins=1,min={low},max={high}}}" for name, (low, high) in RANGES.items()]


def contents(harness: Harness, *arguments: str) -> dict[str, Measurement]:
    harness.run(*arguments, "--out=histograms.json", "--force")
    result: dict[str, Any] = json.loads((harness.folder / "histograms.json").read_text())
    cells = {observable["name"]: observable["bins"][0] for observable in result["observables"]}
    return {name: Measurement(cell["sigma_fb"][0], cell["error_fb"][0]) for name, cell in cells.items()}


@functools.cache
def fixed_order(harness: Harness) -> dict[str, tuple[Measurement, Measurement]]:
    """The terms of order 1 and alpha_s. Fixed order is linear in alpha_s, so a large one measures the second best."""
    scale = 1 / math.sqrt(harness.options.events)
    lo = contents(harness, "integrate", *CARD, "--order=lo", f"--precision={0.25 * scale}")
    coupling = f"--set=couplings.alpha_s_mz={LARGE_COUPLING}"
    nlo = contents(harness, "integrate", *CARD, "--order=nlo", f"--precision={scale}", coupling)

    def slope(name: str) -> Measurement:
        error = math.hypot(nlo[name].error, lo[name].error)
        return Measurement((nlo[name].value - lo[name].value) / LARGE_COUPLING, error / LARGE_COUPLING)

    return {name: (lo[name], slope(name)) for name in RANGES}


def intercept(points: list[tuple[float, Measurement]]) -> Measurement:
    """Of a straight line, by least squares."""
    s, sx, sxx = (sum(x**n / y.error**2 for x, y in points) for n in range(3))
    sy, sxy = (sum(x**n * y.value / y.error**2 for x, y in points) for n in range(2))
    return Measurement((sxx * sy - sx * sxy) / (s * sxx - sx**2), math.sqrt(sxx / (s * sxx - sx**2)))


def remainders(harness: Harness, matching: str) -> dict[str, tuple[str, float]]:
    """For each observable, a line that tells of it, and the pull of its remainder of order alpha_s."""
    points: dict[str, list[tuple[float, Measurement]]] = {name: [] for name in RANGES}
    for alpha_s in COUPLINGS:
        flags = [f"--set=matching.{matching}", f"--set=couplings.alpha_s_mz={alpha_s}"]
        harness.run("generate", *CARD, *flags, f"--events={harness.options.events}", "--out=events.lhe", "--force")
        for name, showered in contents(harness, "shower", "events.lhe").items():
            born, slope = fixed_order(harness)[name]
            correction, error = alpha_s * slope.value, math.hypot(showered.error, born.error)
            points[name].append((alpha_s, Measurement((showered.value - born.value) / correction - 1, error / correction)))
    found = {}
    for name, own in points.items():
        fitted, (_, slope) = intercept(own), fixed_order(harness)[name]
        at_zero = Measurement(fitted.value, math.hypot(fitted.error, (1 + fitted.value) * slope.error / slope.value))
        measured = ", ".join(f"{y.percent()} at {x}" for x, y in own)
        found[name] = (f"{name}: {measured}; {at_zero.percent()} at 0", abs(at_zero.value) / at_zero.error)
    return found


def must_vanish(harness: Harness, matching: str) -> None:
    for text, pull in remainders(harness, matching).values():
        harness.judge(text, passed=pull < LARGEST_PULL)


def mc_at_nlo(harness: Harness) -> None:
    must_vanish(harness, "scheme=mc@nlo")


def positive(harness: Harness) -> None:
    must_vanish(harness, "scheme=positive")


def paper(harness: Harness) -> None:
    found = remainders(harness, "model=paper").values()
    for text, _ in found:
        harness.show(text)
    largest = max(pull for _, pull in found)
    harness.judge(f"the paper's model is rejected by {largest:.1f} sigma", passed=largest > LARGEST_PULL)


if __name__ == "__main__":
    main(argparse.ArgumentParser(description=__doc__), [mc_at_nlo, positive, paper], events=100_000)
