"""Runs Pythia for resomatch, which starts this program and talks to it on standard input and output.

The first line in is JSON, and so is the line that answers it. Batches of events follow, in the machine's byte order.
All that Pythia prints goes to standard error. `process.rs` and `batch.rs` are the other side.
"""

from __future__ import annotations

import importlib
import json
import os
import re
import signal
import struct
import sys
import types
from array import array
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any

# The wheel from PyPI has the first name, and a Pythia that was built from source has the second.
pythia8mc: Any = importlib.import_module(next(filter(find_spec, ("pythia8mc", "pythia8")), "pythia8mc"))
numpy: Any = importlib.import_module("numpy")

GLUON = 21
SWITCH_WORDS = ("on", "true", "yes", "ok", "1", "off", "false", "no", "0")
# The numbers in the table of Pythia's generator, which are the last thing in its saved state.
TABLE = struct.Struct("=97d")
# Events, particles, and the PDG codes of the radiator and recoiler whose first emission is kept.
BATCH = struct.Struct("=2I2i")
# Particles and starting scale.
EVENT = struct.Struct("=Id")
# PDG code, status, mothers, colours, px, py, pz, energy, mass, lifetime, helicity, and its own scale or -1.
PARTICLE = struct.Struct("=6i8d")
COLUMNS = ("id", "status", "mother1", "mother2", "col", "acol", "e", "px", "py", "pz", "m")
POSITION = ("vProd.e", "vProd.px", "vProd.py", "vProd.pz")


class Events(pythia8mc.LHAup):  # type: ignore[misc]
    """Hands Pythia the hard events of a batch. Each has its number as its QED coupling, which Pythia passes on."""

    def __init__(self, beams: list[tuple[int, float]]) -> None:
        super().__init__()
        self.beams = beams
        self.load(b"", b"")

    def load(self, events: bytes, particles: bytes) -> None:
        self.events: list[tuple[int, float]] = list(EVENT.iter_unpack(events))
        self.particles = PARTICLE.iter_unpack(particles)
        self.taken = 0

    def setInit(self) -> bool:
        self.setBeamA(*self.beams[0])
        self.setBeamB(*self.beams[1])
        self.setStrategy(-4)
        self.addProcess(1, 1.0, 0.0, 1.0)
        return True

    def setEvent(self, _process: int = 0) -> bool:
        if self.taken == len(self.events):
            return False
        size, scale = self.events[self.taken]
        self.taken += 1
        self.setProcess(1, 1.0, scale, float(self.taken), 0.1)
        add, particles = self.addParticle, self.particles
        for _ in range(size):
            add(*next(particles))
        return True


class Recorder(pythia8mc.UserHooks):  # type: ignore[misc]
    """Notes each gluon and vetoes every emission, so that all of them are first emissions. One may be kept instead."""

    def __init__(self, events: Events) -> None:
        super().__init__()
        self.events = events
        self.reset((0, 0))

    def reset(self, keep: tuple[int, int]) -> None:
        self.keep = keep
        self.kept_in = 0
        self.emissions = array("d")

    def canVetoFSREmission(self) -> bool:
        return True

    def doVetoFSREmission(self, old_size: int, event: Any, _system: int, _in_resonance: bool = False) -> bool:
        number = self.events.taken
        radiator, gluon, recoiler = event[old_size], event[old_size + 1], event[old_size + 2]
        if number == self.kept_in or gluon.id() != GLUON:
            return True
        end = (radiator.id(), recoiler.id())
        if end == self.keep:
            self.kept_in = number
        elif self.keep != (0, 0):
            return True
        self.emissions.extend((number, *end, gluon.scale()))
        for particle in (radiator, gluon, recoiler):
            self.emissions.extend((particle.e(), particle.px(), particle.py(), particle.pz()))
        return number != self.kept_in


def data_folder() -> str:
    """Where Pythia's tables are: beside its module if they can be found there, since the variable may be stale."""
    beside = [folder / "share" / "Pythia8" / "xmldoc" for folder in Path(pythia8mc.__file__).resolve().parents]
    for data in (*beside, Path(os.environ.get("PYTHIA8DATA", beside[0]))):
        if (data / "Index.xml").is_file():
            return str(data)
    sys.exit(f"Pythia's folder share/Pythia8/xmldoc is in no folder above {pythia8mc.__file__}; set PYTHIA8DATA")


def saved_state(pythia: Any) -> bytes:
    reader, writer = os.pipe()
    pythia.rndm.dumpState(f"/dev/fd/{writer}")
    os.close(writer)
    with open(reader, "rb") as pipe:
        return pipe.read()


def restore_state(pythia: Any, state: bytes) -> None:
    reader, writer = os.pipe()
    with open(writer, "wb") as pipe:
        pipe.write(state)
    pythia.rndm.readState(f"/dev/fd/{reader}")
    os.close(reader)
    if saved_state(pythia) != state:
        sys.exit("Pythia did not take the state of its random numbers")


