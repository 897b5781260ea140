"""Events as Awkward arrays, from the generator or from a Les Houches file."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import Any, Literal

import awkward as ak
import numpy as np

from . import _native
from ._arguments import Path, as_seed, refuse, whole_number
from ._card import Card, native_of
from ._errors import warn
from ._job import Job

_BATCH = 10_000


def _record(columns: dict[str, Any], length: int, name: str | None = None) -> Any:
    contents = [ak.contents.NumpyArray(one) if isinstance(one, np.ndarray) else one for one in columns.values()]
    return ak.contents.RecordArray(contents, list(columns), length, parameters=name and {"__record__": name})


def _array(columns: dict[str, Any]) -> ak.Array:
    offsets = np.concatenate([[0], np.cumsum(columns["counts"], dtype=np.int64)])
    events, particles = len(offsets) - 1, int(offsets[-1])
    particle = {
        "pdg": columns["pdg"],
        "status": columns["status"],
        **dict(zip(["mother1", "mother2", "colour", "anticolour"], columns["mothers"] + columns["colours"])),
        "momentum": _record(dict(zip(["E", "px", "py", "pz"], columns["momentum"])), particles, "Momentum4D"),
        "mass": columns["mass"],
        "spin": columns["spin"],
    }
    event = {
        "process": columns["process"],
        "weight": columns["weight"],
        "weights": _record(columns["weights"], events),
        "scale": columns["scale"],
        "particles": ak.contents.ListOffsetArray(ak.index.Index64(offsets), _record(particle, particles)),
    }
    return ak.Array(_record(event, events))


def _stream(start: Callable[[], _native.Batches], total: int, progress: bool | None) -> Iterator[ak.Array]:
    """All batches, of which the last may be empty."""
    batches, done = start(), 0
    try:
        with Job(progress=progress) as job:
            while (columns := batches.next()) is not None:
                done += len(columns["counts"])
                job.show("events", done, total)
                yield _array(columns)
    finally:
        # A traceback keeps this frame, and with it the threads would go on.
        del batches


class _Events:
    def _batches(self, size: int, progress: bool | None) -> Iterator[ak.Array]:
        raise NotImplementedError

    def batches(self, size: float = _BATCH, *, progress: bool | None = None) -> Iterator[ak.Array]:
        """The events in arrays of this length, but for the last, in memory that does not grow.

        Each call gives the same events, whatever the size. An event has the fields of the Les Houches accord:

            process      in our files 1 at LO, 2 for an S event, 3 for an H event, 4 in the positive scheme
            weight       in our files, the mean over ALL events is the cross section in pb
            weights      a field for each named weight, such as `mu_r_half`; NaN where an event lacks it
            scale        the shower's starting scale
            particles    pdg, status, mother1, mother2 (counted from 1), colour, anticolour, momentum, mass, spin

        `momentum` has E, px, py and pz, and after `vector.register_awkward()` also pt, eta, mass and sums.
        """
        return (batch for batch in self._batches(whole_number("size", size), progress) if len(batch))

    def events(self, *, progress: bool | None = None) -> ak.Array:
        """All events of `batches` in one array."""
        return ak.concatenate(list(self._batches(_BATCH, progress)))


class Generator(_Events):
    """The unweighted events of a card, which are those of `resomatch generate`. The card's cuts are not applied.

    Making one adapts the sampler and finds the maximum weights, which takes seconds. At NLO the events give NLO
    distributions only after the shower: `write` them, and call `shower`.

    Args:
        events: how many, such as 5000 or 1e6.
        sample: at NLO, S and H events together, or those of one kind.
        maximum: how the maximum weight is estimated. The mean weight is the cross section for any estimate.
        quantile: the probability for `maximum="quantile"`; 0.999 by default.
        precision: the relative error of the factor that all weights share. By default it suits the number of events.

    Attributes:
        sigma_fb, error_fb: the cross section without cuts, and its error.
    """

    def __init__(
        self,
        card: Card,
        events: float,
        *,
        order: Literal["lo", "nlo"] = "nlo",
        sample: Literal["all", "standard", "hard"] = "all",
        maximum: Literal["share", "median", "quantile"] = "share",
        quantile: float | None = None,
        precision: float | None = None,
        seed: int = 1,
        threads: int | None = None,
        progress: bool | None = None,
    ) -> None:
        native = native_of(card)
        if quantile is not None and maximum != "quantile":
            raise refuse("quantile", 'needs `maximum="quantile"`')
        self._count, self._threads = whole_number("events", events), threads
        arguments = {
            "events": self._count,
            "order": order,
            "sample": sample,
            "maximum": maximum,
            "quantile": 0.999 if quantile is None else quantile,
            "precision": precision,
            "seed": as_seed(seed),
        }
        warn(card.warnings)
        with Job(threads, progress) as job:
            self._native = _native.Generator(job, native, arguments)
        self.sigma_fb, self.error_fb = self._native.cross_section_fb()

    def _batches(self, size: int, progress: bool | None) -> Iterator[ak.Array]:
        return _stream(lambda: self._native.batches(size, Job(self._threads).threads), self._count, progress)

    def write(self, path: Path, *, force: bool = False, progress: bool | None = None) -> None:
        """Writes the same events to a Les Houches file, whole or not at all. A name in .gz compresses it."""
        with Job(self._threads, progress) as job:
            self._native.write(job, path, force)

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        return f"<Generator: {self._count} events, {self.sigma_fb:.6g} +- {self.error_fb:.2g} fb>"


class EventFile(_Events):
    """The events of any generator's Les Houches file, plain or gzip. It is opened when they are asked for.

    If it is damaged or cut short, `batches` gives the events before the fault and then raises InputError. So a loop
    that ends without one has seen the whole sample.
    """

    def __init__(self, path: Path) -> None:
        self.path = os.fspath(path)

    def _batches(self, size: int, progress: bool | None) -> Iterator[ak.Array]:
        return _stream(lambda: _native.read_events(self.path, size), 0, progress)

    def __repr__(self) -> str:
        return f"EventFile({self.path!r})"
