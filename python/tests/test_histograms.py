import json
import math
import pickle
from pathlib import Path

import boost_histogram
import hist
import mplhep
import numpy as np
import pytest
import uhi.io.json
import uhi.schema
from matplotlib.figure import Figure
from uhi.typing.plottable import PlottableAxisGeneric, PlottableHistogram

import resomatch as rm


@pytest.fixture(scope="module")
def integral():
    card = rm.Card(histograms={"m_top_lep": {"edges": [168, 172, 173, 175]}})
    return rm.integrate(card, "lo", precision=0.02, seed=5, threads=1)


def without_build(path):
    return {**json.loads(Path(path).read_text()), "build": None}


def test_an_integral_and_its_files_equal_those_of_the_command(cli, integral):
    flags = [
        "integrate",
        "--set=histograms.m_top_lep.edges=[168,172,173,175]",
        "--order=lo",
        "--precision=0.02",
        "--seed=5",
    ]
    theirs = cli(*flags, "--out=theirs.json")
    assert [integral.sigma_fb, integral.error_fb, integral.points] == [
        theirs[k] for k in ("sigma_fb", "error_fb", "points")
    ]
    integral.histograms.save("ours.json")
    assert without_build("ours.json") == without_build("theirs.json")
    assert rm.Histograms.load("theirs.json") == integral.histograms == pickle.loads(pickle.dumps(integral)).histograms
    cli(*flags, "--out=theirs.yoda")
    integral.histograms.save("ours.yoda")
    ours, theirs = (
        Path(name).read_text().replace(build, "")
        for name, build in [("ours.yoda", rm.BUILD), ("theirs.yoda", theirs["build"])]
    )
    assert ours == theirs


@pytest.mark.parametrize("subtraction", ["cs", "shower"])
def test_the_nlo_dijet_equals_the_command_and_the_exact_result(cli, dijet, subtraction):
    nlo = rm.integrate(dijet, "nlo", subtraction=subtraction, seed=2)
    assert (
        nlo.sigma_fb
        == cli("integrate", "dijet.toml", "--order=nlo", f"--subtraction={subtraction}", "--seed=2")["sigma_fb"]
    )
    lo = rm.integrate(dijet, "lo", precision=1e-4)
    for weight, scale in [("central", 1), ("mu_r_half", 0.5), ("mu_r_double", 2)]:
        sigma, error = nlo.histograms.totals_fb[weight]
        assert abs(sigma - lo.sigma_fb * (1 + dijet.alpha_s(scale * dijet.mu_r) / math.pi)) < 4 * math.hypot(
            error, lo.error_fb
        )


def test_a_scan_equals_that_of_the_command(cli, dijet):
    ours = rm.scan(dijet, np.array([89, 91, 93]), "nlo", seed=3)
    theirs = cli("scan", "dijet.toml", "--energies=89,91,93", "--order=nlo", "--seed=3")["curves"][0]["points"]
    for key in ("sqrt_s", "sigma_fb", "error_fb", "scales_fb"):
        assert getattr(ours, key).tolist() == [point[key] for point in theirs]


def test_a_histogram_has_the_plotting_protocol_and_adds_up_to_the_total(integral):
    histogram = integral.histograms["m_top_lep"]
    assert isinstance(histogram, PlottableHistogram) and isinstance(histogram.axes[0], PlottableAxisGeneric)
    assert list(histogram.axes[0]) == [(168, 172), (172, 173), (173, 175)] and histogram.axes[0][-1] == (173, 175)
    assert histogram.values(flow=True).sum() == pytest.approx(integral.sigma_fb, rel=1e-9)
    assert histogram.values().tolist() == histogram.values(flow=True)[1:-1].tolist()
    uhi.schema.validate(json.loads(json.dumps({"one": histogram._to_uhi_()}, default=uhi.io.json.default)))


@pytest.mark.parametrize(
    "convert", [hist.Hist, boost_histogram.Histogram, lambda one: hist.Hist(one._to_boost_histogram_())]
)
def test_hist_takes_values_errors_flows_and_names(integral, convert):
    ours = integral.histograms["m_top_lep"]
    theirs = convert(ours)
    for method in ("values", "variances"):
        assert getattr(theirs, method)(flow=True).tolist() == getattr(ours, method)(flow=True).tolist()
    assert ours.counts() == pytest.approx(theirs.values() ** 2 / theirs.variances())
    assert (theirs.axes[0].name, theirs.axes[0].label) == ("m_top_lep", "m_top_lep [GeV]")
    assert theirs[hist.loc(172.5)].value == ours.values()[1]


def test_mplhep_draws_the_values_with_their_errors(integral):
    histogram, axes = integral.histograms["m_top_lep"], Figure().subplots()
    (drawn,) = mplhep.histplot(histogram, ax=axes, flow="none")
    assert drawn.stairs.get_data().values.tolist() == histogram.values().tolist()
    bars = np.array(drawn.errorbar.lines[2][0].get_segments())[:, :, 1]
    assert (bars[:, 1] - bars[:, 0]) / 2 == pytest.approx(histogram.errors())
    assert axes.get_xlabel() == "m_top_lep [GeV]"
