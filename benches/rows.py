"""The measurements of compare.py. Each function in `ROWS` runs one and gives its lines of the table."""

import argparse
import functools
import importlib.util
import json
import math
import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import sherpa
from measure import Record, measure_json

ROOT = Path(__file__).resolve().parent.parent
# Its only cut is the technical one on m(b bbar), which `generate` applies too. So both programs sample the same space.
SHARED_CARD = ROOT / "validation/cards/lo-a.toml"
PRECISION = 1e-3
# Seconds a point of MadGraph5_aMC@NLO 3.1.1 and its MadLoop with Ninja: the best of three runs on a Xeon at 2.1 GHz.
# They are from another machine, so no ratio is formed with them.
MADGRAPH = {"born": 44.8e-6, "real": 333e-6, "virtual": 33.4e-3}
SHERPA_WITH_ISR = "406 CPU seconds for 2%"
# A correct program is further from Sherpa in fewer than one run of ten thousand.
LARGEST_PULL = 4.0
# A run is repeated until it has been made this often, or has taken this many CPU seconds in all.
REPEATS, REPEAT_SECONDS = 3, 30.0


@dataclass
class Line:
    """`ratio` is above one where we are better. The target is for the ratio if there is one, and else for `ours`."""

    label: str
    ours: float
    baseline: float | None = None
    ratio: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    note: str = ""
    # Whether a miss means a wrong result, rather than a slow one.
    is_check: bool = False

    def is_met(self) -> bool:
        value = self.ours if self.ratio is None else self.ratio
        return (self.at_least is None or value >= self.at_least) and (self.at_most is None or value <= self.at_most)


def fastest(run: Callable[[], Record], key: str = "cpu_seconds") -> Record:
    runs = [run()]
    while len(runs) < REPEATS and sum(made["cpu_seconds"] for made in runs) < REPEAT_SECONDS:
        runs.append(run())
    return min(runs, key=lambda made: made[key])


class Bench:
    """Runs our program, and Sherpa unless `baseline` has its result already."""

    def __init__(self, options: argparse.Namespace, baseline: Record) -> None:
        self.options, self.baseline = options, baseline
        self.work: Path = options.work
        self.file = self.work / "events.lhe"

    def run(self, *arguments: str | Path, threads: int = 1) -> Record:
        return measure_json([self.options.program, *arguments, f"--threads={threads}", "--json"])

    def size(self, events: int) -> int:
        return max(1, round(events * float(self.options.size)))

    def generate(self, events: int, *arguments: str | Path, threads: int = 1) -> Record:
        output = [f"--events={self.size(events)}", f"--out={self.file}", "--force"]
        return self.run("generate", *arguments, *output, threads=threads)

    def integrate(self, precision: float, *arguments: str | Path, threads: int = 1) -> Record:
        return self.run("integrate", *arguments, f"--precision={precision / self.options.size**0.5}", threads=threads)

    def sherpa_integration(self) -> Record:
        if "integration" not in self.baseline:
            program, card = sherpa.Sherpa(self.work, self.options.python), self.run("card", SHARED_CARD)
            self.baseline["integration"] = program.integrate(card, self.options.sherpa_steps)
        return dict(self.baseline["integration"])

    def sherpa_events(self) -> Record | None:
        if self.options.no_sherpa:
            return None
        if "events" not in self.baseline:
            self.sherpa_integration()
            file, seconds = sherpa.Sherpa(self.work, self.options.python).generate(10_000)
            found = self.run("inspect", file)
            self.baseline["events"] = {key: found[key] for key in ("events", "sigma_fb", "error_fb")}
            self.baseline["events"]["cpu_seconds"] = seconds
        return dict(self.baseline["events"])


def agreement(label: str, ours: Record, theirs: Record) -> Line:
    pull = abs(ours["sigma_fb"] - theirs["sigma_fb"]) / math.hypot(ours["error_fb"], theirs["error_fb"])
    note = " and ".join(f"{run['sigma_fb']:.3f} +- {run['error_fb']:.3f}" for run in (ours, theirs))
    return Line(f"{label}, errors from Sherpa", pull, at_most=LARGEST_PULL, note=f"{note} fb", is_check=True)


