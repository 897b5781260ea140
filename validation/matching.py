"""Long checks of the matched events: jet rates against the judge, the tail of the weights, and the showered cross section.

They need Pythia, which `resomatch setup` installs. Name the checks to run, or none for all.
"""

import argparse

from harness import Harness, Measurement, main

DIJET = ["--set=process=e+ e- > d d~", "--set=sqrt_s=91.1876"]
# Both dampings, with each alpha and cut-off of the paper.
MATCHINGS = [
    ["damping=smooth"],
    ["alpha=1"],
    ["alpha=4"],
    ["cutoff=0.25"],
    ["cutoff=1"],
    ["damping=step"],
    ["damping=step", "cutoff=0.25"],
    ["damping=step", "cutoff=1"],
]
# In units of the common weight.
LARGEST_WEIGHT = 50
MASSLESS_LIGHT, MASSLESS_B = [f"--pythia={quark}:m0=0" for quark in range(1, 5)], ["--pythia=5:m0=0"]
NO_B_PAIRS = ["--pythia=TimeShower:nGluonToQuark=4"]
SHOWERS = {
    "all quarks massless in the shower": MASSLESS_LIGHT + MASSLESS_B,
    "only the b massless": MASSLESS_B,
    "no g -> b b~": NO_B_PAIRS,
    "pseudorapidity in the cuts": ["--set=cuts.eta=pseudorapidity"],
    "hadrons": ["--level=hadrons"],
}


def jet_rates(harness: Harness, process: list[str]) -> None:
    """The measured difference itself must be within the tolerance, with no allowance for its error."""
    for matching in MATCHINGS:
        settings = [f"--set=matching.{choice}" for choice in matching]
        result = harness.run("judge", *process, *settings, f"--events={harness.options.events}")
        for comparison in result["contenders"][0]["comparisons"]:
            difference = Measurement(**comparison["difference"])
            text = f"{', '.join(matching)}: {comparison['name']}: {difference.percent()}"
            if "jet" in comparison["name"]:
                harness.judge(text, passed=abs(difference.value) < comparison["tolerance"])
            else:
                harness.judge(text, passed=comparison["status"] != "failed")


def dijet(harness: Harness) -> None:
    jet_rates(harness, DIJET)


def top_pair(harness: Harness) -> None:
    jet_rates(harness, [])


def weights(harness: Harness) -> None:
    """Ten million events of the default card, which take 5 GB, and a million with the paper's model."""
    for model, events in [("pythia", "1e7"), ("paper", "1e6")]:
        flags = [f"--set=matching.model={model}", f"--events={events}", "--no-shower", "--no-fixed-order"]
        largest = harness.run("run", *flags, f"--out={model}")["overweight_largest"]
        harness.judge(f"model {model}: the largest of {events} weighs {largest:.1f}", passed=largest <= LARGEST_WEIGHT)


def showers(harness: Harness) -> None:
    """How the fiducial cross section of the paper's events depends on what Eq. (4.2) may have been made with."""
    events = f"--events={harness.options.events}"
    harness.run("generate", "--set=matching.unresolved=keep", events, "--out=events.lhe", "--force")

    def fiducial(flags: list[str]) -> Measurement:
        result = harness.run("shower", "events.lhe", *flags)
        shared = result["normalisation_error"] * result["sigma_fb"]
        return Measurement(result["sigma_fb"], (result["error_fb"] ** 2 - shared**2) ** 0.5)

    baseline = fiducial([])
    harness.show(f"partons: {baseline} fb. All showers have the same events, so the errors below are upper limits.")
    for name, flags in SHOWERS.items():
        harness.show(f"{name}: {fiducial(flags).change_from(baseline).percent()}")


if __name__ == "__main__":
    main(argparse.ArgumentParser(description=__doc__), [dijet, top_pair, weights, showers], events=200_000)
