"""What `derive` and `stress` share: their sources, and finding a result by its id."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

from ._arguments import Path


def native_sources(sources: Sequence[Path]) -> list[tuple[str, str] | str]:
    """A string with a line break is the text of a claim file, and gets a name for errors. All else is a path."""

    def one(number: int, source: Path) -> tuple[str, str] | str:
        if isinstance(source, str) and "\n" in source:
            return "<text>" if len(sources) == 1 else f"<text {number}>", source
        return os.fsdecode(source)

    return [one(number, source) for number, source in enumerate(sources, 1)]


class _Identified(Protocol):
    @property
    def id(self) -> str: ...


_Result = TypeVar("_Result", bound=_Identified)


def by_id(results: Iterable[_Result], id: str) -> _Result:
    found = [result for result in results if result.id == id]
    if len(found) != 1:
        raise KeyError(f"{len(found) or 'no'} results have the id `{id}`")
    return found[0]
