import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import resomatch as rm


def test_keywords_dicts_and_flags_give_the_same_card(cli):
    card = rm.Card(sqrt_s=np.int64(500), matching={"cutoff": 1.0}, beams={"isr": np.True_})
    assert card == rm.Card({"sqrt_s": "0.5 TeV", "matching.cutoff": 1}).replace({"beams.isr": True})
    assert card.to_dict() == cli("card", "--set=sqrt_s=500", "--set=matching.cutoff=1", "--set=beams.isr=true")
    assert card != rm.Card() and card["matching.cutoff"] == 1.0


@pytest.mark.parametrize("name", ["fcc-ee", "ilc"])
def test_a_preset_is_that_of_the_command(cli, name):
    assert rm.Card.preset(name, sqrt_s=400).to_dict() == cli("card", f"--preset={name}", "--set=sqrt_s=400")


def test_a_card_survives_text_dict_and_pickle():
    edges = {"m_top_lep": {"edges": np.linspace(160, 180, 4)}}
    card = rm.Card(cuts={"max_jet_eta": math.inf}, histograms=edges, weights={"top_mass": (172, 174)})
    Path("card.toml").write_text(str(card))
    copies = [
        rm.Card.parse(str(card)),
        rm.Card.load("card.toml"),
        rm.Card(card.to_dict()),
        pickle.loads(pickle.dumps(card)),
    ]
    assert copies == [card] * 4 and card["cuts.max_jet_eta"] == math.inf


def test_the_coupling_runs_from_its_value_at_the_z():
    card = rm.Card()
    assert card.alpha_s(card["masses.z"]) == pytest.approx(0.118, rel=1e-9)
    assert card.alpha_s() == card.alpha_s(173) < 0.11


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_the_files_of_each_release_open(root, cli, release):
    folder = root / "tests/samples" / release
    assert rm.Card.load(folder / "card.toml").to_dict() == cli("card", folder / "card.toml")
    assert len(rm.EventFile(folder / "events.lhe").events()) == cli("inspect", folder / "events.lhe")["events"]
    assert rm.Histograms.load(folder / "histograms.json").totals_fb["central"][1] >= 0


def test_a_calculation_gives_the_warnings_of_its_card():
    with pytest.warns(rm.ResultWarning, match="threshold") as caught:
        rm.integrate(rm.Card(sqrt_s=346), "lo", precision=0.5)
    assert caught[0].filename == __file__


def test_an_empty_file_gives_the_defaults_with_a_warning():
    Path("card.toml").touch()
    with pytest.warns(rm.ResultWarning, match="card.toml is empty"):
        assert rm.Card.load("card.toml") == rm.Card()
