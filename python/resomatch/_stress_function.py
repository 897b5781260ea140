"""A user's own implementation against the exact value of a formula, on the way into a limit."""

from __future__ import annotations

import html
import inspect
import json
import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from . import _native, _toml
from ._arguments import refuse
from ._errors import InputError
from ._stress import Stressed, stressed_of

_NAME = "<stress_function>"
# Where a whole path ends.
_NEAREST = 1e-14


def _parameters(function: Callable[..., Any], defined: set[str]) -> list[inspect.Parameter]:
    """Those that get a value: each that has no default, or whose name the user has defined."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:
        parameters = []
    named = [one for one in parameters if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]
    if not named:
        raise refuse("arguments", "must be given, since the function does not name its parameters")
    return [one for one in named if one.default is one.empty or one.name in defined]


def _components(result: object) -> list[float]:
    """A complex result has left the real numbers, and so is wrong."""
    components = np.asarray(result, dtype=object).ravel().tolist()
    if not components or not all(isinstance(one, numbers.Number) for one in components):
        raise TypeError(f"the function must return a number or a four-vector, not {result!r}")
    return [one.real if one.imag == 0 else math.nan for one in map(complex, components)]


def stress_function(
    function: Callable[..., Any],
    formula: str,
    *,
    limit: str,
    vars: Mapping[str, str | Sequence[float]] | None = None,
    let: Mapping[str, str | float] | None = None,
    dipole: str | None = None,
    model: Literal["pythia", "paper"] | None = None,
    arguments: Sequence[str] | None = None,
    digits: float = 12,
    id: str | None = None,
) -> Stressed:
    """Tests a function against the exact value of a formula, on twelve ways into a limit, from 1 down to 1e-14 away.

        stress_function(lambda t: 1 - math.sqrt(1 - t), "1 - sqrt(1 - t)", vars={"t": (0, 1)}, limit="t -> 0")

    Each parameter of the function gets the value of that name, as a float or as an array [E, px, py, pz]. A variable is
    exact. Any other name is worked out exactly and then rounded, which may itself cost digits. The formula is evaluated
    to 1024 bits, so its form does not matter, and it may hold an integral.

    Where the function raises an ArithmeticError or a ValueError, or gives NaN, it has no correct digit. Any other
    exception ends the test.

    Args:
        formula: a number or a four-vector, in the language of claim files.
        limit: the way, as after `as` in a claim, such as "t -> 0".
        vars: the range of each variable, as a pair of numbers or as in a claim file.
        let: definitions that the formula uses.
        dipole, model: as in a claim. With a dipole, the generator's own quantities can be named: see `names_in_claims`.
        arguments: expressions to pass by position, in place of the parameters' names.
        digits: the fewest that pass.
        id: the title of the result; by default the function's name.

    Raises:
        ArgumentError: if a formula has a fault, or the function's result has the wrong length.
    """
    ranges = {name: one if isinstance(one, str) else _toml.value(one) for name, one in (vars or {}).items()}
    definitions = {name: str(one) for name, one in (let or {}).items()}
    by_keyword: list[str] = []
    if arguments is None:
        parameters = _parameters(function, {*ranges, *definitions})
        arguments = [one.name for one in parameters]
        by_keyword = [one.name for one in parameters if one.kind is not one.POSITIONAL_ONLY]
    elif isinstance(arguments, str):
        arguments = [arguments]
    exceptions: list[str] = []

    def call(components: list[list[float]]) -> list[float]:
        given = [one[0] if len(one) == 1 else np.array(one) for one in components]
        by_position = len(given) - len(by_keyword)
        try:
            with np.errstate(all="ignore"):
                result = function(*given[:by_position], **dict(zip(by_keyword, given[by_position:])))
        except (ArithmeticError, ValueError) as error:
            exceptions.append(f"{type(error).__name__}: {error}")
            return []
        return _components(result)

    # Each argument has a line of the table, so that the line of a fault tells whose it is.
    table = {
        "id": id or getattr(function, "__name__", "function").strip("<>"),
        "formula": formula,
        "limit": limit,
        "vars": ranges,
        "let": definitions,
        "dipole": dipole,
        "model": model,
        "digits": digits,
    }
    table = {name: given for name, given in table.items() if given is not None}
    lines = [f"{'as' if name == 'limit' else name} = {_toml.value(given)}" for name, given in table.items()]
    try:
        found = json.loads(_native.stress_function((_NAME, "\n".join(["[[stress]]", *lines])), list(arguments), call))
    except InputError as error:
        if error.file != _NAME:
            raise
        raise refuse(dict(enumerate(table, 2)).get(error.line or 0, "formula"), str(error).split(": ", 1)[1]) from None
    remarks = [f"at {len(exceptions)} points it raised, first {exceptions[0]}"] if exceptions else []
    if (nearest := found["path"][-1][0]) > 2 * _NEAREST:
        remarks.append(f"it was tested only down to a distance of {nearest:.0e}, where the formula's values end")
    found["summary"] = "; ".join([found["summary"], *remarks])
    found["html"] += "".join(f"<p>{html.escape(remark[0].upper() + remark[1:])}.</p>" for remark in remarks)
    return stressed_of(found)
