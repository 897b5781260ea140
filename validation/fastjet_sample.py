"""Writes seeded random events with their k_T, Durham and generalised e+ e- jets from FastJet, as a judge of our clustering.

With no options it remakes validation/reference/fastjet.json, which a unit test reads. With --compare it writes a
sample to a temporary file and runs that test on it. Needs `pip install fastjet`.
"""

import argparse
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import fastjet  # type: ignore[import-not-found, import-untyped, unused-ignore]

ROOT = Path(__file__).resolve().parent.parent
TEST = "analysis::tests::clustering::jets_equal_those_of_fastjet"
SIZES = [6, 7, 7, 7, 7, 12, 25, 60]
LARGE_SIZES = [*SIZES, 150, 400]
RADII = [0.4, 0.4, 0.7, 1.5, 0.4]


def particle(rng: random.Random, rapidity: float, azimuth: float) -> list[float]:
    """[E, px, py, pz] near this direction, massless or with a hadron's mass, rounded to keep the file small."""
    spread = rng.choice([0.03, 0.3])
    rapidity, azimuth = rng.gauss(rapidity, spread), rng.gauss(azimuth, spread)
    pt = math.exp(rng.uniform(math.log(0.1), math.log(100.0)))
    mass = rng.choice([0.0, 0.14, 5.3])
    px, py = round(pt * math.cos(azimuth), 6), round(pt * math.sin(azimuth), 6)
    pz = round(math.hypot(pt, mass) * math.sinh(rapidity), 6)
    return [math.ceil(math.hypot(px, py, pz, mass) * 1e6) / 1e6, px, py, pz]


def event(rng: random.Random, size: int, radius: float) -> dict[str, object]:
    """Sprays of particles, and their jets by falling pT. A jet's last number counts its b quarks."""
    axes = [(rng.uniform(-2.5, 2.5), rng.uniform(-math.pi, math.pi)) for _ in range(4 + size // 20)]
    momenta = [particle(rng, *rng.choice(axes)) for _ in range(size)]
    b_quarks = [rng.choice([0, 0, 0, 1, -1]) for _ in momenta]
    inputs = [fastjet.PseudoJet(px, py, pz, e) for e, px, py, pz in momenta]
    for index, pseudojet in enumerate(inputs):
        pseudojet.set_user_index(index)

    def jets(definition: object, count: int | None = None) -> list[list[float]]:
        sequence = fastjet.ClusterSequence(inputs, definition)
        found = sequence.inclusive_jets() if count is None else sequence.exclusive_jets(count)
        return [
            [jet.E(), jet.px(), jet.py(), jet.pz(), sum(b_quarks[c.user_index()] for c in jet.constituents())]
            for jet in fastjet.sorted_by_pt(found)
        ]

    power = rng.choice([-1.0, 0.0, 0.5, 1.0])
    return {
        "radius": radius,
        "power": power,
        "particles": [[*p, b] for p, b in zip(momenta, b_quarks, strict=True)],
        "jets": jets(fastjet.JetDefinition(fastjet.kt_algorithm, radius)),
        "durham": jets(fastjet.JetDefinition0Param(fastjet.ee_kt_algorithm), count=rng.choice([2, 4, 6])),
        "generalised": jets(fastjet.JetDefinition2Param(fastjet.ee_genkt_algorithm, radius, power)),
    }


def write(path: Path, events: int, sizes: list[int], seed: int) -> None:
    rng = random.Random(seed)
    lines = [json.dumps(event(rng, sizes[i % len(sizes)], rng.choice(RADII))) for i in range(events)]
    credit = f"{fastjet.fastjet_version_string()} (Cacciari, Salam, Soyez), by validation/fastjet_sample.py"
    path.write_text(f'{{"source": {json.dumps(credit)}, "events": [\n' + ",\n".join(lines) + "\n]}\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compare", type=int, metavar="EVENTS", help="compare this many events of 6 to 400 particles")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if args.compare is None:
        write(ROOT / "validation/reference/fastjet.json", 2 * len(SIZES), SIZES, args.seed)
        return 0
    with tempfile.TemporaryDirectory() as folder:
        sample = Path(folder) / "fastjet.json"
        write(sample, args.compare, LARGE_SIZES, args.seed)
        command = ["cargo", "test", "--no-default-features", "--lib", TEST, "--", "--exact", "--nocapture"]
        environment = {**os.environ, "FASTJET_SAMPLE": str(sample)}
        result = subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True, check=False)
    print(result.stdout)
    # Cargo also succeeds when no test has this name.
    return int(result.returncode != 0 or f"{args.compare} events agree" not in result.stdout)


if __name__ == "__main__":
    sys.exit(main())
