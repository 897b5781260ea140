"""Sherpa as a baseline: its installation from PyPI, its run card for validation/cards/lo-a.toml, and its output."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from measure import Cost, Record, measure

VERSION = "3.0.3b2"
# Sherpa's line after each step: the cross section in pb, its error, and the points so far; then the phase.
STEP = re.compile(r"(\S+) pb \+- \( (\S+) pb = \S+ % \) (\d+) \(.*\n(full optimization|integration time)")
COLOUR = re.compile(r"\x1b\[\d*m")


def pole(mass: float, width: float) -> dict[str, float]:
    """From the on-shell values, which our card has."""
    factor = 1 / math.hypot(1, width / mass)
    return {"Mass": mass * factor, "Width": width * factor}


def run_card(card: Record, steps: int) -> Record:
    """The process and parameters of our `card`. JSON is also YAML."""
    masses, widths = card["masses"], card["widths"]
    w, z = pole(masses["w"], widths["w"]), pole(masses["z"], widths["z"])
    alpha = math.sqrt(2) * card["couplings"]["g_mu"] * w["Mass"] ** 2 * (1 - (w["Mass"] / z["Mass"]) ** 2) / math.pi
    massless = {"Massive": False, "Yukawa": 0}
    return {
        "PROCESSES": [{"11 -11 -> -13 14 1 -2 5 -5": {"Order": {"QCD": 0, "EW": 6}}}],
        "SELECTORS": [["Mass", 5, -5, card["min_mbb"], "E_CMS"]],
        "BEAMS": [11, -11],
        "BEAM_ENERGIES": card["sqrt_s"] / 2,
        "PARTICLE_DATA": {
            5: massless,
            15: massless,
            6: {"Mass": masses["top"], "Width": widths["top"], "Yukawa": masses["top"]},
            23: z,
            24: w,
            25: {"Mass": masses["higgs"], "Width": widths["higgs"]},
        },
        "WIDTH_SCHEME": "CMS",
        # Sherpa's own G_mu scheme would take alpha from the complex masses.
        "EW_SCHEME": "alpha0",
        "1/ALPHAQED(0)": 1 / alpha,
        "SCALES": f"VAR{{sqr({masses['top']})}}",
        # The hard process alone, with no radiation before or after it.
        "ME_GENERATORS": ["Comix"],
        **dict.fromkeys(["PDF_LIBRARY", "PDF_SET", "SHOWER_GENERATOR", "FRAGMENTATION"], "None"),
        "YFS": {"MODE": "Off"},
        "BEAM_REMNANTS": False,
        # Eleven steps of warm-up. This version then takes exactly MAXOPT more, whatever INTEGRATION_ERROR says.
        "PSI": {"NOPT": 11, "MAXOPT": steps},
        "RANDOM_SEED": 1,
        "EVENTS": 0,
    }


def seconds_to(precision: float, integration: Record) -> float:
    """The CPU time to a relative error: the warm-up once, and then 1/error^2 grows in proportion to the points."""
    warm, last = [s for s in integration["steps"] if s["phase"] == "full optimization"][-1], integration["steps"][-1]
    before, after = ((step["sigma_fb"] / step["error_fb"]) ** 2 for step in (warm, last))
    if after <= before:
        raise SystemExit("Sherpa's error did not fall after the warm-up: give more --sherpa-steps")
    points = warm["points"] + (last["points"] - warm["points"]) * (precision**-2 - before) / (after - before)
    return float(integration["cpu_seconds"] * points / last["points"])


class Sherpa:
    """An installation in `work`/sherpa, which runs in `work`/sherpa-run."""

    def __init__(self, work: Path, python: str) -> None:
        self.home, self.folder = work / "sherpa", work / "sherpa-run"
        if not (self.home / "bin/Sherpa").exists():
            install = [python, "-m", "pip", "install", "--quiet", f"--target={self.home}", f"sherpa-mc=={VERSION}"]
            if subprocess.run(install, check=False, stdout=sys.stderr).returncode != 0:
                raise SystemExit("Sherpa was not installed. It needs Python 3.12 or later: name one with --python.")

    def run(self, log: str, *arguments: str) -> Cost:
        libraries, share = str(self.home / "lib64/SHERPA-MC"), str(self.home / "share/SHERPA-MC")
        environment = {
            **os.environ,
            **dict.fromkeys(["LD_LIBRARY_PATH", "SHERPA_LIBRARY_PATH"], libraries),
            **dict.fromkeys(["SHERPA_SHARE_PATH", "LHAPDF_DATA_PATH"], share),
            "SHERPA_INCLUDE_PATH": str(self.home / "include/SHERPA-MC"),
        }
        with (self.folder / log).open("wb") as output:
            return measure([self.home / "bin/Sherpa", *arguments], output, self.folder, environment)

    def integrate(self, card: Record, steps: int) -> Record:
        """From nothing: the result, its CPU time, and the state after each step."""
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        (self.folder / "Sherpa.yaml").write_text(json.dumps(run_card(card, steps), indent=1))
        cost = self.run("integration.log")
        log = self.folder / "integration.log"
        states = [
            {"sigma_fb": 1e3 * float(sigma), "error_fb": 1e3 * float(error), "points": int(points), "phase": phase}
            for sigma, error, points, phase in STEP.findall(COLOUR.sub("", log.read_text()))
        ]
        if not states:
            raise SystemExit(f"{log} has no cross section")
        return {"cpu_seconds": cost.cpu_seconds, "steps": states}

    def generate(self, events: int) -> tuple[Path, float]:
        """A file of unweighted events from the stored integration, and its CPU time."""
        if not (self.folder / "Results.zip").exists():
            raise SystemExit(f"{self.folder} has no integration: give --rerun-sherpa")
        settings = [f"EVENTS: {events}", "EVENT_GENERATION_MODE: Unweighted", "EVENT_OUTPUT: LHEF[events]"]
        return self.folder / "events.lhe", self.run("events.log", *settings).cpu_seconds