def name_buffers(form: Any, name: str, buffers: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """The buffers of an Awkward layout, by the name of the field that each holds."""
    key = form["form_key"] + next((f"-{kind}" for kind in ("offsets", "index") if kind in form), "-data")
    named = {name: buffers[key]} if key in buffers else {}
    inner = form.get("contents", {"": form["content"]} if "content" in form else {})
    for field, content in inner.items():
        named.update(name_buffers(content, prefix + field, buffers, "vProd." if field == "vProd" else prefix))
    return named


def positions(columns: dict[str, Any]) -> list[Any]:
    """The time and place where each particle was produced. Pythia lists them only for the particles that have them."""
    starts = numpy.frombuffer(columns["prt"], numpy.int64)
    index = numpy.frombuffer(columns["vProd"], numpy.int32)
    if len(index) != starts[-1]:
        # Pythia 8.315 begins each event with an entry that belongs to no particle.
        index = numpy.delete(index, starts[:-1] + numpy.arange(len(starts) - 1))
    coordinates = [numpy.zeros(starts[-1]) for _ in POSITION]
    for coordinate, name in zip(coordinates, POSITION):
        coordinate[index >= 0] = numpy.frombuffer(columns[name], numpy.float64)
    return coordinates


def serve(pythia: Any, recorder: Recorder, with_positions: bool, source: IO[bytes], sink: IO[bytes]) -> None:
    # `nextBatch` copies whole event records in C++, and hands the columns to `awkward.from_buffers`. We take them.
    awkward = types.ModuleType("awkward")
    vars(awkward)["from_buffers"] = lambda form, _length, buffers: name_buffers(json.loads(form), "", buffers)
    sys.modules["awkward"] = awkward
    counters = saved_state(pythia)[: -TABLE.size]

    while head := source.read(BATCH.size):
        count, particles, radiator, recoiler = BATCH.unpack(head)
        restore_state(pythia, counters + source.read(TABLE.size))
        recorder.events.load(source.read(count * EVENT.size), source.read(particles * PARTICLE.size))
        recorder.reset((radiator, recoiler))
        columns = pythia.nextBatch(count, "none")
        places = positions(columns) if with_positions and "vProd" in columns else [b""] * len(POSITION)
        if "prt" not in columns:
            # Pythia names no field if it has lost every event.
            columns = {"alphaEM": b"", "prt": bytes(8), **dict.fromkeys(COLUMNS, b"")}
        for block in (*(columns[name] for name in ("alphaEM", "prt", *COLUMNS)), *places, recorder.emissions):
            sink.write(struct.pack("=Q", memoryview(block).nbytes))
            sink.write(block)
        sink.flush()


def fault(pythia: Any, line: str) -> str | None:
    """Reads one setting. Pythia checks its name and its range, but makes something of a value of any type."""
    name, value = (part.strip() for part in line.split("=", 1))
    is_switch = value.lower() in SWITCH_WORDS
    if pythia.settings.isFlag(name) and not is_switch:
        return f"`{line}`: it must be on or off"
    if pythia.settings.isMode(name) and not re.fullmatch(r"-?(0|[1-9]\d{0,8})", value):
        return f"`{line}`: it must be a whole number"
    if pythia.settings.isParm(name) and is_switch and not value.isdigit():
        return f"`{line}`: it must be a number"
    if not pythia.readString(line):
        return f"`{line}`{allowed_range(name)}"
    code, *inner = name.split(":")
    if code.isdigit() and re.match("(on|off)(pos|neg)?if", inner[-1].lower()):
        unknown = [word for word in value.split() if not pythia.particleData.isParticle(abs(int(word)))]
        if unknown:
            return f"`{line}`: no particle has the code {unknown[0]}"
    return None


def allowed_range(name: str) -> str:
    """The end of a message, with the limits that Pythia's tables give a setting."""
    for path in Path(data_folder()).glob("*.xml"):
        if tag := re.search(rf'<\w+\s+name="{re.escape(name)}"[^>]*>', path.read_text("latin-1"), re.IGNORECASE):
            limits = re.findall(r'\b(min|max)\s*=\s*"([^"]*)"', tag[0])
            words = [f"at {'least' if end == 'min' else 'most'} {limit}" for end, limit in limits]
            return f": it must be {' and '.join(words)}" if words else ""
    return ""


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    source, sink = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    request = json.loads(source.readline())

    # This variable overrides the folder that Pythia is given, and may be left over from another version.
    os.environ["PYTHIA8DATA"] = data_folder()
    pythia = pythia8mc.Pythia(data_folder(), False)
    events = Events(request["beams"])
    recorder = Recorder(events)
    refused = next(filter(None, (fault(pythia, line) for line in request["settings"])), None)
    pythia.readString("Beams:frameType = 5")
    pythia.setLHAupPtr(events)
    if request["record_with_alpha_s"] is not None:
        pythia.readString("TimeShower:alphaSorder = 0")
        pythia.settings.forceParm("TimeShower:alphaSvalue", request["record_with_alpha_s"])
        pythia.setUserHooksPtr(recorder)
    if refused is None and not pythia.init():
        sys.exit("Pythia could not be initialised")

    answer = {
        "version": f"{pythia.parm('Pythia:versionNumber'):.3f}",
        "refused": refused,
        "cutoff_raised": pythia.infoPython().tooLowPTmin(),
    }
    sink.write(f"\n{json.dumps(answer)}\n".encode())
    sink.flush()
    if refused is None:
        serve(pythia, recorder, request["with_positions"], source, sink)
        pythia.stat()


main()
