"""Progress bars that vanish at the end: one for a terminal, and one for a notebook that needs no widgets.

`total` is 1 if `done` is a share, and 0 if the end is not known.
"""

from __future__ import annotations

import sys
from typing import Any


def in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


class TextBar:
    """On standard error. Each stage starts anew, with its own estimate of the time that is left."""

    _FORMATS = {0.0: "{desc}: {n:.0f} [{elapsed}]", 1.0: "{l_bar}{bar}| [{elapsed}<{remaining}]"}
    _PART = "{l_bar}{bar}| {n:.0f}/{total:.0f} [{elapsed}<{remaining}]"

    def __init__(self) -> None:
        self._bar: Any = None

    def show(self, stage: str, done: float, total: float) -> None:
        if self._bar is None or stage != self._bar.desc:
            from tqdm import tqdm

            self.close()
            style = self._FORMATS.get(total, self._PART)
            self._bar = tqdm(desc=stage, initial=done, total=total or None, bar_format=style, leave=False, miniters=0)
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


class NotebookBar:
    """One output that is replaced, so that a saved notebook keeps nothing of it."""

    _EMPTY = {"text/html": "", "text/plain": ""}

    def __init__(self) -> None:
        self._output = sys.modules["IPython"].display.display(self._EMPTY, raw=True, display_id=True)
        self._shown = ""

    def show(self, stage: str, done: float, total: float) -> None:
        text = f"{stage}: {done / total:.0%}" if total else f"{stage}: {done:.2g}"
        if text != self._shown:
            bar = f'<progress value="{done}" max="{total}"></progress>' if total else "<progress></progress>"
            self._output.update({"text/html": f"{bar} {text}", "text/plain": text}, raw=True)
            self._shown = text

    def close(self) -> None:
        self._output.update(self._EMPTY, raw=True)
