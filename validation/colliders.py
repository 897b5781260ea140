"""Long checks of real beams, of sums over decays, and of the weights for other parameters.

They need scipy and pylhe, and `matching` needs Pythia. Name the checks to run, or none for all.
`detector_sample.py` takes the FCC-ee card through Delphes and Rivet.
"""

from __future__ import annotations

import argparse
import importlib
import itertools
import json
import math
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import Harness, Measurement, main

interpolate: Any = importlib.import_module("scipy.interpolate")
special: Any = importlib.import_module("scipy.special")

HERE = Path(__file__).resolve().parent
ONE_CHANNEL = str(HERE / "cards/lo-a.toml")
LARGEST_PULL = 4.0
# In GeV. The cross section below the first is 1e-6 of that at 365 GeV.
FOLD_ENERGIES = [200, 215, 222, 235, 260, 290, 315, 330, 338, 342, 344, 345.5, 347, 349, 352, 357, 365, 385, 430, 500]
# FCC-ee's sample wzp6_ee_WbWb_ecm365 from Whizard, and the inputs of its card in HEP-FCC/FCC-config.
OFFICIAL_FB = 460.5
W_MASS, Z_MASS, Z_WIDTH, G_MU = 80.385, 91.1876, 2.443, 1.16639e-5


def settings(**changes: object) -> list[str]:
    return [f"--set={key.replace('__', '.')}={value}" for key, value in changes.items()]


def sigma(harness: Harness, order: str, precision: float, *flags: str) -> Measurement:
    result = harness.run("integrate", f"--order={order}", f"--precision={precision}", *flags)
    return Measurement(result["sigma_fb"], result["error_fb"])


def compare(harness: Harness, name: str, ours: Measurement, other: Measurement) -> None:
    pull = (ours.value - other.value) / math.hypot(ours.error, other.error)
    harness.judge(f"{name}: {ours} against {other}, pull {pull:+.1f}", passed=abs(pull) < LARGEST_PULL)


def combine(terms: list[tuple[float, Measurement]]) -> Measurement:
    return Measurement(sum(n * one.value for n, one in terms), math.hypot(*(n * one.error for n, one in terms)))


def references(harness: Harness) -> None:
    known = json.loads((HERE / "reference/cross-sections.json").read_text())
    positron = settings(process="e+ e- > e+ ve d u~ b b~", min_electron_angle=5)
    for name, flags in [("isr", ["--set=beams.isr=true"]), ("electron", positron)]:
        ours = sigma(harness, "lo", 5e-4, ONE_CHANNEL, *flags)
        compare(harness, f"{name}, against Sherpa", ours, Measurement(*known[name]["sherpa"]))


def mean_over_isr(sqrt_s: float, function: Callable[[float], float]) -> float:
    """The fold of a function of the collision energy with both structure functions, by quadrature in (1 - x)^eps."""
    eps = (2 * math.log(sqrt_s / 0.51099895e-3) - 1) / (137.036 * math.pi)
    soft = math.exp(eps * (0.75 - 0.5772156649015329)) / math.gamma(1 + eps)

    def density(xb: float) -> float:
        x, lx, lb = 1 - xb, math.log1p(-xb), math.log(xb)
        h1 = xb * (1 + x)
        h2 = (1 + 3 * x**2) * lx + xb * (4 * (1 + x) * lb + 5 + x)
        h3 = h1 * (6 * float(special.spence(xb)) + 12 * lb**2 - 3 * math.pi**2) + 1.5 * (1 + 8 * x + 3 * x**2) * lx
        h3 += 6 * (x + 5) * xb * lb + 12 * (1 + x**2) * lx * lb - (1 + 7 * x**2) * lx**2 / 2 + xb * (39 + 15 * x) / 4
        return float(soft - (h1 / 2 + eps * h2 / 8 + eps**2 * h3 / 48) / xb**eps)

    nodes, weights = special.roots_legendre(400)
    end = (1 - (FOLD_ENERGIES[0] / sqrt_s) ** 2) ** eps
    losses = [float((node + 1) / 2 * end) ** (1 / eps) for node in nodes]
    beam = [(1 - xb, float(weight) * end / 2 * density(xb)) for xb, weight in zip(losses, weights)]
    pairs = itertools.product(beam, beam)
    return float(sum(w1 * w2 * function(sqrt_s * math.sqrt(x1 * x2)) for (x1, w1), (x2, w2) in pairs))


