"""What a child process costs: its CPU time, with that of its own children, its wall time and its memory."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any

Record = dict[str, Any]


@dataclass
class Cost:
    cpu_seconds: float
    wall_seconds: float
    megabytes: float


def measure(
    command: Sequence[str | Path],
    output: IO[bytes],
    folder: Path | None = None,
    environment: Mapping[str, str] | None = None,
) -> Cost:
    """Runs `command` to its end. If it fails, so does this program."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=output, cwd=folder, env=environment)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode != 0:
        raise SystemExit(f"status {child.returncode} from: {' '.join(map(str, command))}")
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6)


def measure_json(command: Sequence[str | Path]) -> Record:
    """The JSON object that `command` prints, with the fields of its `Cost`."""
    with tempfile.TemporaryFile() as output:
        cost = measure(command, output)
        output.seek(0)
        return {**json.load(output), **asdict(cost)}
