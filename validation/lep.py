"""Hadrons of the detector preset at the Z peak against LEP's data, in Rivet, beside Pythia's own Z decays.

    micromamba create -p rivet-env -c conda-forge rivet=4.1
    micromamba run -p rivet-env python validation/lep.py --figure lep.png

The data are ALEPH's event shapes (Eur. Phys. J. C 35, 457) and its spectrum of weakly decaying b hadrons
(Phys. Lett. B 512, 30), as Rivet has them from HEPData. `--events` is for each of the five flavours.
"""

from __future__ import annotations

import argparse
import importlib
import math
from pathlib import Path
from typing import Any

from harness import Harness, Measurement, main

yoda: Any = importlib.import_module("yoda")
rivet: Any = importlib.import_module("rivet")
pyplot: Any = importlib.import_module("matplotlib.pyplot")

SHAPES, FRAGMENTATION = "ALEPH_2004_I636645", "ALEPH_2001_I558327"
THRUST, Y_23, Y_34 = (f"/{SHAPES}/d{table}-x01-y01" for table in (54, 157, 165))
MULTIPLICITY = f"/{SHAPES}/d01-x01-y01"
B_SPECTRUM, B_MEAN = (f"/{FRAGMENTATION}/d0{table}-x01-y01" for table in (1, 7))
# The histogram, its range or else its first bin, and by how much we may differ from Pythia's own events.
NUMBERS: dict[str, tuple[str, tuple[float, float] | None, float]] = {
    "charged particles": (MULTIPLICITY, None, 0.03),
    "events with thrust below 0.9": (THRUST, (0.0, 0.9), 0.10),
    "three jets or more at -ln y = 4.4": (Y_23, (0.0, 4.4), 0.10),
    "four jets or more at -ln y = 5.6": (Y_34, (0.0, 5.6), 0.10),
    "mean energy share of b hadrons": (B_MEAN, None, 0.03),
}
# Of the mean energy share of b hadrons from ALEPH's. MC@NLO, whose b is massless, is not held to it.
B_TOLERANCE = 0.02
PLOTS = [
    (THRUST, "thrust $T$", "log"),
    (Y_23, r"$-\ln y_{23}$, Durham", "log"),
    (Y_34, r"$-\ln y_{34}$, Durham", "log"),
    (B_SPECTRUM, "$x_B$ of weakly decaying b hadrons", "linear"),
]
COLOURS = {"resomatch": "tab:blue", "Pythia's own": "tab:orange"}

Histograms = dict[str, Any]


def content(estimate: Any) -> Measurement:
    return Measurement(estimate.val(), max(map(abs, estimate.totalErr())))


def number(histogram: Any, limits: tuple[float, float] | None) -> Measurement:
    if limits is None:
        return content(histogram.bin(1))
    inside = [(content(cell), cell.xWidth()) for cell in histogram.bins() if limits[0] < cell.xMid() < limits[1]]
    return Measurement(sum(y.value * dx for y, dx in inside), math.hypot(*(y.error * dx for y, dx in inside)))


def analyse(harness: Harness, files: list[str]) -> Histograms:
    harness.call("rivet", "--skip-weights", f"--analysis={SHAPES},{FRAGMENTATION}", "--histo-file=out.yoda", *files)
    for file in files:
        (harness.folder / file).unlink()
    return dict(yoda.read(str(harness.folder / "out.yoda")))


def ours(harness: Harness) -> Histograms:
    """The weights average to each flavour's cross section, so equal numbers of events give the right mixture."""
    for quark in "duscb":
        settings = [f"--set=process=e+ e- > {quark} {quark}~", "--set=sqrt_s=91.2", "--set=shower.preset=detector"]
        settings.append(f"--set=matching.scheme={harness.options.scheme}")
        harness.run("generate", *settings, f"--events={harness.options.events}", f"--out={quark}.lhe")
        harness.run("shower", f"{quark}.lhe", f"--hepmc={quark}.hepmc", "--set=histograms=none")
    return analyse(harness, [f"{quark}.hepmc" for quark in "duscb"])


def pythias(harness: Harness) -> Histograms:
    script, events = Path(__file__).resolve().with_name("pythia_z.py"), 5 * harness.options.events
    harness.call(harness.run("setup")["python"], "-I", script, str(events), str(harness.seed), "z.hepmc")
    return analyse(harness, ["z.hepmc"])


def draw(data: Histograms, samples: dict[str, Histograms], path: Path) -> None:
    figure, axes = pyplot.subplots(4, 2, figsize=(9, 9), height_ratios=[3, 1.3, 3, 1.3], layout="constrained")
    for index, (name, label, scale) in enumerate(PLOTS):
        frame, ratio = axes[2 * (index // 2) :, index % 2][:2]
        edges, measured = data[name].xEdges(), [content(cell) for cell in data[name].bins()]
        centres = [cell.xMid() for cell in data[name].bins()]
        frame.errorbar(centres, [y.value for y in measured], [y.error for y in measured], fmt="k.", label="ALEPH")
        band = [[1 + side * y.error / y.value for y in measured] for side in (-1, 1)]
        ratio.stairs(band[1], edges, baseline=band[0], fill=True, color="0.85")
        for sample, histograms in samples.items():
            values = [cell.val() for cell in histograms[name].bins()]
            frame.stairs(values, edges, baseline=None, color=COLOURS[sample], label=sample)
            ratio.stairs([a / b.value for a, b in zip(values, measured)], edges, baseline=None, color=COLOURS[sample])
        frame.set(yscale=scale, ylabel=r"$1/\sigma\ d\sigma/dx$", xlim=(edges[0], edges[-1]), xticklabels=[])
        ratio.set(xlabel=label, ylabel="ratio to data", xlim=(edges[0], edges[-1]), ylim=(0.4, 1.6))
    axes[0, 0].legend(frameon=False)
    figure.suptitle(r"$e^+e^- \to$ hadrons at 91.2 GeV, with the detector preset")
    figure.savefig(path, dpi=130)


def z_peak(harness: Harness) -> None:
    files = (rivet.findAnalysisRefFile(f"{analysis}.yoda.gz") for analysis in (SHAPES, FRAGMENTATION))
    data = {name.removeprefix("/REF"): item for file in files for name, item in yoda.read(file).items()}
    samples = dict(zip(COLOURS, (ours(harness), pythias(harness))))
    for name, (path, limits, tolerance) in NUMBERS.items():
        found, own, measured = (number(histograms[path], limits) for histograms in (*samples.values(), data))
        change = found.change_from(own)
        text = (
            f"{name}: {found}; Pythia's own {own} ({change.percent()}); "
            f"ALEPH {measured} ({found.change_from(measured).percent()})"
        )
        harness.judge(text, passed=abs(change.value) < tolerance)
        if path == B_MEAN and harness.options.scheme == "positive":
            from_data = found.change_from(measured)
            harness.judge(f"{name}, against the data: {from_data.percent()}", passed=abs(from_data.value) < B_TOLERANCE)
    if harness.options.figure:
        draw(data, samples, harness.options.figure)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", type=Path, metavar="FILE.png")
    parser.add_argument("--scheme", choices=["positive", "mc@nlo"], default="positive")
    main(parser, [z_peak], events=10_000)
