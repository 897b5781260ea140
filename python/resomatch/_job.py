"""The threads and the progress bar of one long call."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, Any

from ._arguments import whole_number

if TYPE_CHECKING:
    from tqdm import tqdm

# Unless a bar is asked for, a call that takes fewer seconds shows none.
_DELAY = 0.5
_SHARE_FORMAT = "{l_bar}{bar}| [{elapsed}<{remaining}]"
_COUNT_FORMAT = "{desc}: {n:.0f} [{elapsed}]"
_PART_FORMAT = "{l_bar}{bar}| {n:.0f}/{total:.0f} [{elapsed}<{remaining}]"


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Job:
    """The compiled part reads `threads`, and calls `show` on the caller's thread while it waits."""

    def __init__(self, threads: int | None = None, progress: bool | None = False) -> None:
        self.threads = 0 if threads is None else whole_number("threads", threads)
        self._progress = progress
        self._start = time.monotonic()
        self._stage = ""
        self._bar: tqdm[Any] | None = None

    def _is_shown(self) -> bool:
        if self._progress is None:
            return time.monotonic() - self._start > _DELAY and _is_watched()
        return self._progress

    def show(self, stage: str, done: float, total: float) -> None:
        """`total` is 1 if `done` is a share, and 0 if the end is not known. Each stage has a bar of its own."""
        if not (stage and self._is_shown()):
            return
        if self._bar is None or stage != self._stage:
            # The widget of `tqdm.auto` would need ipywidgets, and warns without them.
            from tqdm import tqdm

            self._close()
            style = {0.0: _COUNT_FORMAT, 1.0: _SHARE_FORMAT}.get(total, _PART_FORMAT)
            self._stage = stage
            self._bar = tqdm(desc=stage, total=total or None, bar_format=style, leave=False, miniters=0)
        self._bar.update((min(done, total) if total else done) - self._bar.n)

    def _close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def __enter__(self) -> Job:
        return self

    def __exit__(self, *_: object) -> None:
        self._close()
