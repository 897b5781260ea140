"""Histograms that follow the Unified Histogram Interface, https://uhi.readthedocs.io."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Path, refuse


class _Traits(NamedTuple):
    circular: bool = False
    discrete: bool = False
    underflow: bool = True
    overflow: bool = True


class Axis:
    """The bins of an observable, each a pair of edges. A bin holds its lower edge and not its upper one."""

    traits = _Traits()

    def __init__(self, name: str, unit: str, edges: list[float]) -> None:
        self.name = name
        self.unit = unit
        self.label = f"{name} [{unit}]" if unit else name
        self._edges = edges

    @property
    def edges(self) -> NDArray[np.float64]:
        """One more than there are bins."""
        return np.array(self._edges, dtype=np.float64)

    @property
    def centers(self) -> NDArray[np.float64]:
        """The middle of each bin."""
        return self.edges[:-1] + self.widths / 2

    @property
    def widths(self) -> NDArray[np.float64]:
        """Divide a histogram's values by these to get a differential cross section."""
        return np.diff(self.edges)

    def __len__(self) -> int:
        return len(self._edges) - 1

    def __getitem__(self, index: int) -> tuple[float, float]:
        index = range(len(self))[index]
        return self._edges[index], self._edges[index + 1]

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return zip(self._edges, self._edges[1:])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Axis) and (self.label, self._edges) == (other.label, other._edges)

    def __repr__(self) -> str:
        return f"<Axis {self.label}: {len(self)} bins from {self._edges[0]:g} to {self._edges[-1]:g}>"


class Histogram:
    """The cross section in fb in each bin of one observable, for one weight. It is not divided by the bin's width.

    `mplhep.histplot` draws it, and `hist.Hist(histogram)` gives one that can be sliced, rebinned and added.
    """

    kind = "COUNT"
    label = "cross section [fb]"

    def __init__(self, stored: dict[str, Any], weight_names: list[str], weight: str) -> None:
        if weight not in weight_names:
            raise refuse("weight", f"must be one of {', '.join(weight_names)}, not {weight}")
        self._stored, self._weight_names = stored, weight_names
        self.name: str = stored["name"]
        self.weight = weight
        self.axes = (Axis(self.name, stored["unit"], stored["edges"]),)

    def _column(self, key: str, flow: bool) -> NDArray[np.float64]:
        stored, index = self._stored, self._weight_names.index(self.weight)
        bins = [stored["underflow"], *stored["bins"], stored["overflow"]] if flow else stored["bins"]
        return np.array([one[key][index] for one in bins], dtype=np.float64)

    def with_weight(self, weight: str) -> Histogram:
        """The same observable for another of `Histograms.weight_names`, such as "mu_r_half"."""
        return Histogram(self._stored, self._weight_names, weight)

    def values(self, flow: bool = False) -> NDArray[np.float64]:
        """In fb. With `flow`, the underflow comes first and the overflow last."""
        return self._column("sigma_fb", flow)

    def errors(self, flow: bool = False) -> NDArray[np.float64]:
        """One standard error, in fb. For events it includes that of the normalisation, which all bins share."""
        return self._column("error_fb", flow)

    def variances(self, flow: bool = False) -> NDArray[np.float64]:
        """The squares of the errors."""
        return self.errors(flow) ** 2

    def counts(self, flow: bool = False) -> NDArray[np.float64]:
        """The number of unweighted entries that would have the same relative error."""
        values, variances = self.values(flow), self.variances(flow)
        return np.divide(values**2, variances, out=np.zeros_like(values), where=variances > 0)

    def _to_uhi_(self) -> dict[str, Any]:
        axis = self.axes[0]
        flows = {"underflow": True, "overflow": True, "circular": False}
        names = {"name": axis.name, "label": axis.label}
        return {
            "uhi_schema": 1,
            "writer_info": {"resomatch": {"version": _native.BUILD.split()[0]}},
            "axes": [{"type": "variable", "edges": axis.edges, **flows, "metadata": names}],
            "storage": {"type": "weighted", "values": self.values(True), "variances": self.variances(True)},
            "metadata": {"name": self.name, "label": self.label},
        }

    def _to_boost_histogram_(self) -> Any:
        """For releases of boost-histogram, which calls this, that do not ask for `_to_uhi_`."""
        import boost_histogram

        axis = boost_histogram.axis.Variable(self.axes[0].edges)
        axis.__dict__.update(name=self.name, label=self.axes[0].label)
        made = boost_histogram.Histogram(axis, storage=boost_histogram.storage.Weight())
        made[...] = np.stack([self.values(True), self.variances(True)], axis=-1)
        made.__dict__.update(name=self.name, label=self.label)
        return made

    def __repr__(self) -> str:
        return (
            f"<Histogram {self.name}, weight {self.weight}: {self.values().sum():.6g} fb in {len(self.axes[0])} bins>"
        )


class Histograms(Mapping[str, Histogram]):
    """The histograms of one calculation by the names of their observables, each for the central weight."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._stored = json.loads(text)
        self._observables = {stored["name"]: stored for stored in self._stored["observables"]}

    @classmethod
    def load(cls, path: Path) -> Histograms:
        """Reads the JSON that `save` or any command has written. A fault in it raises InputError."""
        return cls(_native.read_histograms(path))

    def save(self, path: Path, *, force: bool = False) -> None:
        """Writes YODA if the name ends in .yoda, else the JSON that `resomatch plot` reads. `force` replaces a file."""
        _native.save_histograms(self._text, path, force)

    @property
    def weight_names(self) -> list[str]:
        """The central weight, then those of the scale variation and of the card's `weights`."""
        return list(self._stored["weights"])

    @property
    def totals_fb(self) -> dict[str, tuple[float, float]]:
        """The cross section within the cuts and its error, for each weight."""
        total = self._stored["total"]
        return dict(zip(self.weight_names, zip(total["sigma_fb"], total["error_fb"])))

    @property
    def result(self) -> dict[str, Any]:
        """All else that is known of the calculation: the `result` of the file."""
        result: dict[str, Any] = json.loads(self._text).get("result", {})
        return result

    def __getitem__(self, name: str) -> Histogram:
        if name not in self._observables:
            raise KeyError(f"there is no histogram `{name}`; the card has booked: {', '.join(self) or 'none'}")
        return Histogram(self._observables[name], self.weight_names, self.weight_names[0])

    def __iter__(self) -> Iterator[str]:
        return iter(self._observables)

    def __len__(self) -> int:
        return len(self._observables)

    def __eq__(self, other: object) -> bool:
        keys = ("weights", "total", "observables")
        return isinstance(other, Histograms) and all(self._stored[key] == other._stored[key] for key in keys)

    def __repr__(self) -> str:
        return f"<Histograms: {', '.join(self) or 'none'}>"
