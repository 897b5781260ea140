import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import resomatch as rm

# Of the reference points.
ALPHA_S, MU = 0.118, 173.0


def reference(root, name):
    """The process, and each key of the points as an array."""
    file = json.loads((root / f"validation/reference/amplitudes/{name}.json").read_text())
    return file["process"], {key: np.array([point[key] for point in file["points"]]) for key in file["points"][0]}


@pytest.mark.parametrize(
    "name", ["born", "born-1500", "born-hadronic", "born-electron", "dijet", "real", "real-dileptonic"]
)
def test_the_trees_agree_with_madgraph(root, name):
    process, theirs = reference(root, name)
    amplitudes = rm.Amplitudes(rm.Card(process=process.removesuffix(" g"), min_electron_angle=5 * ("ve" in process)))
    ours = (
        ALPHA_S * amplitudes.real(theirs["momenta"]) if process.endswith(" g") else amplitudes.born(theirs["momenta"])
    )
    np.testing.assert_allclose(ours, theirs["born"], rtol=1e-9)


def test_a_polarised_born_agrees_with_madgraph(root):
    process, theirs = reference(root, "born-polarised")
    card = rm.Card(process=process, beams={"electron_polarisation": -1, "positron_polarisation": 1})
    np.testing.assert_allclose(rm.Amplitudes(card).born(theirs["momenta"]), theirs["born_lr"], rtol=1e-9)


def test_the_loop_agrees_with_madloop(root):
    process, theirs = reference(root, "virtual")
    for key, ours in rm.Amplitudes(rm.Card(process=process)).one_loop(theirs["momenta"], MU)._asdict().items():
        assert np.max(abs(ALPHA_S * ours - theirs[key]) / theirs["born"]) < 1e-9


def test_each_point_of_a_loop_has_its_own_scale():
    point, mu = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]], np.geomspace(1, 100, 40)
    amplitudes, log = rm.Amplitudes(rm.Card(process="e+ e- > d d~")), np.log(mu**2 / 100)
    form_factor = 4 / 3 / (2 * math.pi) * (math.pi**2 - 8 - 3 * log - log**2)
    np.testing.assert_allclose(
        amplitudes.one_loop([point] * 40, mu).finite / amplitudes.born(point), form_factor, atol=1e-9
    )


@pytest.mark.parametrize("name", ["born", "real"])
def test_the_trees_have_the_bits_of_the_command(root, cli, name):
    process, momenta = "e+ e- > mu+ vm j j b b~", reference(root, name)[1]["momenta"]
    points = [{"momenta": point} for point in momenta.tolist()]
    Path("points.json").write_text(json.dumps({"process": process + " g" * (name == "real"), "points": points}))
    theirs = [point["born"] for point in cli("amplitude", "points.json", "--alpha-s=1")["points"]]
    assert getattr(rm.Amplitudes(rm.Card(process=process)), name)(momenta).tolist() == theirs


@pytest.mark.parametrize("name", ["born", "real"])
def test_a_w_is_the_sum_of_its_decays(root, name):
    def square(outgoing):
        amplitudes = rm.Amplitudes(rm.Card(process=f"e+ e- > {outgoing} b b~"))
        return getattr(amplitudes, name)(reference(root, name)[1]["momenta"])

    channels = {"vm mu+ ta- vt~": 9, "vm mu+ d u~": 6, "u d~ mu- vm~": 6, "u d~ s c~": 4}
    np.testing.assert_allclose(square("W+ W-"), sum(count * square(one) for one, count in channels.items()), rtol=1e-12)


def test_a_value_depends_on_no_shape_order_or_thread(root):
    amplitudes, momenta = rm.Amplitudes(rm.Card()), reference(root, "born")[1]["momenta"]
    single = np.array([amplitudes.born(point) for point in momenta])
    assert np.ndim(amplitudes.born(momenta[0])) == 0 and amplitudes.born(momenta[:0]).shape == (0,)
    choice = np.random.default_rng(1).integers(len(momenta), size=(3, 2347))
    for points in (momenta[choice], np.asfortranarray(momenta[choice]), momenta[choice].astype(">f8")):
        assert np.array_equal(amplitudes.born(points), single[choice])
    with ThreadPoolExecutor(3) as pool:
        assert np.array_equal(list(pool.map(amplitudes.born, momenta[choice])), single[choice])
    assert np.array_equal(pickle.loads(pickle.dumps(amplitudes)).born(momenta[::-3], threads=1), single[::-3])


