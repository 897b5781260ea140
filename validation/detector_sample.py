"""Makes a sample with `resomatch run --preset fcc-ee`, and reads it whole with Delphes and with Rivet.

    micromamba create -p delphes-env -c conda-forge delphes=3.5
    micromamba create -p rivet-env -c conda-forge rivet=4.1
    pip install uproot
    python validation/detector_sample.py --delphes delphes-env --rivet rivet-env

1e5 events take 10 GB of disk at most. The detector is a fast one; `delphes.py` has the IDEA card, for fewer events.
"""

from __future__ import annotations

import argparse
import importlib
import math
import os
import re
import subprocess
from pathlib import Path
from typing import Any

from harness import Harness, main

uproot: Any = importlib.import_module("uproot")

FB_PER_PB = 1e3
SHOWERED = "run/hadrons/00000.hepmc.gz"


def delphes(harness: Harness, events: int, sigma: float) -> None:
    prefix: Path = harness.options.delphes.resolve()
    reader: list[str | Path] = [prefix / "bin/DelphesHepMC3", prefix / "cards/delphes_card_CircularEE.tcl", "out.root", "-"]
    with subprocess.Popen(["gzip", "-dc", SHOWERED], cwd=harness.folder, stdout=subprocess.PIPE) as unpacked:
        subprocess.run(reader, cwd=harness.folder, stdin=unpacked.stdout, capture_output=True, check=True)
    with uproot.open(harness.folder / "out.root") as file:
        weights = [float(weight[0]) for weight in file["Delphes"]["Event/Event.Weight"].array(library="np")]
    found = FB_PER_PB * sum(weights) / events
    text = f"Delphes has {len(weights)} of {events} events, with {found:.6g} fb for {sigma:.6g}"
    harness.judge(text, passed=len(weights) == events and math.isclose(found, sigma, rel_tol=1e-5))


def rivet(harness: Harness, events: int, weights: list[str]) -> None:
    os.environ["PATH"] = f"{harness.options.rivet.resolve() / 'bin'}:{os.environ['PATH']}"
    harness.call("rivet", "--analysis=MC_XS", "--histo-file=out.yoda", SHOWERED)
    text = (harness.folder / "out.yoda").read_text()
    counts = dict(re.findall(r"Path: /RAW/_EVTCOUNT(?:\[(.*)\])?\n(?:.*\n)*?# sumW.*\n\S+\s+\S+\s+(\S+)", text))
    is_whole = set(counts) == {"", *weights[1:]} and all(float(count) == events for count in counts.values())
    harness.judge(f"Rivet has these events for each weight: {counts}", passed=is_whole)


def fcc_ee(harness: Harness) -> None:
    events = harness.options.events
    flags = ["--preset=fcc-ee", "--set=weights.top_mass=[172, 173]", "--level=hadrons", "--hepmc", "--no-fixed-order"]
    summary = harness.run("run", *flags, f"--events={events}", f"--part-events={events}", "--out=run")
    showered = summary["showered"][0]
    harness.show(f"{summary['inclusive_sigma_fb']:.1f} fb, {summary['near_threshold']:.1%} of it near the threshold")
    harness.judge(f"Pythia lost {showered['lost_events']} events", passed=showered["lost_events"] == 0)
    rivet(harness, events, [weight["name"] for weight in showered["weights"]])
    delphes(harness, events, summary["inclusive_sigma_fb"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for program in ("delphes", "rivet"):
        parser.add_argument(f"--{program}", type=Path, required=True, metavar="PREFIX", help="holds its bin/")
    main(parser, [fcc_ee], events=100_000)