def fold(harness: Harness) -> None:
    """NLO with ISR against results at fixed energies: a dense table at LO, times a K factor that is linear between nodes."""

    def table(order: str, precision: float, energies: list[float]) -> list[Measurement]:
        return [
            sigma(harness, order, precision * (1 if energy > 335 else 5), ONE_CHANNEL, f"--set=sqrt_s={energy}")
            for energy in energies
        ]

    dense = sorted({*FOLD_ENERGIES, *((a + b) / 2 for a, b in itertools.pairwise(FOLD_ENERGIES))})
    born = dict(zip(dense, table("lo", 1e-3, dense)))
    spline = interpolate.CubicSpline(dense, [math.log(one.value) for one in born.values()])
    steps = [math.exp(value) for value in spline([step / 100 for step in range(50_001)]).clip(max=9)]
    factors = [(1 / born[energy].value, nlo) for energy, nlo in zip(FOLD_ENERGIES, table("nlo", 4e-3, FOLD_ENERGIES))]

    def part(node: int) -> Callable[[float], float]:
        low, middle, high = ([FOLD_ENERGIES[0] - 1e-9, *FOLD_ENERGIES, FOLD_ENERGIES[-1] + 1])[node : node + 3]
        return lambda e: max(0, min((e - low) / (middle - low), (high - e) / (high - middle))) * steps[round(100 * e)]

    for energy in (352, 365, 500):
        terms = [(mean_over_isr(energy, part(node)) * n, nlo) for node, (n, nlo) in enumerate(factors)]
        ours = sigma(harness, "nlo", 3e-3, ONE_CHANNEL, *settings(sqrt_s=energy, beams__isr="true"))
        compare(harness, f"NLO with ISR at {energy} GeV, against the fold", ours, combine(terms))


def channels(harness: Harness) -> None:
    """All decays at NLO with the beams of FCC-ee against four named channels, in total and in the events' flavours."""
    pylhe: Any = importlib.import_module("pylhe")
    card = ["--preset=fcc-ee", "--set=cuts=none"]
    states = {(0, 0): "mu+ vm ta- vt~", (0, 1): "mu+ vm d u~", (1, 0): "u d~ mu- vm~", (1, 1): "u d~ s c~"}
    alone = {
        key: sigma(harness, "nlo", 4e-3, *card, f"--set=process=e- e+ > {state} b b~") for key, state in states.items()
    }
    total = combine([((3 - plus) * (3 - minus), one) for (plus, minus), one in alone.items()])
    compare(harness, "the sum at fixed order", sigma(harness, "nlo", 3e-3, *card), total)
    made = harness.run("generate", *card, f"--events={harness.options.events}", "--out=all.lhe", "--force")
    compare(harness, "the mean weight of the events", Measurement(made["sigma_fb"], made["error_fb"]), total)
    weights: dict[tuple[int, ...], list[float]] = defaultdict(list)
    for event in pylhe.LHEFile.fromfile(str(harness.folder / "all.lhe")).events:
        codes = {int(particle.id) for particle in event.particles if particle.status == 1}
        decay = tuple(next(c for c in (-11, -13, -15, 2, 4) if sign * c in codes) for sign in (1, -1))
        weights[decay].append(event.eventinfo.weight / made["sum_weights"])
    expected = {decay: alone[int(decay[0] > 0), int(decay[1] > 0)].value / total.value for decay in weights}
    chi2 = sum(((sum(own) - expected[decay]) / math.hypot(*own)) ** 2 for decay, own in weights.items())
    harness.judge(f"{len(weights)} flavours of the events: chi2 = {chi2:.1f}", passed=len(weights) == 25 and chi2 < 55)


def t_channel(harness: Harness) -> None:
    """What the diagrams of a final-state positron add to those of a muon at LO, beyond an angle to the beams."""
    for energy, angle in itertools.product((365, 500), (1, 5, 10)):
        flags = [ONE_CHANNEL, f"--set=sqrt_s={energy}"]
        muon = sigma(harness, "lo", 5e-4, *flags, f"--set=cuts.min_lepton_angle={angle}")
        positron = settings(process="e+ e- > e+ ve d u~ b b~", min_electron_angle=angle)
        change = sigma(harness, "lo", 5e-4, *flags, *positron).change_from(muon)
        harness.show(f"{energy} GeV, beyond {angle} degrees: {100 * change.value:+.2f} +- {100 * change.error:.2f}%")


def matching(harness: Harness) -> None:
    """Closure, Pythia's emissions, and the judge of the presets' scheme, with ISR, a spread and polarisation."""
    beams = settings(beams__isr="true", beams__spread=0.00221, beams__electron_polarisation=-0.8)
    beams += settings(beams__positron_polarisation=0.3, shower__preset="detector")
    for energy, command in itertools.product((365, 500), ("closure", "emissions", "judge")):
        more = [f"--events={harness.options.events}", "--set=matching.scheme=positive"] if command == "judge" else []
        checks = harness.run(command, *beams, f"--set=sqrt_s={energy}", *more)["checks"]
        others = [check for check in checks if check["status"] != "passed"]
        harness.judge(f"{command} at {energy} GeV: {len(checks) - len(others)} of {len(checks)} pass", passed=not others)
        for check in checks if command == "judge" else others:
            harness.show(f"{check['status']}: {check['name']}: {check['detail']}")