def test_a_pole_gives_nan_and_leaves_its_neighbours():
    beams, root5 = [[5, 0, 0, 5], [5, 0, 0, -5]], math.sqrt(5)
    collinear = [*beams, [3, 3, 0, 0], [5, -5, 0, 0], [2, 2, 0, 0]]
    wide = [*beams, [3, 2, root5, 0], [3, 2, -root5, 0], [4, -4, 0, 0]]
    values = rm.Amplitudes(rm.Card(process="e+ e- > d d~")).real([wide, collinear, wide])
    assert np.isnan(values).tolist() == [False, True, False]


@pytest.mark.parametrize("model", ["pythia", "paper"])
@pytest.mark.parametrize(
    ("masses", "flags"), [((91, 0, 0), []), ((173, 0, 80.4), ["--top-decay"]), ((500, 173, 171), [])]
)
def test_dipole_quantities_have_the_bits_of_the_command(cli, masses, flags, model):
    end = rm.DipoleEnd(*masses, top_decay=bool(flags), cutoff=1, model=model)
    y = end.y_max * np.geomspace(1e-9, 0.9, 11)
    least, largest = end.zbar_range(y)
    zbar = least + 0.3 * (largest - least)
    ours = {**end.emission(y, zbar)._asdict(), "zbar_min": least, "zbar_max": largest}
    flags = [*flags, "--cutoff=1", f"--model={model}", *map("--m-{}={}".format, ["dip", "rad", "rec"], masses)]
    for index in range(len(y)):
        theirs = cli("dipole", *flags, f"--y={float(y[index])!r}", f"--zbar={float(zbar[index])!r}")
        for key in ("z_ps", "one_minus_z_ps", "pt2", "j_var", "j_cs", "zbar_min", "zbar_max"):
            assert ours[key][index] == theirs[key], key
        assert (ours["counterterm"][index] > 0) == theirs["emitted"]
    assert (end.y_max, end.emission_integral) == (theirs["y_max"], theirs["emission_integral"])


@pytest.mark.parametrize(("top_decay", "measured", "error"), [(True, 7.762, 0.016), (False, 9.991, 0.032)])
def test_the_counterterm_integrates_to_what_pythia_emits(top_decay, measured, error):
    """The numbers are those of validation/reference/pythia-first-emission.toml."""
    end, steps = rm.DipoleEnd(173, 0, 80.4, top_decay=top_decay), 1000
    middles, span = (np.arange(steps) + 0.5) / steps, 12.0
    y, zbar = np.exp(-span * middles)[:, None], np.exp(-span * middles)
    emission = end.emission(y, zbar)
    integral = np.sum(2 * math.pi * emission.counterterm * emission.j_cs * y * zbar, where=emission.inside)
    assert abs(integral * (span / steps) ** 2 - measured) < 3 * error


def test_the_cs_dipole_is_that_of_catani_and_seymour_and_nothing_is_outside():
    y, z = np.array([0.1, 1e-6, 0.0, 1.5, 0.1, np.nan]), np.array([0.3, 0.9, 0.5, 0.5, 1.2, 0.5])
    emission = rm.DipoleEnd(100).emission(y, 1 - z)
    assert emission.inside.tolist() == [True] * 2 + [False] * 4 and np.isnan(np.array(emission)[:, 2:]).all()
    y, z = y[:2], z[:2]
    # hep-ph/9605323, Eqs. (5.2) and (5.7).
    theirs = 8 * math.pi * 4 / 3 * (2 / (1 - z * (1 - y)) - (1 + z)) / (y * 100**2)
    np.testing.assert_allclose(emission.cs_dipole[:2], theirs, rtol=1e-13)
    assert np.isnan(rm.DipoleEnd(100, 0, 1).emission(0.1, 0.5).cs_dipole)