def event_rate(order: str, ours: Record, theirs: Record | None, target: float) -> Iterator[Line]:
    label, rate = f"{order} events a CPU second", ours["events"] / ours["cpu_seconds"]
    note = f"{ours['events']} events, with the warm-up"
    if theirs is None:
        yield Line(label, rate, note=note)
    else:
        baseline = theirs["events"] / theirs["cpu_seconds"]
        yield Line(label, rate, baseline, rate / baseline, at_least=target, note=f"{note}; Sherpa's, at LO, without")
    yield Line(f"{order} cross section in overweight events, %", 100 * ours["overweight"]["share"], at_most=1)


def criterion(bench: Bench, *names: str) -> str:
    """Runs these kernels, or all, and gives what was printed."""
    command = ["cargo", "bench", "--bench=amplitudes", "--", "--measurement-time=3", "--warm-up-time=0.5", *names]
    environment = {**os.environ, "CRITERION_HOME": str(bench.work / "criterion")}
    return subprocess.check_output(command, cwd=ROOT, env=environment, text=True)


def kernel_seconds(bench: Bench, name: str) -> float:
    """For one element, in the fastest sample."""
    folder = bench.work / "criterion/amplitudes" / name / "new"
    sample, about = (json.loads((folder / file).read_text()) for file in ("sample.json", "benchmark.json"))
    call = min(time / calls for time, calls in zip(sample["times"], sample["iters"], strict=True))
    return float(1e-9 * call / about["throughput"]["Elements"])


def kernels(bench: Bench) -> Iterator[Line]:
    """The matrix elements. Builds this source tree, and ignores --program."""
    printed, seconds = criterion(bench), functools.partial(kernel_seconds, bench)
    for name, theirs in MADGRAPH.items():
        note = f"MadGraph took {1e6 * theirs:g} on another machine"
        yield Line(f"{name}, microseconds a point", 1e6 * seconds(name), note=note)
    yield Line("virtual when rescued, microseconds a point", 1e6 * seconds("virtual, rescued"))
    peak = 1e-9 / seconds("peak")
    for name, count in zip(["born", "real"], re.findall(r"real: \[(\d+), (\d+)\]", printed)[0], strict=True):
        rate = 1e-9 * int(count) / seconds(name)
        yield Line(f"{name}, GFLOP/s against the unfused peak", rate, peak, rate / peak, note=f"{count} a point")


def python(bench: Bench) -> Iterator[Line]:
    """Borns on a NumPy array, against their time in Rust. Needs the package in the Python that runs this script."""
    label = "Born from Python, microseconds a point"
    if importlib.util.find_spec("resomatch") is None:
        yield Line(label, math.nan, note="not run: this Python lacks the package")
        return
    criterion(bench, "born")
    kernel, array = (kernel_seconds(bench, name) for name in ("born", "born, array"))
    rust, ours = min(kernel, array), measure_json([sys.executable, ROOT / "benches/python_borns.py"])
    note = f"in Rust, the faster of the same array, {1e6 * array:.3g}, and the bare kernel, {1e6 * kernel:.3g}"
    yield Line(label, 1e6 * ours["one core"], 1e6 * rust, note=note)
    yield Line("its time over that in Rust", ours["one core"] / rust, at_most=1.5)
    yield Line("the same on all cores", ours["all cores"] / rust)


def lo_integration(bench: Bench) -> Iterator[Line]:
    """CPU time to an LO cross section of 0.1%, against Sherpa."""
    ours = fastest(lambda: bench.integrate(PRECISION, SHARED_CARD, "--order=lo"))
    if bench.options.no_sherpa:
        yield Line("LO cross section to 0.1%, CPU seconds", ours["cpu_seconds"])
        return
    theirs = bench.sherpa_integration()
    last = theirs["steps"][-1]
    time, baseline = ours["cpu_seconds"], sherpa.seconds_to(PRECISION / bench.options.size**0.5, theirs)
    note = f"Sherpa's is scaled from {last['error_fb'] / last['sigma_fb']:.3%} in {theirs['cpu_seconds']:.0f} s"
    yield Line("LO cross section to 0.1%, CPU seconds", time, baseline, baseline / time, at_least=100, note=note)
    yield agreement("LO cross section", ours, last)


