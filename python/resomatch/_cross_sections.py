"""Cross sections and histograms at fixed order."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import as_seed
from ._card import Card, native_of
from ._errors import warn
from ._histograms import Histograms
from ._job import Job


@dataclass(frozen=True)
class Integral:
    """A cross section within the cuts, at the card's central scale."""

    sigma_fb: float
    error_fb: float
    """One standard error of the integration."""
    points: int
    not_finite: int
    """The points that had no finite weight, and count as zero."""
    histograms: Histograms = field(repr=False)
    """At the central renormalisation scale, at half of it and at twice it."""


@dataclass(frozen=True, eq=False)
class Scan:
    """Cross sections within the cuts, with one entry for each energy."""

    sqrt_s: NDArray[np.float64]
    sigma_fb: NDArray[np.float64]
    error_fb: NDArray[np.float64]
    scales_fb: NDArray[np.float64]
    """Two for each energy: at half and at twice the renormalisation scale."""
    near_threshold: NDArray[np.float64]
    """With ISR or a spread, the share within 10 GeV of the t tbar threshold; else NaN."""


def integrate(
    card: Card,
    order: Literal["lo", "nlo"],
    *,
    precision: float = 1e-3,
    subtraction: Literal["cs", "shower"] | None = None,
    seed: int = 1,
    threads: int | None = None,
    progress: bool | None = None,
) -> Integral:
    """Computes a cross section and its histograms at fixed order, as `resomatch integrate` does.

    Args:
        precision: the relative error of the cross section to stop at.
        subtraction: at NLO, CS dipoles (the default) or the shower's counterterms. The result is the same.

    Raises:
        SetUpError: if no point passes the cuts, or at NLO if the process has no quarks.
    """
    native = native_of(card)
    warn(card.warnings)
    with Job(threads, progress) as job:
        histograms = Histograms(_native.integrate(job, native, order, subtraction, precision, as_seed(seed)))
    result = histograms.result
    return Integral(result["sigma_fb"], result["error_fb"], result["points"], result["not_finite"], histograms)


def scan(
    card: Card,
    energies: ArrayLike,
    order: Literal["lo", "nlo"],
    *,
    precision: float = 1e-2,
    seed: int = 1,
    threads: int | None = None,
    progress: bool | None = None,
) -> Scan:
    """Computes the cross section at each of some rising energies in GeV, as `resomatch scan` does.

    Each energy takes the next seed, so that the errors are independent.
    """
    native, listed = native_of(card), np.asarray(energies, dtype=np.float64).ravel().tolist()
    with Job(threads, progress) as job:
        rows = np.array(_native.scan(job, native, listed, order, precision, as_seed(seed)))
    warn(dict.fromkeys(warning for energy in listed for warning in card.replace(sqrt_s=energy).warnings))
    return Scan(rows[:, 0], rows[:, 1], rows[:, 2], rows[:, 3:5], rows[:, 5])
