"""Any command of the program, for the jobs that have no function: run folders, Slurm, figures and all checks."""

from __future__ import annotations

import io
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from typing import IO, Any

from ._arguments import Path
from ._errors import CheckFailedError, SetUpError

_SCRIPT = os.path.join(os.path.dirname(os.path.abspath(__file__)), "__main__.py")
# In seconds.
_POLL = 0.02


def _pass_on(lines: IO[str]) -> None:
    for line in lines:
        # An error becomes the exception.
        if line.startswith("error: "):
            lines.read()
        else:
            sys.stderr.write(line)


def _run(line: list[str]) -> tuple[int, str]:
    # A terminal gets the program's own progress bars. A notebook sees only what goes through `sys.stderr`.
    errors = None if sys.stderr is None or sys.stderr.isatty() else subprocess.PIPE
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output,
        subprocess.Popen(line, stdout=output, stderr=errors, encoding="utf-8", errors="replace") as child,
    ):
        reader = threading.Thread(target=_pass_on, args=[child.stderr or io.StringIO()])
        reader.start()
        try:
            # A wait without end would not notice a Ctrl-C that another thread has received.
            while child.poll() is None:
                time.sleep(_POLL)
        finally:
            child.terminate()
            reader.join()
        output.seek(0)
        return child.returncode, output.read()


def command(*arguments: Path | float, check: bool = True) -> dict[str, Any]:
    """Runs `resomatch ARGUMENTS --json` in a child process, and gives its JSON.

        command("run", "--preset", "fcc-ee", "--events", 1e5, "--out", "fcc")

    Ctrl-C ends the child, and a `run` that is started again goes on where it was.

    Raises:
        CheckFailedError: if a check fails, unless `check` is False.
        SetUpError: for bad input or missing set-up.
    """
    words = [os.fspath(one) if isinstance(one, (str, os.PathLike)) else str(one) for one in arguments]
    status, output = _run([sys.executable, _SCRIPT, "--json", *words])
    name = " ".join(["resomatch", *words[:1]])
    try:
        result: dict[str, Any] = json.loads(output)
    except ValueError:
        raise SetUpError(f"`{name}` ended with status {status} and gave no JSON\n{output[:5000]}".strip()) from None
    if status not in (0, 1):
        raise SetUpError(result.get("error", f"`{name}` ended with status {status}"))
    if status == 1 and check:
        raise CheckFailedError(f"a check of `{name}` failed; this exception's `result` tells which", result)
    return result
