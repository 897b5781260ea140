"""The paper's showered cross section without our driver, jets or cuts: Pythia reads the file and clusters it itself.

    resomatch generate --events 50000 --out a.lhe
    resomatch shower a.lhe --cmnd a.cmnd
    PYTHON validation/own_pythia.py a.cmnd       # PYTHON is the one that `resomatch setup` names

Each event is analysed as partons and then hadronised, so the difference of the two levels has a small error.
"""

from __future__ import annotations

import argparse
import importlib
import math
from typing import Any

pythia8mc: Any = importlib.import_module("pythia8mc")

# The paper's section 3.2.3, in GeV.
MIN_PT, MAX_RAPIDITY, RADIUS, MIN_MASS = 20.0, 2.44, 0.4, 130.0
MUON, NEUTRINO = -13, 14
STEPS = ["leptons", "two b jets", "two light jets", "mass of the W pair"]
FB_PER_PB = 1e3


def has_b(particle: Any) -> bool:
    """Whether it holds an odd number of b quarks."""
    code = particle.idAbs()
    return bool(code == 5 if code < 100 else str(code)[-4:-1].count("5") % 2)


def steps_passed(event: Any, finder: Any) -> int:
    leptons = {p.id(): p for p in (event[i] for i in range(event.size())) if p.isFinal() and p.isLepton()}
    muon, neutrino = leptons[MUON].p(), leptons[NEUTRINO].p()
    if min(muon.pT(), neutrino.pT()) < MIN_PT or abs(muon.rap()) > MAX_RAPIDITY:
        return 0
    visible = pythia8mc.Event(event)
    visible[leptons[MUON].index()].statusNeg()
    finder.analyze(visible)
    bottoms, light = 0, []
    for index in range(finder.sizeJet()):
        jet = finder.p(index)
        if abs(jet.rap()) < MAX_RAPIDITY and pythia8mc.RRapPhi(jet, muon) > RADIUS:
            if sum(has_b(event[i]) for i in finder.constituents(index)) % 2:
                bottoms += 1
            else:
                light.append(jet)
    if bottoms < 2:
        return 1
    if len(light) < 2:
        return 2
    return 4 if (light[0] + light[1] + muon + neutrino).mCalc() > MIN_MASS else 3


def mean(values: list[float]) -> str:
    average = sum(values) / len(values)
    error = math.sqrt(sum((value - average) ** 2 for value in values) / len(values) / (len(values) - 1))
    return f"{average:7.3f} +- {error:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commands", metavar="CMND", help="for partons")
    pythia = pythia8mc.Pythia("", False)
    if not (pythia.readString("Print:quiet = on") and pythia.readFile(parser.parse_args().commands) and pythia.init()):
        raise SystemExit("Pythia did not start")
    # The k_T algorithm on visible particles with their true masses.
    finder = pythia8mc.SlowJet(1, RADIUS, MIN_PT, 5.0, 2, 2)
    events = []
    while True:
        if pythia.next():
            weight, partons = FB_PER_PB * pythia.infoPython().weight(), steps_passed(pythia.event, finder)
            events.append((weight, partons, steps_passed(pythia.event, finder) if pythia.forceHadronLevel() else 0))
        elif pythia.infoPython().atEndOfFile():
            break
    print(f"{len(events)} events; in fb: partons, hadrons, and their difference")
    for step, name in enumerate(STEPS):
        columns = [[w * (p > step), w * (h > step), w * ((h > step) - (p > step))] for w, p, h in events]
        print(f"after {name:18}", *(mean(list(column)) for column in zip(*columns, strict=True)), sep="   ")


if __name__ == "__main__":
    main()
