"""Each kind of bad input has its exception, with the place and the cause."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import resomatch as rm

DIJET = rm.Card(process="e+ e- > d d~", sqrt_s=10)
POINT = np.array([[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]], dtype=float)
SOFT = {"vars": {"t": (0, 1)}, "limit": "t -> 0"}


def spoilt(particle, change):
    points = np.tile(POINT, (5000, 1, 1))
    points[[4321, 4999], particle] += change
    return rm.Amplitudes(DIJET).born(points)


@pytest.mark.parametrize(
    ("call", "name", "words"),
    [
        (lambda: rm.Card(matching={"cutof": 1}), "set", "did you mean `matching.cutoff`"),
        (lambda: rm.Card(sqrt_s=float("nan")), "set", "sqrt_s"),
        (lambda: rm.Card(process='a"\nsqrt_s = 5'), "set", "process"),
        (lambda: rm.Card.preset("lhc"), "name", '"fcc-ee" or "ilc"'),
        (lambda: rm.Card().alpha_s(-1), "scale", "Landau"),
        (lambda: rm.integrate(DIJET, "nnlo"), "order", '"lo" or "nlo"'),
        (lambda: rm.integrate(DIJET, "lo", precision=0), "precision", "relative error"),
        (lambda: rm.integrate(DIJET, "lo", seed=-1), "seed", "whole number"),
        (lambda: rm.integrate(DIJET, "lo", threads=0), "threads", "whole number"),
        (lambda: rm.integrate(DIJET, "lo", threads=10**6), "threads", "at most"),
        (lambda: rm.scan(DIJET, [20, 10], "lo"), "energies", "rising"),
        (lambda: rm.Generator(DIJET, 2.5), "events", "whole number"),
        (lambda: rm.Generator(DIJET, 10, quantile=0.9), "quantile", "maximum"),
        (lambda: rm.Generator(DIJET, 10, order="lo").write("a.json"), "path", "JSON"),
        (lambda: rm.EventFile("a.lhe").batches(0), "size", "whole number"),
        (lambda: rm.Amplitudes(DIJET).real(POINT), "momenta", "(..., 5, 4)"),
        (lambda: rm.Amplitudes(DIJET).one_loop(POINT, 0), "mu", "positive"),
        (lambda: rm.Amplitudes(DIJET).one_loop([POINT] * 3, [1, 2]), "mu", "shape"),
        (lambda: spoilt(2, [1e-6, 0, 0, 0]), "momenta", "index 4321, momentum 3 is off shell"),
        (lambda: spoilt(2, [0, np.nan, 0, 0]), "momenta", "index 4321, momentum 3 is not finite"),
        (lambda: spoilt(3, 1e-6 * POINT[3]), "momenta", "index 4321, momentum is not conserved"),
        (lambda: rm.Amplitudes(DIJET).born(-POINT), "momenta", "energies are positive"),
        (lambda: rm.DipoleEnd(100, 60, 60), "m_dip", "exceed"),
        (lambda: rm.DipoleEnd(173, 5, 80, top_decay=True), "m_rad", "massless b"),
        (lambda: rm.DipoleEnd(100).emission([0.1, 0.2], [0.1] * 3), "zbar", "shape"),
        (lambda: rm.stress_function(lambda t: t, "t +", **SOFT), "formula", "expected"),
        (lambda: rm.stress_function(lambda u: u, "t", **SOFT), "formula", "argument `u`"),
        (lambda: rm.stress_function(lambda *t: t, "t", **SOFT), "arguments", "must be given"),
        (lambda: rm.stress_function(lambda t: [t, t], "t", **SOFT), "formula", "length 2"),
        (lambda: rm.stress_function(lambda t: t, "t", vars={"t": "[0, 1]"}, limit="t to 0"), "limit", "->"),
        (lambda: rm.stress_function(lambda t: t, "t", digits=20, **SOFT), "digits", "f64"),
    ],
)
def test_a_bad_argument_is_named(call, name, words):
    with pytest.raises(rm.ArgumentError) as caught:
        call()
    assert caught.value.name == name and words in str(caught.value)


@pytest.mark.parametrize(
    "call",
    [
        lambda: rm.Card(sqrt_s=None),
        lambda: rm.Card("card.toml"),
        lambda: rm.integrate("card.toml", "lo"),
        lambda: rm.Generator(DIJET, "10"),
        lambda: rm.Amplitudes(DIJET).born(POINT + 0j),
        lambda: rm.Amplitudes(DIJET).born(np.ma.masked_equal(POINT, 0)),
        lambda: rm.stress_function(lambda t: None, "t", **SOFT),
    ],
)
def test_a_value_of_the_wrong_type_is_not_converted(call):
    with pytest.raises(TypeError):
        call()


def test_a_fault_in_a_file_has_its_place_also_after_pickling():
    Path("card.toml").write_text("sqrt_s = 365\n[matching]\ncutoff = -1\n")
    with pytest.raises(rm.InputError, match="^card.toml:3:") as caught:
        rm.Card.load("card.toml")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.file, copy.line, str(copy)) == ("card.toml", 3, str(caught.value))
    with pytest.raises(rm.InputError, match="^<text>:3:11: unknown name `x`"):
        rm.derive('[[claim]]\nid = "a"\nholds = ["x == 1"]')


@pytest.mark.parametrize(
    "call",
    [rm.Card.load, rm.Histograms.load, rm.derive, rm.stress, rm.analyse, lambda path: rm.EventFile(path).events()],
)
def test_a_missing_file_is_named(call):
    with pytest.raises(FileNotFoundError, match="nothing here") as caught:
        call(Path("nothing here"))
    assert isinstance(caught.value, rm.MissingFileError)


def test_a_file_is_replaced_only_by_force():
    Path("kept.lhe").write_text("mine")
    generator = rm.Generator(DIJET, 3, order="lo")
    with pytest.raises(rm.SetUpError, match="force"):
        generator.write("kept.lhe")
    assert Path("kept.lhe").read_text() == "mine"
    generator.write("kept.lhe", force=True)
    assert len(rm.EventFile("kept.lhe").events()) == 3


def test_without_pythia_the_error_says_how_to_get_it(root, monkeypatch):
    monkeypatch.delenv("RESOMATCH_PYTHON", raising=False)
    monkeypatch.setenv("RESOMATCH_HOME", "empty")
    with pytest.raises(rm.SetUpError, match="setup"):
        rm.shower(root / "tests/samples/0.2.0/events.lhe")
