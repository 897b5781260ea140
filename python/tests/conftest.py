"""The tests see the installed package. They compare it with the program that RESOMATCH_PROGRAM names, such as one that
Cargo has built, or else with the package's own command.
"""

import json
import os
import subprocess
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import resomatch as rm

ROOT = Path(__file__).resolve().parents[2]
OWN_COMMAND = str(Path(sysconfig.get_path("scripts")) / "resomatch")
PROGRAM = os.path.abspath(os.environ.get("RESOMATCH_PROGRAM", OWN_COMMAND))


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root() -> Path:
    return ROOT


@pytest.fixture(scope="session")
def own_command() -> str:
    return OWN_COMMAND


@pytest.fixture(scope="session")
def cli() -> Callable[..., Any]:
    """Runs the program, and gives its JSON."""

    def run(*arguments: object, status: int = 0) -> Any:
        done = subprocess.run([PROGRAM, *map(str, arguments), "--json"], capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture(scope="session")
def pythia() -> None:
    rm.install_pythia()


@pytest.fixture
def dijet() -> rm.Card:
    """It is also in dijet.toml."""
    card = rm.Card(process="e+ e- > d d~", sqrt_s=91.2)
    Path("dijet.toml").write_text(str(card))
    return card
