"""Reads what `resomatch shower` wrote with other people's programs: pyhepmc and babyyoda.

    pip install pyhepmc babyyoda
    resomatch shower events.lhe.gz --events 5000 --hepmc a.hepmc.gz --yoda a.yoda --out a.json
    python validation/showered_files.py a.hepmc.gz a.yoda a.json
"""

from __future__ import annotations

import argparse
import importlib
import json
import math
from pathlib import Path
from typing import Any

pyhepmc: Any = importlib.import_module("pyhepmc")
babyyoda: Any = importlib.import_module("babyyoda")

# In GeV. The event file has 13 digits, and Pythia's hadronisation keeps about ten.
TOLERANCE = 1e-5
FB_PER_PB = 1e3


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {fault}")


def total(particles: list[Any]) -> list[float]:
    return [sum(particle.momentum[axis] for particle in particles) for axis in range(4)]


def mass(particles: list[Any]) -> float:
    x, y, z, e = total(particles)
    return math.sqrt(e * e - x * x - y * y - z * z)


def final_descendants(particle: Any) -> list[Any]:
    found, waiting = {}, [particle]
    while waiting:
        for child in waiting.pop().children:
            if child.id not in found:
                found[child.id] = child
                waiting.append(child)
    return [child for child in found.values() if child.status == 1]


def check_hepmc(path: Path, result: dict[str, Any]) -> None:
    events, weights, tops, worst = 0, 0.0, 0, 0.0
    with pyhepmc.open(path) as file:
        for event in file:
            place = f"event {event.event_number}"
            events += 1
            weights += event.weight("Default")
            require(len(event.weights) == len(result["weights"]), f"{place} lacks a weight")
            beams = [particle for particle in event.particles if particle.status == 4]
            final = [particle for particle in event.particles if particle.status == 1]
            require(math.dist(total(beams), total(final)) < TOLERANCE, f"{place} does not conserve momentum")
            require(len(final_descendants(beams[0])) == len(final), f"{place} is not one connected graph")
            # Strings join the decay products of a top to the rest, so its mass is defined only before hadronisation.
            for code in (6, -6) if result["shower"]["level"] == "partons" else ():
                if copies := [particle for particle in event.particles if particle.pid == code]:
                    tops += 1
                    worst = max(worst, abs(mass(final_descendants(copies[-1])) - copies[0].generated_mass))
            cross_section, attempted = event.cross_section.xsec(), event.cross_section.attempted_events
    require(events + result["lost_events"] == attempted == result["events"], "events are missing")
    for sigma in (cross_section, weights / attempted):
        require(math.isclose(sigma * FB_PER_PB, result["inclusive_sigma_fb"]), "the cross section differs")
    require(worst < TOLERANCE, f"a top has changed its mass by {worst} GeV")
    masses = f"{tops} top masses kept to {worst:.0e} GeV" if tops else "top masses not checked: no tops among partons"
    print(f"pyhepmc: {events} events, {cross_section * FB_PER_PB:.4f} fb; {masses}")


def check_yoda(path: Path, record: dict[str, Any]) -> None:
    objects, bins = babyyoda.read(str(path)), 0
    for index, weight in enumerate(record["weights"]):
        suffix = f"[{weight}]" if index else ""
        require(objects[f"/RESOMATCH/sigma{suffix}"].d_value == record["total"]["sigma_fb"][index], "the total differs")
        for histogram in record["observables"]:
            name, edges = f"/RESOMATCH/{histogram['name']}{suffix}", histogram["edges"]
            require(list(objects[name].xEdges()) == edges, f"{name} has other edges")
            for read, ours, low, high in zip(objects[name].d_bins[1:-1], histogram["bins"], edges, edges[1:]):
                bins += 1
                require(math.isclose(read.d_value * (high - low), ours["sigma_fb"][index]), f"{name}: a value differs")
                error = read.d_errors_up[0] * (high - low)
                require(math.isclose(error, ours["error_fb"][index]), f"{name}: an error differs")
    require(bins > 0, "there are no bins")
    print(f"babyyoda: {len(objects)} objects, {bins} bins equal to those of the JSON file")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("hepmc", "yoda", "json"):
        parser.add_argument(name, type=Path)
    arguments = parser.parse_args()
    record = json.loads(arguments.json.read_text())
    check_hepmc(arguments.hepmc, record["result"])
    check_yoda(arguments.yoda, record)


main()
