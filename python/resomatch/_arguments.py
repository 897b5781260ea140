"""Checks of arguments that the compiled part would refuse without saying which."""

from __future__ import annotations

import numbers
import os
from typing import Union

from ._errors import ArgumentError

Path = Union[str, "os.PathLike[str]"]


def refuse(name: str, cause: str) -> ArgumentError:
    return ArgumentError(f"`{name}`: {cause}", name)


def whole_number(name: str, value: float, least: int = 1) -> int:
    """A count may be written as 1e5."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"`{name}` must be a number, not {type(value).__name__}")
    if not (least <= value < 2**64 and value == int(value)):
        raise refuse(name, f"must be a whole number from {least} to below 2^64, not {value}")
    return int(value)


def as_seed(value: int) -> int:
    return whole_number("seed", value, least=0)
