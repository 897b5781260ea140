"""A card: all that defines a calculation."""

from __future__ import annotations

import difflib
import html
import json
import math
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from . import _native, _toml
from ._arguments import Path, refuse
from ._errors import warn


def _with_infinity(table: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity, so it comes as a word."""
    return {key: math.inf if entry == "inf" else entry for key, entry in table.items()}


class Card:
    """The process, energy, parameters, cuts and matching. Without changes it is the paper's set-up.

    Changes are given as keywords, as a dict, or both. A dict for a table changes only the keys that it has:

        Card(sqrt_s=500, matching={"cutoff": 1.0})
        Card({"sqrt_s": 500, "matching.cutoff": 1.0})

    A card cannot be changed; `replace` gives another. `str(card)` is its TOML with every key.

    Raises:
        ArgumentError: if a key is unknown, or a value is impossible.
    """

    def __init__(self, changes: Mapping[str, object] | None = None, /, **keys: object) -> None:
        self.__setstate__((None, [*_toml.changes(changes or {}), *_toml.changes(keys)]))

    def __getstate__(self) -> tuple[tuple[str, str] | None, list[str]]:
        return self._file, self._changes

    def __setstate__(self, state: tuple[tuple[str, str] | None, Iterable[str]]) -> None:
        # The changes are kept, since the default of one key may follow from another.
        self._file, self._changes = state[0], list(state[1])
        self._native = _native.Card(self._file, self._changes)

    @classmethod
    def _made(cls, file: tuple[str, str] | None, changes: Iterable[str], *more: Mapping[str, object] | None) -> Card:
        card = cls.__new__(cls)
        card.__setstate__((file, [*changes, *(change for keys in more for change in _toml.changes(keys or {}))]))
        return card

    @classmethod
    def load(cls, path: Path, changes: Mapping[str, object] | None = None, /, **keys: object) -> Card:
        """The card in a TOML file, with changes. A fault in the file raises InputError."""
        name, text = _native.read_card(path)
        if not text:
            # It is valid, but more often it is what a failed copy has left.
            warn([f"{name} is empty, so the defaults are used"])
        return cls._made((name, text), [], changes, keys)

    @classmethod
    def parse(cls, text: str, changes: Mapping[str, object] | None = None, /, **keys: object) -> Card:
        """The card that this TOML describes, with changes. A fault in the text raises InputError."""
        return cls._made(("<card>", text), [], changes, keys)

    @classmethod
    def preset(
        cls, name: Literal["fcc-ee", "ilc"], changes: Mapping[str, object] | None = None, /, **keys: object
    ) -> Card:
        """The card of a collider, with changes: all top decays, ISR, positive weights and the detector's shower."""
        return cls._made(None, _native.preset_changes(name), changes, keys)

    def replace(self, changes: Mapping[str, object] | None = None, /, **keys: object) -> Card:
        """This card with more changes, as if they had been given with its own."""
        return self._made(self._file, self._changes, changes, keys)

    def to_dict(self) -> dict[str, Any]:
        """Every key, with a dict for each table."""
        keys: dict[str, Any] = json.loads(self._native.json(), object_hook=_with_infinity)
        return keys

    def __getitem__(self, key: str) -> Any:
        """The value of a key such as "matching.cutoff", or a whole table."""
        if not isinstance(key, str):
            raise TypeError("a card is looked up by a string; `to_dict` gives all its keys")
        found: Any = self.to_dict()
        for name in key.split("."):
            if not isinstance(found, dict) or name not in found:
                near = difflib.get_close_matches(name, list(found) if isinstance(found, dict) else [], 1)
                raise KeyError(f"the card has no key `{key}`" + "".join(f"; did you mean `{one}`?" for one in near))
            found = found[name]
        return found

    @property
    def warnings(self) -> list[str]:
        """What to know before trusting a result of this card. A calculation gives each as a ResultWarning."""
        return self._native.warnings()

    @property
    def mu_r(self) -> float:
        """The central renormalisation scale in GeV."""
        return self._native.mu_r()

    def alpha_s(self, scale: float | None = None) -> float:
        """The strong coupling at a scale in GeV, by default at `mu_r`."""
        coupling = self._native.alpha_s(self.mu_r if scale is None else scale)
        if not 0 < coupling < math.inf:
            raise refuse("scale", f"must be a finite number of GeV above the Landau pole, not {scale}")
        return coupling

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Card) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __str__(self) -> str:
        return self._native.toml()

    def __repr__(self) -> str:
        return f"<Card: {self['process']} at {self['sqrt_s']:g} GeV>"

    def _repr_html_(self) -> str:
        return (
            f"<details><summary>{html.escape(repr(self)[1:-1])}</summary><pre>{html.escape(str(self))}</pre></details>"
        )


def native_of(card: Card) -> _native.Card:
    if not isinstance(card, Card):
        raise TypeError(f"`card` must be a Card, not {type(card).__name__}; `Card.load` reads a file")
    return card._native
