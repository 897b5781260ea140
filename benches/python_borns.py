"""Prints, as JSON, the seconds a point that the Python package takes for the Borns of an array of 1e5 events."""

import json
import timeit
from functools import partial

import awkward as ak
import numpy as np

import resomatch as rm

POINTS = 100_000
# The process of benches/amplitudes.rs.
CARD = rm.Card(process="e+ e- > mu+ vm d u~ b b~")


def main() -> None:
    particles = rm.Generator(CARD, POINTS, order="lo").events().particles
    momenta = particles[particles.status != 2].momentum
    points = np.stack([ak.to_numpy(momenta[name]) for name in ("E", "px", "py", "pz")], axis=-1)
    born = rm.Amplitudes(CARD).born
    calls = {"one core": partial(born, points, threads=1), "all cores": partial(born, points)}
    print(json.dumps({name: min(timeit.repeat(call, number=1, repeat=50)) / POINTS for name, call in calls.items()}))


if __name__ == "__main__":
    main()