def lo_events(bench: Bench) -> Iterator[Line]:
    """Unweighted LO events written to a file, against Sherpa."""
    theirs, ours = bench.sherpa_events(), fastest(lambda: bench.generate(100_000, SHARED_CARD, "--order=lo"))
    yield from event_rate("LO", ours, theirs, 100)
    if theirs is not None:
        yield agreement("LO events' cross section", ours, theirs)


def nlo_events(bench: Bench) -> Iterator[Line]:
    """NLO events of the default card against Sherpa's LO rate, and their negative fractions."""
    theirs, ours = bench.sherpa_events(), fastest(lambda: bench.generate(100_000))
    yield from event_rate("NLO", ours, theirs, 10)
    yield Line("NLO effective events a CPU second", ours["effective_events"] / ours["cpu_seconds"])
    for part in ours["processes"]:
        limit, note = 3 if part["kind"] == "S" else None, f"{part['events']} events"
        yield Line(f"negative in {part['kind']}, %", 100 * part["negative_fraction"], at_most=limit, note=note)
    yield Line("negative in all, %", 100 * ours["negative_fraction"], at_most=15)


def shower(bench: Bench) -> Iterator[Line]:
    """`shower`, with its start and its analysis, against Pythia's bare next() on the same NLO events."""
    python, commands = bench.run("setup")["python"], bench.work / "shower.cmnd"
    events = bench.generate(10_000)["events"]
    for level in ("partons", "hadrons"):
        arguments = ["shower", str(bench.file), f"--level={level}"]
        commands.unlink(missing_ok=True)
        bench.run(*arguments, f"--cmnd={commands}")
        bare = [python, ROOT / "benches/bare_pythia.py", commands, str(events)]
        # In turn, so that both meet the same load.
        pairs = [(bench.run(*arguments), measure_json(bare)) for _ in range(REPEATS)]
        ours = max(run["events"] / run["cpu_seconds"] for run, _ in pairs)
        theirs = max(run["events"] / run["next_seconds"] for _, run in pairs)
        yield Line(f"showered to {level}, events a CPU second", ours, theirs, ours / theirs, at_least=0.6)


def schemes(bench: Bench) -> Iterator[Line]:
    """Effective NLO events of both schemes against Pythia's bare next() with hadronisation, and the FCC-ee card."""
    python, commands = bench.run("setup")["python"], bench.work / "shower.cmnd"
    rates = {}
    for scheme, target in [("mc@nlo", 0.6), ("positive", 1.0)]:
        card = f"--set=matching.scheme={scheme}"
        first = fastest(functools.partial(bench.generate, 1000, card))
        yield Line(f"{scheme}: CPU seconds to 1000 events", first["cpu_seconds"])
        made = bench.generate(100_000, card)
        commands.unlink(missing_ok=True)
        bench.run("shower", bench.file, "--level=hadrons", f"--cmnd={commands}")
        bare = measure_json([python, ROOT / "benches/bare_pythia.py", commands, str(bench.size(20_000))])
        ours, theirs = made["effective_events"] / made["cpu_seconds"], bare["events"] / bare["next_seconds"]
        rates[scheme] = made["events"] / made["cpu_seconds"]
        yield Line(f"{scheme}: effective events a CPU second", ours, theirs, ours / theirs, at_least=target)
        yield from quality(scheme, made, 0.5 if scheme == "positive" else None)
    yield Line("positive: effective events, %", 100 * made["effective_events"] / made["events"], at_least=97)
    made = bench.generate(100_000, "--preset=fcc-ee")
    ours, theirs = made["events"] / made["cpu_seconds"], rates["positive"]
    yield Line("fcc-ee: events a CPU second, against the default beams", ours, theirs, ours / theirs, at_least=0.5)
    yield from quality("fcc-ee", made, None)


