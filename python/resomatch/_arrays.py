"""Squared matrix elements and the quantities of a dipole end, on NumPy arrays."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import refuse
from ._card import Card, native_of
from ._job import Job

Array = NDArray[np.float64]


def _real(name: str, given: ArrayLike) -> Array:
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise refuse(name, f"must be a rectangular array: {error}") from None
    if array.dtype.kind not in "fiu" or np.ma.is_masked(given):
        raise TypeError(f"`{name}` must hold real numbers only, and none that is masked; it holds {array.dtype}")
    return array.astype(np.float64, copy=False)


def _flat(array: Array) -> Array:
    """Copied only if its numbers are not in order in memory."""
    flat: Array = np.require(array, requirements=["C", "A"]).reshape(-1)
    return flat


def _shaped(flat: Array, shape: tuple[int, ...]) -> Array:
    """A number for the empty shape, as NumPy's own functions give."""
    shaped: Array = flat.reshape(shape)[()]
    return shaped


class OneLoop(NamedTuple):
    """2 Re(M_loop M_tree*) per alpha_s, in the 't Hooft-Veltman scheme.

    It is (4 pi)^eps/Gamma(1 - eps) (double_pole/eps^2 + single_pole/eps + finite).
    """

    finite: Array
    single_pole: Array
    double_pole: Array


