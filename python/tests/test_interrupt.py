"""Ctrl-C, the GIL and progress bars. Each long call would take hours, so none of this depends on the machine's speed."""

import _thread
import faulthandler
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import resomatch as rm

MUONS = rm.Card(process="e+ e- > mu+ mu-", sqrt_s=10)
# Enough for any call to be under way.
HEAD_START = 0.7
PATIENCE = 120


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    """A job in the background ignores it. If it still has no effect, the tests end with the place where they hang."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    faulthandler.dump_traceback_later(2 * PATIENCE, exit=True, file=sys.__stderr__)
    yield
    faulthandler.cancel_dump_traceback_later()
    signal.signal(signal.SIGINT, handler)


def threads_at_work():
    return len(os.listdir("/proc/self/task"))


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def interrupt(call):
    """The timer is a thread of Python's, so it fires only if the call has released the GIL."""
    before, timer = threads_at_work(), threading.Timer(HEAD_START, _thread.interrupt_main)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
    wait_until(lambda: threads_at_work() <= before)


def loops(root):
    points = json.loads((root / "validation/reference/amplitudes/virtual.json").read_text())["points"]
    rm.Amplitudes(rm.Card()).one_loop(np.tile(points[0]["momenta"], (200_000, 1, 1)), threads=1)


def endless(t):
    while True:
        pass


@pytest.mark.parametrize(
    "call",
    [
        lambda _: rm.integrate(rm.Card(), "nlo", precision=1e-6),
        lambda _: rm.scan(rm.Card(), [365, 500], "lo", precision=1e-6),
        lambda _: rm.Generator(rm.Card.preset("fcc-ee"), 1e9, precision=1e-5),
        lambda _: rm.Generator(MUONS, 1e12, order="lo").write("events.lhe.gz"),
        lambda _: max(map(len, rm.Generator(MUONS, 1e12, order="lo").batches())),
        lambda root: rm.derive(*sorted((root / "derivations").glob("*.toml")) * 20, threads=1),
        lambda _: rm.stress_function(endless, "t", vars={"t": (0, 1)}, limit="t -> 0"),
        lambda _: rm.command("integrate", "--order=nlo", "--precision=1e-6"),
        loops,
    ],
    ids=["integrate", "scan", "warm-up", "write", "batches", "derive", "stress_function", "command", "loops"],
)
def test_ctrl_c_ends_a_call_and_leaves_no_thread_and_no_file(root, call):
    interrupt(lambda: call(root))
    assert not os.listdir() and rm.integrate(MUONS, "lo").sigma_fb > 0


@pytest.mark.usefixtures("pythia")
def test_ctrl_c_ends_every_pythia(dijet):
    rm.Generator(dijet, 1e5, order="lo").write("events.lhe")
    interrupt(lambda: rm.shower("events.lhe", level="hadrons", hepmc="showered.hepmc.gz", threads=2))
    assert sorted(os.listdir()) == ["dijet.toml", "events.lhe"]
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_a_loop_that_is_left_stops_the_generator():
    generator, before = rm.Generator(MUONS, 1e12, order="lo"), threads_at_work()
    assert len(next(generator.batches(5))) == 5
    wait_until(lambda: threads_at_work() <= before)


def test_ctrl_c_ends_the_command(own_command):
    line = [own_command, "generate", "--set=process=e+ e- > mu+ mu-", "--order=lo", "--events=1e12", "--out=-"]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as child:
        child.stdout.read(1)
        child.send_signal(signal.SIGINT)
        assert child.wait(PATIENCE) == -signal.SIGINT


@pytest.mark.parametrize("progress", [True, None])
def test_a_bar_is_drawn_when_it_is_asked_for_and_not_into_a_log(capfd, progress):
    generator = rm.Generator(MUONS, 1e12, order="lo", progress=False)
    interrupt(lambda: generator.write(Path("events.lhe"), progress=progress))
    errors = capfd.readouterr().err
    assert "events:   0%|" in errors if progress else errors == ""


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_worker_gets_threads_of_its_own():
    ours = rm.integrate(MUONS, "lo")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(rm.integrate, (MUONS, "lo")).get(PATIENCE) == ours
