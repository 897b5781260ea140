import gzip
import json
import re
from pathlib import Path

import awkward as ak
import numpy as np
import pylhe
import pytest
import vector

import resomatch as rm


def text_without_build(path):
    return re.sub(r"\d+\.\d+\.\d+ \([^()]*; sources \w+\)", "", Path(path).read_text())


def assert_same(ours, theirs, **tolerance):
    """Each number of each field."""
    assert ak.to_list(ak.num(ours.particles)) == ak.to_list(ak.num(theirs.particles))
    assert ak.almost_equal(ours, theirs, **(tolerance or {"rtol": 0, "atol": 0}))


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ([], {}),
        (["--order=lo", "--maximum=median"], {"order": "lo", "maximum": "median"}),
        (["--sample=hard", "--precision=0.05"], {"sample": "hard", "precision": 0.05}),
        (["--maximum=quantile", "--quantile=0.99"], {"maximum": "quantile", "quantile": 0.99}),
    ],
)
def test_the_events_are_those_of_the_command_in_a_file_and_in_arrays(cli, dijet, flags, options):
    cli("generate", "dijet.toml", "--events=700", "--seed=4", "--out=theirs.lhe", *flags)
    generator = rm.Generator(dijet, 7e2, seed=4, **options)
    generator.write("ours.lhe")
    assert text_without_build("ours.lhe") == text_without_build("theirs.lhe")
    assert_same(generator.events(), rm.EventFile("theirs.lhe").events(), rtol=1e-9, atol=1e-9)


def test_batches_depend_neither_on_their_size_nor_on_the_threads(dijet):
    whole = rm.Generator(dijet, 900, threads=1).events()
    generator = rm.Generator(dijet, 900, threads=3)
    for size, lengths in [(300, [300] * 3), (400, [400, 400, 100]), (1e9, [900])]:
        batches = list(generator.batches(size))
        assert [len(batch) for batch in batches] == lengths
        assert_same(ak.concatenate(batches), whole)


@pytest.fixture(scope="module")
def tops():
    return rm.Generator(rm.Card(weights={"top_mass": [173.5]}), 300, order="lo", precision=0.05)


def test_pylhe_reads_the_same_from_the_file(tops):
    tops.write("tops.lhe.gz")
    ours, theirs = rm.EventFile("tops.lhe.gz").events(), list(pylhe.LHEFile.fromfile("tops.lhe.gz").events)
    names = {"pdg": "id", "colour": "color1", "anticolour": "color2", "mass": "m", "E": "e"}
    for event, other in zip(ours.to_list(), theirs):
        info = other.eventinfo
        assert (event["process"], event["weight"], event["scale"]) == (info.pid, info.weight, info.scale)
        assert event["weights"] == other.weights and len(other.weights) > 3
        for particle, line in zip(event["particles"], other.particles):
            fields = {**particle.pop("momentum"), **particle}
            assert fields == {key: getattr(line, names.get(key, key)) for key in fields}
    assert ak.to_list(ak.num(ours.particles)) == [len(other.particles) for other in theirs]


def test_vector_finds_the_energy_and_the_masses_and_the_weights_give_the_cross_section(tops):
    vector.register_awkward()
    events = tops.events()
    outgoing, resonances = (events.particles[events.particles.status == status] for status in (1, 2))
    assert np.allclose(ak.sum(outgoing.momentum, axis=1).mass, 365, rtol=1e-9)
    assert np.allclose(ak.flatten(resonances.momentum.mass), ak.flatten(resonances.mass), rtol=1e-6)
    assert 1000 * ak.mean(events.weight) == pytest.approx(tops.sigma_fb, rel=0.05)


def test_an_event_that_lacks_a_named_weight_keeps_the_others():
    wgt = '<wgt id="{}">{}</wgt>'.format
    lists = [wgt("a", 1) + wgt("b", 2), wgt("b", 4), wgt("a", 5), ""]
    events = "".join(
        f"<event>\n1 1 1 9 0 0\n22 1 0 0 0 0 0 0 1 1 0 0 9\n<rwgt>{one}</rwgt>\n</event>\n" for one in lists
    )
    header = '<header><initrwgt><weight id="a"/><weight id="b"/></initrwgt></header>'
    start = "<init>\n11 -11 5 5 0 0 0 0 -4 1\n1 0.1 1 1\n</init>"
    Path("other.lhe").write_text(f'<LesHouchesEvents version="3.0">\n{header}\n{start}\n{events}</LesHouchesEvents>\n')
    weights = rm.EventFile("other.lhe").events().weights
    np.testing.assert_array_equal([weights.a, weights.b], [[1, np.nan, 5, np.nan], [2, 4, np.nan, np.nan]])


def test_a_file_that_is_cut_short_gives_its_events_and_then_the_fault(dijet):
    rm.Generator(dijet, 25, order="lo").write("whole.lhe")
    text = Path("whole.lhe").read_text()
    Path("cut.lhe.gz").write_bytes(gzip.compress(text[: text.rindex("<event") + 60].encode()))
    lengths = []
    with pytest.raises(rm.InputError, match="event 25"):
        lengths.extend(len(batch) for batch in rm.EventFile("cut.lhe.gz").batches(10))
    assert lengths == [10, 10, 4]
    with pytest.raises(rm.InputError):
        rm.EventFile("cut.lhe.gz").events()


@pytest.mark.usefixtures("pythia")
def test_the_shower_and_the_analysis_equal_those_of_the_commands(cli, tops):
    tops.write("tops.lhe")
    setting, cut = "StringZ:aLund = 0.7", {"cuts.min_jet_pt": 30}
    ours = rm.shower("tops.lhe", level="hadrons", events=260, pythia=[setting], set=cut, hepmc="ours.hepmc", seed=9)
    flags = ["--level=hadrons", "--events=260", "--pythia", setting, "--set=cuts.min_jet_pt=30", "--seed=9"]
    cli("shower", "tops.lhe", *flags, "--hepmc=theirs.hepmc", "--out=theirs.json")
    assert ours.histograms == rm.Histograms.load("theirs.json") and 0 < ours.sigma_fb < ours.inclusive_sigma_fb
    assert text_without_build("ours.hepmc") == text_without_build("theirs.hepmc")

    ours = rm.analyse("tops.lhe", set=cut)
    assert ours == rm.analyse("tops.lhe", card=rm.Card(cut, weights={"top_mass": [173.5]}))
    with pytest.raises(rm.Error, match="sqrt_s"):
        rm.analyse("tops.lhe", card=rm.Card(sqrt_s=500))
    cli("analyse", "tops.lhe", "--set=cuts.min_jet_pt=30", "--out=hard.json")
    stored = json.loads(Path("hard.json").read_text())
    assert (ours.events, ours.sigma_fb) == (300, stored["result"]["sigma_fb"])
    first = stored["observables"][0]
    for index, weight in enumerate(stored["weights"]):
        histogram = ours.histograms[first["name"]].with_weight(weight)
        assert histogram.values().tolist() == [one["sigma_fb"][index] for one in first["bins"]]
