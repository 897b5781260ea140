"""The digits that the formulas of a claim file keep on their way into a limit."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Path
from ._claim_files import by_id, native_sources
from ._job import Job


@dataclass(frozen=True, eq=False)
class Stressed:
    """How a formula or a function fares in f64 on its way into a limit. A notebook shows it as a figure."""

    id: str
    passed: bool
    """Whether it keeps as many digits as were asked for."""
    digits_kept: float
    """The fewest along the way."""
    summary: str = field(repr=False)
    path: NDArray[np.float64] = field(repr=False)
    """A row for each distance from the limit: the distance, and the fewest digits there."""
    worst_point: dict[str, float] = field(repr=False)
    culprit: str | None = field(repr=False)
    """The part of a formula whose last operation loses most, if any loses a digit."""
    _html: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return f"{self.id}: {'' if self.passed else 'FAILS: it '}{self.summary}"

    def _repr_html_(self) -> str:
        return self._html


def stressed_of(found: dict[str, Any]) -> Stressed:
    culprit = found["loss"] and found["loss"]["subexpression"]
    path, point = np.array(found["path"]), dict(found["worst_point"])
    return Stressed(
        found["id"], found["passed"], found["digits_kept"], found["summary"], path, point, culprit, found["html"]
    )


@dataclass(frozen=True, eq=False)
class StressReport:
    """The formulas of `stress`, in the order of their files. `report[id]` gives one. It is true if all have passed."""

    formulas: list[Stressed]
    _html: str = field(repr=False)

    @property
    def passed(self) -> bool:
        """Whether each keeps its digits."""
        return all(self.formulas)

    def __bool__(self) -> bool:
        return self.passed

    def __iter__(self) -> Iterator[Stressed]:
        return iter(self.formulas)

    def __getitem__(self, id: str) -> Stressed:
        return by_id(self.formulas, id)

    def __str__(self) -> str:
        return "\n".join(map(str, self.formulas))

    def _repr_html_(self) -> str:
        return self._html


def stress(source: Path, *more: Path) -> StressReport:
    """Follows each `[[stress]]` and `[[map]]` in f64 into its limit, against 1024 bits, as `resomatch stress` does.

    Each source is the path of a claim file, or its text: a string with a line break.

    Raises:
        InputError: if one has a fault, or nothing to follow.
    """
    found = json.loads(_native.stress(Job(1), native_sources([source, *more])))
    return StressReport([stressed_of(formula) for formula in found["formulas"]], found["html"])