def official(harness: Harness) -> None:
    """From our card at LO to Whizard's calculation, whose W bosons are on shell and then always decay."""
    card = ["--preset=fcc-ee", *settings(cuts="none", histograms="none", widths__top=1.33)]
    harness.show(f"our card with a top width of 1.33 GeV: {sigma(harness, 'lo', 5e-4, *card)} fb")
    born_width = 9 * G_MU * W_MASS**3 / (6 * math.sqrt(2) * math.pi)

    def with_widths(w_width: float, z_width: float) -> Measurement:
        """With Whizard's masses as poles, and branching ratios of the W that sum to 1."""
        w, z = math.hypot(1, w_width / W_MASS), math.hypot(1, z_width / Z_MASS)
        poles = settings(masses__w=W_MASS * w, widths__w=w_width * w, masses__z=Z_MASS * z, widths__z=z_width * z)
        found = sigma(harness, "lo", 5e-4, *card, *poles, f"--set=couplings.g_mu={G_MU}")
        return combine([((w_width / born_width) ** 2, found)])

    harness.show(f"Whizard's inputs, and the W's width at LO: {with_widths(born_width, Z_WIDTH)} fb")
    # A narrow W beside a wide Z would make the mixing angle complex. So both are narrow, and the part from W W Z, which
    # goes like 1/width, is taken back to the true width.
    narrow = Z_WIDTH / 20
    wider, narrower = (with_widths(born_width / 1000, z_width) for z_width in (2 * narrow, narrow))
    found = combine([(2 - 0.1, wider), (0.1 - 1, narrower)])
    harness.show(f"the same with W bosons on shell: {found} fb")
    # Whizard's card asks for 1%, and its list has no error.
    change = found.change_from(Measurement(OFFICIAL_FB, 0))
    harness.judge(f"against the official {OFFICIAL_FB} fb: {100 * change.value:+.2f}%", passed=abs(change.value) < 0.01)


def reweighting(harness: Harness) -> None:
    """The weight for another top mass against a run at that mass, after the shower; and what the weights cost."""
    pylhe: Any = importlib.import_module("pylhe")
    card = ["--preset=fcc-ee", *settings(shower__preset="paper", mu_r=172.5)]
    card += [f"--set=histograms.m_top_{top}={{bins=16,min=168,max=176}}" for top in ("lep", "had")]

    def showered(name: str, *flags: str) -> dict[str, Any]:
        harness.run("generate", *card, *flags, f"--events={harness.options.events}", f"--out={name}.lhe", "--force")
        harness.run("shower", f"{name}.lhe", f"--out={name}.json", "--force")
        return dict(json.loads((harness.folder / f"{name}.json").read_text()))

    others = settings(weights__top_mass=[173, 173.5, 174.5], weights__top_width=[0.9, 2], weights__alpha_s_mz=0.112)
    weighted = showered("weighted", *others)
    width = weighted["weights"][3].split("=")[-1]
    direct = showered("direct", *settings(masses__top=173, widths__top=width))

    def content(cell: dict[str, list[float]], weight: int) -> Measurement:
        return Measurement(cell["sigma_fb"][weight], cell["error_fb"][weight])

    compare(harness, weighted["weights"][3], content(weighted["total"], 3), content(direct["total"], 0))
    for ours, other in zip(weighted["observables"], direct["observables"]):
        pairs = [(a, content(b, 0)) for a, b in zip(ours["bins"], other["bins"])]
        pairs = [(a, b) for a, b in pairs if b.value > 5 * b.error]
        chi2, before = (
            sum((content(a, w).value - b.value) ** 2 / (content(a, w).error ** 2 + b.error**2) for a, b in pairs)
            for w in (3, 0)
        )
        text = f"{ours['name']}: chi2 = {chi2:.0f} in {len(pairs)} bins, and {before:.0f} without the weight"
        harness.judge(text, passed=chi2 < len(pairs) + LARGEST_PULL * math.sqrt(2 * len(pairs)))
    events = [event.weights for event in pylhe.LHEFile.fromfile(str(harness.folder / "weighted.lhe")).events]
    effective = {n: sum(e[n] for e in events) ** 2 / sum(e[n] ** 2 for e in events) for n in weighted["weights"]}
    for name, count in effective.items():
        harness.show(f"{name}: {count / effective['central']:.0%} of the effective events")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    main(parser, [references, fold, channels, t_channel, matching, official, reweighting], events=100_000)
