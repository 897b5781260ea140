"""An event file to histograms: through Pythia, or as it is."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from . import _native, _toml
from ._arguments import Path, as_seed, whole_number
from ._card import Card
from ._errors import warn
from ._histograms import Histograms
from ._job import Job


@dataclass(frozen=True)
class Measurement:
    """What events give. All errors include that of the factor that their weights share."""

    sigma_fb: float
    """After the cuts."""
    error_fb: float
    inclusive_sigma_fb: float
    """Before the cuts."""
    inclusive_error_fb: float
    events: int
    lost_events: int
    """Those that Pythia gave up on. They count as failing the cuts."""
    histograms: Histograms = field(repr=False)
    warnings: list[str] = field(repr=False)
    """Each was also given as a ResultWarning."""


def _measurement(text: str, warnings: list[str]) -> Measurement:
    histograms = Histograms(text)
    result = histograms.result
    keys = ("sigma_fb", "error_fb", "inclusive_sigma_fb", "inclusive_error_fb", "events", "lost_events")
    return Measurement(**{key: result[key] for key in keys}, histograms=histograms, warnings=warnings)


@contextmanager
def _file_of(card: Card | Path | None) -> Iterator[Path | None]:
    if isinstance(card, Card):
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="card-", suffix=".toml") as file:
            print(card, file=file, flush=True)
            yield file.name
    else:
        yield card


def install_pythia() -> None:
    """Installs Pythia 8.315 from PyPI for this user, in an environment of its own, unless it is there.

    Pythia is under the GPL. It runs in child processes, and is never loaded into this one.
    """
    _native.install_pythia(Job())


def shower(
    path: Path,
    *,
    level: Literal["partons", "hadrons"] | None = None,
    events: float | None = None,
    pythia: Sequence[str] = (),
    card: Card | Path | None = None,
    set: Mapping[str, object] | None = None,
    hepmc: Path | None = None,
    force: bool = False,
    setup: bool = False,
    seed: int = 1,
    threads: int | None = None,
    progress: bool | None = None,
) -> Measurement:
    """Showers a Les Houches file of ours with Pythia and fills histograms, as `resomatch shower` does.

    Args:
        level: by default partons, and hadrons with the detector preset.
        events: only so many, from the start of the file.
        pythia: settings that leave the matching intact, such as "StringZ:aLund = 0.7".
        card: a card, or its file, with other cuts or histograms than the events' own.
        set: changes to those, such as {"cuts.min_jet_pt": 30}.
        hepmc: a file for the showered events, as HepMC3. `force` lets it replace one.
        setup: install Pythia if it is missing.

    Raises:
        InputError: if the file is damaged or not ours.
        SetUpError: if Pythia is missing or fails.
    """
    arguments = {
        "level": level,
        "events": None if events is None else whole_number("events", events),
        "pythia": [pythia] if isinstance(pythia, str) else list(pythia),
        "hepmc": hepmc,
        "force": force,
        "seed": as_seed(seed),
    }
    if setup:
        install_pythia()
    with _file_of(card) as file, Job(threads, progress) as job:
        measurement = _measurement(*_native.shower(job, path, file, _toml.changes(set or {}), arguments))
    warn(measurement.warnings)
    return measurement


def analyse(
    path: Path,
    *,
    card: Card | Path | None = None,
    set: Mapping[str, object] | None = None,
    progress: bool | None = None,
) -> Measurement:
    """Fills histograms from a Les Houches or HepMC3 file of ours as it is, as `resomatch analyse` does.

    `card` and `set` are as for `shower`.
    """
    with _file_of(card) as file, Job(1, progress) as job:
        measurement = _measurement(*_native.analyse(job, path, file, _toml.changes(set or {})))
    warn(measurement.warnings)
    return measurement
