"""Claims about formulas: their verdicts, and derived formulas."""

from __future__ import annotations

import json
import pathlib
from dataclasses import dataclass, field
from typing import Literal

from . import _native
from ._arguments import Path
from ._claim_files import by_id, native_sources
from ._job import Job
from ._stress import Stressed, stressed_of


@dataclass(frozen=True)
class Claim:
    """What became of one claim. It is true only if the claim holds as it was written."""

    id: str
    verdict: Literal["holds", "fails", "erratum", "undecided"]
    """An erratum fails as printed, and its corrected form holds."""
    method: Literal["proved", "certified", "sampled", "numerical"] | None
    """How it was shown, if it holds or is an erratum. The last two mean only that no counterexample was found."""
    reason: str | None
    """The counterexample with both values, or why it is undecided."""

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def __str__(self) -> str:
        verdict = self.verdict if self else self.verdict.upper()
        return f"{self.id}: " + ", ".join(filter(None, [verdict, self.method, self.reason]))


@dataclass(frozen=True)
class Formula:
    """What a `[[derive]]` or a `[[map]]` asks for, in each language. A notebook typesets it."""

    id: str
    text: str | None
    """As in a claim file. Like the other forms, it is None if the formula was not found."""
    latex: str | None = field(repr=False)
    python: str | None = field(repr=False)
    """The source of a function, as are `rust` and `c`."""
    rust: str | None = field(repr=False)
    c: str | None = field(repr=False)
    undecided: str | None
    """Why it was not found."""

    def __bool__(self) -> bool:
        return self.undecided is None

    def __str__(self) -> str:
        return f"{self.id}: {self.text if self else f'UNDECIDED, {self.undecided}'}"

    def _repr_latex_(self) -> str | None:
        return self.latex and f"$\\displaystyle {self.latex}$"


class Derivation:
    """What `derive` finds. A notebook shows its report, with typeset formulas and figures.

    `derivation[id]` gives one claim, formula or stress test. The derivation is true if it has passed.

    Attributes:
        claims, formulas, stressed: each in the order of the files.
        passed: whether every claim holds or is an erratum, every formula was found, and every stress test passed.
        proofs_not_run: why there are no symbolic proofs, if there are none.
    """

    def __init__(self, native: _native.Derivation) -> None:
        found = json.loads(native.json(Job(1)))
        self._native = native
        self.claims = [Claim(**claim) for claim in found["claims"]]
        self.formulas = [Formula(**formula) for formula in found["derived"]]
        self.stressed = [stressed_of(formula) for formula in found["formulas"]]
        self.passed: bool = found["passed"]
        self.proofs_not_run: str | None = found["proofs_not_run"]

    def _all(self) -> list[Claim | Formula | Stressed]:
        return [*self.claims, *self.formulas, *self.stressed]

    def write_report(self, folder: Path) -> pathlib.Path:
        """Writes report.html and figures/ into a folder, in place of earlier ones, and gives the page's path."""
        return pathlib.Path(self._native.write_report(Job(), folder))

    def __bool__(self) -> bool:
        return self.passed

    def __getitem__(self, id: str) -> Claim | Formula | Stressed:
        return by_id(self._all(), id)

    def __repr__(self) -> str:
        proofs = [f"Symbolic proofs were not run: {self.proofs_not_run}."] if self.proofs_not_run else []
        return "\n".join([*map(str, self._all()), *proofs])

    def _repr_html_(self) -> str:
        return self._native.html(Job(1))


def derive(*sources: Path, proofs: bool = True, threads: int | None = None, progress: bool | None = None) -> Derivation:
    """Decides every claim, works out every formula and follows every stress test, as `resomatch derive` does.

    Args:
        sources: each is the path of a claim file, or its text: a string with a line break. With none, the claims are
            those of the paper.
        proofs: whether to try symbolic proofs, in a build that has Symbolica. Without them, claims are certified by
            interval arithmetic or searched for a counterexample.

    Raises:
        InputError: if a source has a fault. A claim that fails is a result, and raises nothing.
    """
    with Job(threads, progress) as job:
        return Derivation(_native.derive(job, native_sources(sources), proofs))


def names_in_claims() -> dict[str, str]:
    """The built-in names that a claim or a formula can use, each with its meaning."""
    return dict(_native.names_in_claims())
