"""Takes events of the detector preset through Delphes with its IDEA card: as HepMC3, and as LHE with our .cmnd file.

    micromamba create -p delphes-env -c conda-forge delphes=3.5
    pip install uproot
    python validation/delphes.py --delphes delphes-env

The second route showers with the Pythia that Delphes was built with.
"""

from __future__ import annotations

import argparse
import importlib
import math
import os
from pathlib import Path
from typing import Any

from harness import Harness, Measurement, main

uproot: Any = importlib.import_module("uproot")

# A track is displaced if it misses the beam line by more than this, in mm.
IMPACT_PARAMETER = 0.1
LARGEST_PULL = 4.0
FB_PER_PB = 1e3


def simulate(harness: Harness, program: str, *files: str) -> dict[str, Any]:
    """The weight, process number, scale and tracks' impact parameters of each event."""
    prefix: Path = harness.options.delphes.resolve()
    output = harness.folder / "out.root"
    output.unlink(missing_ok=True)
    os.environ["PYTHIA8DATA"] = str(prefix / "share/Pythia8/xmldoc")
    harness.call(prefix / "bin" / program, prefix / "cards/delphes_card_IDEA.tcl", *files)
    with uproot.open(output) as file:
        names = ["Event.Weight", "Event.ProcessID", "Event.Scale", "Track.D0"]
        return {name: file["Delphes"][f"{name.split('.')[0]}/{name}"].array(library="np") for name in names}


def displaced_share(events: dict[str, Any]) -> Measurement:
    """Its error is from the spread between events, whose tracks are not independent."""
    weights = [float(weight[0]) for weight in events["Event.Weight"]]
    rows = [(w * int((abs(d0) > IMPACT_PARAMETER).sum()), w * len(d0)) for w, d0 in zip(weights, events["Track.D0"])]
    tracks = sum(total for _, total in rows)
    share = sum(displaced for displaced, _ in rows) / tracks
    return Measurement(share, math.hypot(*(displaced - share * total for displaced, total in rows)) / tracks)


def both_routes(harness: Harness, *settings: str) -> None:
    events = harness.options.events
    flags = ["--set=shower.preset=detector", f"--events={events}", "--out=events.lhe", "--force"]
    generated = harness.run("generate", *settings, *flags)
    showered = harness.run("shower", "events.lhe", "--hepmc=events.hepmc", "--force")
    harness.run("shower", "events.lhe", "--cmnd=events.cmnd", "--force")
    routes = {
        "HepMC3": simulate(harness, "DelphesHepMC3", "out.root", "events.hepmc"),
        "LHE": simulate(harness, "DelphesPythia8", "events.cmnd", "out.root"),
    }
    for name, route in routes.items():
        found = len(route["Event.Weight"])
        harness.judge(f"{name}: Delphes has {found} of {events} events", passed=found == events)
        sigma = FB_PER_PB * sum(float(weight[0]) for weight in route["Event.Weight"]) / events
        is_same = math.isclose(sigma, generated["sigma_fb"], rel_tol=1e-5)
        harness.judge(f"{name}: their weights give {sigma:.6g} fb for {generated['sigma_fb']:.6g}", passed=is_same)
    processes = {int(process[0]) for process in routes["HepMC3"]["Event.ProcessID"]}
    has_scales = all(
        math.isclose(scale[0], showered["sqrt_s"], rel_tol=1e-6) for scale in routes["HepMC3"]["Event.Scale"]
    )
    harness.judge(f"HepMC3: processes {sorted(processes)}, with their scale", passed=processes == {2, 3} and has_scales)
    ours, theirs = map(displaced_share, routes.values())
    pull = (ours.value - theirs.value) / math.hypot(ours.error, theirs.error)
    text = f"displaced tracks: {ours} by HepMC3 and {theirs} by LHE, pull {pull:+.1f}"
    harness.judge(text, passed=abs(pull) < LARGEST_PULL and ours.value > 10 * ours.error)


def b_pair(harness: Harness) -> None:
    both_routes(harness, "--set=process=e+ e- > b b~", "--set=sqrt_s=91.2")


def top_pair(harness: Harness) -> None:
    both_routes(harness)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--delphes", type=Path, required=True, metavar="PREFIX", help="holds bin/ and cards/")
    main(parser, [b_pair, top_pair], events=2000)
