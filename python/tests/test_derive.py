import re
import runpy
from pathlib import Path

import pytest

import resomatch as rm

CLAIMS = """
[[claim]]
id = "true"
vars = { x = "[0, 1]" }
holds = ["(1 - x)*(1 + x) == 1 - x^2"]

[[claim]]
id = "false <b>"
vars = { x = "[0, 1]" }
holds = ["sqrt((x - 1e-9)^2) == x - 1e-9"]

[[derive]]
id = "soft"
vars = { x = "[0, 1]", w = "[0, 1]" }
formula = "(1 - sqrt(1 - x*w))/x"
as = "x -> 0"

[[stress]]
id = "share"
vars = { t = "[0, 1]" }
formula = "1 - sqrt(1 - t)"
as = "t -> 0"
"""


def test_text_and_file_give_the_results_of_the_command(cli):
    Path("claims.toml").write_text(CLAIMS)
    theirs = cli("derive", "claims.toml", "--no-symbolica", status=1)
    for source in (CLAIMS, "claims.toml", Path("claims.toml")):
        ours = rm.derive(source, proofs=False)
        assert [(one.id, one.verdict) for one in ours.claims] == [
            (one["id"], one["verdict"]) for one in theirs["claims"]
        ]
        assert ours["true"].method == theirs["claims"][0]["method"]
        assert all(
            getattr(ours["soft"], key) == theirs["derived"][0][key] for key in ("text", "latex", "c", "rust", "python")
        )
        assert ours["share"].path.tolist() == rm.stress(source)["share"].path.tolist() == theirs["formulas"][0]["path"]


def test_what_fails_is_false_and_says_why():
    found = rm.derive(CLAIMS)
    assert found["true"] and found["soft"] and not (found or found["false <b>"] or found["share"] or rm.stress(CLAIMS))
    assert "x = " in found["false <b>"].reason and found["share"].culprit == "1 - sqrt(1 - t)"
    assert (found.proofs_not_run is None) == (found["true"].method == "proved") == rm.HAS_SYMBOLICA


def test_a_derived_formula_runs_as_python():
    Path("soft.py").write_text(rm.derive(CLAIMS)["soft"].python)
    assert runpy.run_path("soft.py")["soft"](0.3) == pytest.approx(0.15)


def test_a_notebook_gets_typeset_formulas_and_figures_and_no_markup_of_the_user():
    found = rm.derive(CLAIMS)
    page = found._repr_html_()
    assert "<mfrac>" in page and "<svg" in page and "false &lt;b&gt;" in page and "false <b>" not in page
    assert "<svg" in found["share"]._repr_html_() and "<svg" in rm.stress(CLAIMS)._repr_html_()
    assert re.fullmatch(r"\$.*\\frac.*\$", found["soft"]._repr_latex_())
    assert "<mfrac>" in found.write_report("report").read_text()


def test_several_sources_are_decided_in_order(root):
    maps = rm.derive(root / "derivations/examples/toolkit.toml", CLAIMS)
    assert [claim.verdict for claim in maps.claims[:-1]] == ["holds"] * (len(maps.claims) - 1) and len(maps.claims) > 5
    assert maps.claims[-1].id == "false <b>" and "j_var" in rm.names_in_claims()


def test_the_claims_of_the_paper_and_of_the_manual_are_decided_without_proofs(root):
    paper = rm.derive(proofs=False)
    assert paper.passed and sum(claim.verdict == "erratum" for claim in paper.claims) == 14
    manual = rm.derive("".join(re.findall(r"```toml\n(.*?)```", (root / "docs/claims.md").read_text(), re.DOTALL)))
    assert [claim.verdict for claim in manual.claims] == ["holds", "holds", "holds", "erratum", "holds"]
    assert {claim.method for claim in manual.claims} == {"proved" if rm.HAS_SYMBOLICA else "sampled"}
