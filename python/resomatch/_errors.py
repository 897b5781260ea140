"""The exceptions and the warning. A value of the wrong type gives Python's own TypeError."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any


class Error(Exception):
    """The base of all exceptions of this package. Its text names the place and the cause."""

    def __str__(self) -> str:
        # All fields are in `args`, so that an error can be pickled on its way out of a worker process.
        return str(self.args[0])


class InputError(Error, ValueError):
    """A fault in a file or in the text of one. `line` and `column` count from 1; a fault of the whole has none."""

    def __init__(self, message: str, file: str, line: int | None, column: int | None) -> None:
        super().__init__(message, file, line, column)
        self.file, self.line, self.column = file, line, column


class ArgumentError(Error, ValueError):
    """The argument `name` has an impossible value. For a change to a card, the name is "set"."""

    def __init__(self, message: str, name: str) -> None:
        super().__init__(message, name)
        self.name = name


class FileError(Error, OSError):
    """A file cannot be read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """A file or a folder does not exist."""


class SetUpError(Error, RuntimeError):
    """The work cannot be done: Pythia is missing, an output exists, or no point passes the cuts, for example."""


class CheckFailedError(Error):
    """A command ran to its end, and a check failed. `result` is its JSON."""

    def __init__(self, message: str, result: dict[str, Any]) -> None:
        super().__init__(message, result)
        self.result = result


class ResultWarning(UserWarning):
    """What to know before trusting a result, such as that its energy is near the top threshold."""


def warn(messages: Iterable[str]) -> None:
    """For a public function to call: the warnings point to the line that called that."""
    for message in messages:
        warnings.warn(message, ResultWarning, stacklevel=3)


# A traceback names each as users import it.
for _class in (Error, InputError, ArgumentError, FileError, MissingFileError, SetUpError, CheckFailedError):
    _class.__module__ = "resomatch"
