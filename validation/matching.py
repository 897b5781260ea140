"""Long checks of the matched events: jet rates against the judge, the tail of the weights, and the showered cross section.

They need Pythia, which `resomatch setup` installs. Name the checks to run, or none for all.
"""

import argparse
from pathlib import Path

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
SCHEMES = {"mc@nlo": "MC@NLO", "positive": "positive"}
TOTAL_PRECISION, TOTAL_TOLERANCE = 7e-4, 2e-3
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


def schemes(harness: Harness) -> None:
    """Both schemes against fixed order in the total, and beside each other in the paper's distributions."""
    fixed = harness.run("integrate", "--order=nlo", "--set=cuts=none", f"--precision={TOTAL_PRECISION}")
    total = Measurement(fixed["sigma_fb"], fixed["error_fb"])
    for scheme in SCHEMES:
        flags = [f"--set=matching.scheme={scheme}", f"--events={harness.options.events}", "--out=events.lhe", "--force"]
        made = harness.run("generate", *flags, f"--precision={TOTAL_PRECISION}")
        for name, prefix in [("header", "header_"), ("mean weight", "")]:
            own = Measurement(made[f"{prefix}sigma_fb"], made[f"{prefix}error_fb"])
            change, text = own.change_from(total), f"{scheme}, {name}: {own} fb against {total} at fixed order"
            harness.judge(text, passed=abs(change.value) < (TOTAL_TOLERANCE if prefix else 4 * change.error))
        showered = harness.run("shower", "events.lhe", f"--out={scheme}.json")
        harness.show(f"{scheme}, showered and cut: {Measurement(showered['sigma_fb'], showered['error_fb'])} fb")
    labels = [f"--label={label}" for label in SCHEMES.values()]
    harness.run("plot", *(f"{scheme}.json" for scheme in SCHEMES), *labels, f"--out={harness.options.plots}", "--force")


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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plots", type=lambda path: Path(path).resolve(), default="schemes", help="a folder for them")
    main(parser, [dijet, top_pair, schemes, weights, showers], events=200_000)