def quality(name: str, made: Record, most_negative: float | None) -> Iterator[Line]:
    yield Line(f"{name}: negative, %", 100 * made["negative_fraction"], at_most=most_negative)
    yield Line(f"{name}: cross section in overweight events, %", 100 * made["overweight"]["share"], at_most=1)
    yield Line(f"{name}: MB", made["megabytes"], at_most=300)


def three_tev(bench: Bench) -> Iterator[Line]:
    """The positive scheme at 3 TeV."""
    made = bench.generate(1000, "--set=matching.scheme=positive", "--set=sqrt_s=3000")
    yield Line("3 TeV: events a CPU second", made["events"] / made["cpu_seconds"])
    yield from quality("3 TeV", made, 2)


def isr_integration(bench: Bench) -> Iterator[Line]:
    """CPU time to an LO cross section of 0.1% with ISR, for one channel and for all decays."""
    note = f"Sherpa took {SHERPA_WITH_ISR} for one channel, on another machine"
    for name, card in [("one channel", [str(SHARED_CARD), "--set=beams.isr=true"]), ("fcc-ee", ["--preset=fcc-ee"])]:
        seconds = bench.integrate(PRECISION, *card, "--order=lo")["cpu_seconds"]
        yield Line(f"{name}: LO with ISR to 0.1%, CPU seconds", seconds, note=note)


def nlo_integration(bench: Bench) -> Iterator[Line]:
    """The paper's NLO cross section to 0.1% on two threads. Needs two idle cores."""
    ours = bench.integrate(PRECISION, "--order=nlo", threads=2)
    note = f"{ours['sigma_fb']:.3f} +- {ours['error_fb']:.3f} fb in {ours['cpu_seconds']:.0f} CPU seconds"
    yield Line("NLO cross section to 0.1%, seconds on two threads", ours["wall_seconds"], at_most=600, note=note)


def threads(bench: Bench) -> Iterator[Line]:
    """Two threads against one, by the clock. Needs two idle cores."""

    def line(label: str, run: Callable[[int], Record]) -> Line:
        one, two = fastest(lambda: run(1), "wall_seconds"), fastest(lambda: run(2), "wall_seconds")
        baseline, ours = one["wall_seconds"], two["wall_seconds"]
        return Line(f"{label}, seconds on two threads against one", ours, baseline, baseline / ours, at_least=1.8)

    yield line("NLO to 0.4%", lambda count: bench.integrate(4 * PRECISION, "--order=nlo", threads=count))
    yield line(f"{bench.size(300_000)} LO events", lambda count: bench.generate(300_000, "--order=lo", threads=count))
    yield line(f"{bench.size(50_000)} NLO events", lambda count: bench.generate(50_000, threads=count))


def memory(bench: Bench, order: str) -> Iterator[Line]:
    small, large = (
        [bench.generate(events, f"--order={order.lower()}", threads=2), bench.run("inspect", bench.file)]
        for events in (100_000, 1_000_000)
    )
    for command, *runs in zip(["generate", "inspect"], small, large, strict=True):
        for run in runs:
            yield Line(f"{command} {run['events']} {order} events, MB", run["megabytes"], at_most=200)
        yield Line(f"{command}, growth of the memory", runs[1]["megabytes"] / runs[0]["megabytes"], at_most=1.5)


def lo_memory(bench: Bench) -> Iterator[Line]:
    """Peak memory to write and to read 1e5 and 1e6 LO events. Needs 2 GB of disk."""
    return memory(bench, "LO")


def nlo_memory(bench: Bench) -> Iterator[Line]:
    """The same at NLO."""
    return memory(bench, "NLO")


ROWS: dict[str, Callable[[Bench], Iterator[Line]]] = {
    row.__name__.replace("_", "-"): row
    for group in [
        [kernels, python, lo_integration, isr_integration, lo_events, nlo_events, schemes, three_tev, shower],
        [nlo_integration, threads, lo_memory, nlo_memory],
    ]
    for row in group
}
