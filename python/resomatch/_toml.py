"""Python's values as TOML, for changes to a card and for the table of a stress test."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping


def _text(text: str) -> str:
    return '"' + re.sub(r'[\x00-\x1f\x7f"\\]', lambda found: f"\\u{ord(found[0]):04x}", text) + '"'


def value(given: object) -> str:
    """On one line. NumPy's numbers and arrays count as Python's."""
    if hasattr(given, "tolist"):
        given = given.tolist()
    if isinstance(given, bool):
        return str(given).lower()
    if isinstance(given, str):
        return _text(given)
    if isinstance(given, numbers.Real):
        return str(int(given)) if isinstance(given, numbers.Integral) else repr(float(given))
    if isinstance(given, Mapping):
        return "{ " + ", ".join(f"{_text(str(key))} = {value(entry)}" for key, entry in given.items()) + " }"
    if isinstance(given, Iterable) and not isinstance(given, (bytes, bytearray)):
        return "[" + ", ".join(map(value, given)) + "]"
    raise TypeError(f"a value must be a number, a string, a bool, a list or a dict, not {type(given).__name__}")


def changes(keys: Mapping[str, object]) -> list[str]:
    """Each as for `--set`. A dict changes some keys of its table, and leaves the others."""
    if not isinstance(keys, Mapping):
        raise TypeError(f"changes to a card must be a dict, not {type(keys).__name__}; `Card.load` reads a file")
    flat: list[tuple[str, object]] = []
    for key, given in keys.items():
        if isinstance(given, Mapping) and "." not in key:
            flat += [(f"{key}.{name}", entry) for name, entry in given.items()]
        else:
            flat.append((key, given))
    return [f"{key}={value(given)}" for key, given in flat]