class Amplitudes:
    """The squared matrix elements of a card's process, with its masses, widths and couplings.

    They are averaged over the helicities of the beams, with the card's polarisations, and summed over all else, also
    over the flavours of `j`, `l` and `W`. A `W` takes two momenta: those of its fermion and of its antifermion.

    Momenta have the shape (..., particles, 4), and the result has the shape (...). Each is [E, px, py, pz] in GeV, in
    any frame: the positron, the electron, and then the outgoing particles in the order of the process. They must be
    massless and conserved to 1e-8 of the energy, or an ArgumentError names the first point that is not. A point that
    puts a massless propagator on its shell gives NaN. Several threads may use one object at once.

    Attributes:
        particles: the number of momenta of a Born point, with the beams.
    """

    def __init__(self, card: Card) -> None:
        self._native = _native.Amplitudes(native_of(card))
        self._card = card
        self.particles = self._native.particles()

    def _points(self, momenta: ArrayLike, particles: int) -> Array:
        array = _real("momenta", momenta)
        if array.shape[-2:] != (particles, 4):
            raise refuse("momenta", f"must have the shape (..., {particles}, 4), with the beams, not {array.shape}")
        return array

    def _tree(self, momenta: ArrayLike, has_gluon: bool, job: Job) -> Array:
        points = self._points(momenta, self.particles + has_gluon)
        with job:
            return _shaped(self._native.tree(job, _flat(points), has_gluon), points.shape[:-2])

    def born(self, momenta: ArrayLike, *, threads: int | None = None, progress: bool | None = None) -> Array:
        """The square of the tree."""
        return self._tree(momenta, False, Job(threads, progress))

    def real(self, momenta: ArrayLike, *, threads: int | None = None, progress: bool | None = None) -> Array:
        """The square of the tree with one more gluon, which has the last momentum, per alpha_s."""
        return self._tree(momenta, True, Job(threads, progress))

    def one_loop(
        self,
        momenta: ArrayLike,
        mu: ArrayLike | None = None,
        *,
        threads: int | None = None,
        progress: bool | None = None,
    ) -> OneLoop:
        """The QCD correction, good to about 1e-9 of the Born, and NaN where even double-double numbers are not enough.

        Args:
            mu: the renormalisation scale in GeV, for all points or for each. By default it is the card's.
        """
        points = self._points(momenta, self.particles)
        shape, scales = points.shape[:-2], _real("mu", self._card.mu_r if mu is None else mu)
        try:
            scales = np.broadcast_to(scales, shape)
        except ValueError:
            raise refuse(
                "mu", f"has the shape {scales.shape}, which does not fit points of the shape {shape}"
            ) from None
        with Job(threads, progress) as job:
            values = self._native.one_loop(job, _flat(points), _flat(scales))
        return OneLoop(*(_shaped(values[part::3], shape) for part in range(3)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Amplitudes, (self._card,)

    def __repr__(self) -> str:
        return f"<Amplitudes: {self._card['process']}>"


class Emission(NamedTuple):
    """The shower's view of points of the Catani-Seymour phase space. Outside that, every number is NaN."""

    z_ps: Array
    """The shower's energy share z."""
    one_minus_z_ps: Array
    """1 - z, with all its digits in the soft limit."""
    pt2: Array
    """The shower's evolution variable in GeV^2: Eq. (2.42)."""
    j_var: Array
    """The Jacobian from y and z_CS to `pt2` and `z_ps`, in GeV^2: Eq. (2.18)."""
    j_cs: Array
    """The real phase space per Born phase space and dy dz_CS dphi, in GeV^2: Eqs. (2.21) and (2.122)."""
    counterterm: Array
    """The shower's real matrix element per Born and alpha_s, in 1/GeV^2. It is zero where the shower does not emit."""
    cs_dipole: Array
    """The same from the CS dipole, Eq. (2.20). It is NaN unless radiator and recoiler are massless."""

    @property
    def inside(self) -> NDArray[np.bool_]:
        """Whether each point is in the phase space."""
        return ~np.isnan(self.j_cs)


class DipoleEnd:
    """A quark that radiates a gluon, with its recoiler, in a shower whose starting scale restricts nothing.

    Args:
        m_dip, m_rad, m_rec: the masses of dipole, radiator and recoiler in GeV.
        top_decay: whether it is the massless b of a top of mass `m_dip`, which recoils against a W.
        cutoff: the shower's sqrt(t0) in GeV.
        model: what Pythia 8.315 was measured to do, or the paper's text.
    """

    def __init__(
        self,
        m_dip: float,
        m_rad: float = 0.0,
        m_rec: float = 0.0,
        *,
        top_decay: bool = False,
        cutoff: float = 0.5,
        model: Literal["pythia", "paper"] = "pythia",
    ) -> None:
        self.__setstate__(
            {"m_dip": m_dip, "m_rad": m_rad, "m_rec": m_rec, "top_decay": top_decay, "cutoff": cutoff, "model": model}
        )

    def __getstate__(self) -> dict[str, Any]:
        return self._arguments

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        self._arguments = arguments
        self._native = _native.DipoleEnd(**arguments)

    @property
    def y_max(self) -> float:
        """The largest Catani-Seymour y."""
        return self._native.y_max()

    @property
    def emission_integral(self) -> float:
        """The integral of dP/alpha_s over all first emissions, the exponent of Eq. (2.7), to about six digits."""
        return self._native.emission_integral()

    def zbar_range(self, y: ArrayLike) -> tuple[Array, Array]:
        """The least and the largest 1 - z_CS at each y. They are NaN unless y is between 0 and `y_max`."""
        array = _real("y", y)
        least, largest = self._native.zbar_range(_flat(array))
        return _shaped(least, array.shape), _shaped(largest, array.shape)

    def emission(self, y: ArrayLike, zbar: ArrayLike) -> Emission:
        """At the Catani-Seymour variables y and `zbar` = 1 - z_CS, which are broadcast against each other."""
        arrays = _real("y", y), _real("zbar", zbar)
        try:
            y, zbar = np.broadcast_arrays(*arrays)
        except ValueError:
            raise refuse("zbar", f"has the shape {arrays[1].shape}, and `y` has {arrays[0].shape}") from None
        columns = self._native.emission(_flat(y), _flat(zbar))
        return Emission(**{name: _shaped(column, y.shape) for name, column in columns})

    def __repr__(self) -> str:
        return f"DipoleEnd({', '.join(f'{name}={given!r}' for name, given in self._arguments.items())})"
