"""Writes Pythia's own hadronic Z decays as HepMC3, with all its defaults and nothing of ours.

    PYTHON validation/pythia_z.py EVENTS SEED FILE       # PYTHON is the one that `resomatch setup` names

Partons are left out: the first hadrons come straight from the beams.
"""

from __future__ import annotations

import importlib
import sys
from collections.abc import Iterator
from typing import Any

pythia8mc: Any = importlib.import_module("pythia8mc")

SETTINGS = [
    "Beams:idA = -11",
    "Beams:idB = 11",
    "Beams:eCM = 91.2",
    "PDF:lepton = off",
    "WeakSingleBoson:ffbar2gmZ = on",
    "23:onMode = off",
    "23:onIfAny = 1 2 3 4 5",
    "Random:setSeed = on",
    "Print:quiet = on",
]
FINAL, DECAYED, BEAM = 1, 2, 4


def particle_lines(event: Any) -> Iterator[str]:
    """Each particle comes from its nearest ancestor that is written, or else from the beams' vertex."""
    parents, written = [0] * event.size(), 0
    for line in range(1, event.size()):
        particle = event[line]
        parent = parents[line] = parents[particle.mother1()]
        status = BEAM if line <= 2 else FINAL if particle.isFinal() else DECAYED if particle.isHadron() else None
        if status is not None:
            written += 1
            parents[line] = written if status == DECAYED else -1
            p = particle.p()
            yield f"P {written} {parent} {particle.id()} {p.px()} {p.py()} {p.pz()} {p.e()} {particle.m()} {status}\n"


def main(events: str, seed: str, path: str) -> None:
    pythia = pythia8mc.Pythia(f"{sys.prefix}/share/Pythia8/xmldoc", False)
    if not (all(pythia.readString(line) for line in [*SETTINGS, f"Random:seed = {seed}"]) and pythia.init()):
        sys.exit("Pythia did not start")
    with open(path, "w") as file:
        file.write("HepMC::Version 3.02.06\nHepMC::Asciiv3-START_EVENT_LISTING\nW Default\n")
        for number in range(int(events)):
            if pythia.next():
                lines = list(particle_lines(pythia.event))
                vertices = len({line.split()[2] for line in lines[2:]})
                file.write(f"E {number} {vertices} {len(lines)}\nU GEV MM\nW 1\nA 0 GenCrossSection 1 0 -1 -1\n")
                file.writelines([*lines[:2], "V -1 0 [1,2]\n", *lines[2:]])
        file.write("HepMC::Asciiv3-END_EVENT_LISTING\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
