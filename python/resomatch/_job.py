"""The threads and the progress bar of one long call."""

from __future__ import annotations

import sys
import time

from ._arguments import whole_number
from ._bars import NotebookBar, TextBar, in_notebook

# Unless a bar is asked for, a call that takes fewer seconds shows none.
_DELAY = 0.5


class Job:
    """The compiled part reads `threads`, and calls `show` on the caller's thread while it waits."""

    def __init__(self, threads: int | None = None, progress: bool | None = False) -> None:
        self.threads = 0 if threads is None else whole_number("threads", threads)
        self._progress = progress
        self._start = time.monotonic()
        self._bar: TextBar | NotebookBar | None = None

    def _is_shown(self) -> bool:
        if self._progress is not None:
            return self._progress
        return time.monotonic() - self._start > _DELAY and (in_notebook() or bool(sys.stderr and sys.stderr.isatty()))

    def show(self, stage: str, done: float, total: float) -> None:
        """`total` is 1 if `done` is a share, and 0 if the end is not known."""
        if stage and self._is_shown():
            self._bar = self._bar or (NotebookBar() if in_notebook() else TextBar())
            self._bar.show(stage, min(done, total) if total else done, total)

    def __enter__(self) -> Job:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
