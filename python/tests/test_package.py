"""The wheel as a whole: its command, its licences, its documentation and its example."""

import importlib.metadata
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

import resomatch as rm

SMALL_RUN = ["dijet.toml", "--events=600", "--part-events=300", "--seed=6", "--no-fixed-order"]


@pytest.mark.parametrize(
    ("arguments", "status"), [(["--version"], 0), (["stress", "lossy.toml"], 1), (["card", "no.toml"], 2)]
)
def test_the_command_has_the_programs_exit_status(own_command, arguments, status):
    lossy = '[[stress]]\nid = "a"\nvars = { t = "[0, 1]" }\nformula = "1 - sqrt(1 - t)"\nas = "t -> 0"'
    Path("lossy.toml").write_text(lossy)
    for program in ([own_command], [sys.executable, "-m", "resomatch"]):
        assert subprocess.run([*program, *arguments], capture_output=True, check=False).returncode == status


def test_the_command_loads_no_numpy():
    """Its threads would break the terms under which Symbolica runs, and it would slow every start."""
    subprocess.run(
        [sys.executable, "-c", "import sys, resomatch.__main__; assert 'numpy' not in sys.modules"], check=True
    )


def test_a_command_raises_for_bad_input_and_for_a_failed_check(capsys):
    with pytest.raises(rm.SetUpError, match="did you mean `sqrt_s`"):
        rm.command("card", "--set", "sqrts=5")
    assert rm.command("card", "--set", "sqrt_s=346")["sqrt_s"] == 346
    assert re.fullmatch("warning: .*threshold.*\n", capsys.readouterr().err)
    Path("false.toml").write_text('[[claim]]\nid = "a"\nholds = ["1 == 2"]')
    with pytest.raises(rm.CheckFailedError) as caught:
        rm.command("derive", Path("false.toml"))
    assert caught.value.result == rm.command("derive", "false.toml", check=False)


@pytest.mark.usefixtures("pythia", "dijet")
def test_a_run_through_slurm_scripts_equals_one_of_the_program(cli, monkeypatch):
    Path("bin").mkdir()
    for name, script in [("sbatch", "echo >>jobs; n=$(wc -l <jobs); cat >$n.sh; echo $n"), ("squeue", "true")]:
        Path("bin", name).write_text(f"#!/bin/sh\n{script}\n")
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", str(Path("bin").resolve()), prepend=os.pathsep)
    rm.command("submit", *SMALL_RUN, "--shards", 1, "--out", "ours")
    for job in sorted(Path().glob("*.sh")):
        subprocess.run(["sh", job.resolve()], cwd="/", env={**os.environ, "SLURM_ARRAY_TASK_ID": "1"}, check=True)
    cli("run", *SMALL_RUN, "--out=theirs")
    ours, theirs = (rm.Histograms.load(Path(folder, "partons.json")) for folder in ("ours", "theirs"))
    assert ours == theirs and ours.result["events"] == 600


def test_the_wheel_is_abi3_and_has_the_terms_of_the_lgpl():
    package = importlib.metadata.distribution("resomatch")
    assert package.version == rm.__version__ and "Tag: cp39-abi3-" in package.read_text("WHEEL")
    files = {file.name: file for file in package.files}
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in files["LGPL-3.0.txt"].read_text()
    assert "MPFR" in files["NOTICE.txt"].read_text() and {"GPL-3.0.txt", "OFL.txt", "py.typed"} < set(files)
    module = files["_native.abi3.so"].locate()
    assert "gmp" not in subprocess.check_output(["ldd", module], text=True)
    assert (b"symbolica.io" in module.read_bytes()) == rm.HAS_SYMBOLICA


def test_every_public_name_has_a_docstring_and_is_in_the_manual(root):
    manual = (root / "docs/python.md").read_text()
    for name in rm.__all__:
        item = getattr(rm, name)
        members = [member for key, member in inspect.getmembers(item) if not key.startswith("_")]
        assert all(
            one.__doc__
            for one in [item, *members]
            if one is item or inspect.isfunction(one) or isinstance(one, property)
        ), name
        assert name in manual or inspect.isclass(item), name


def test_the_examples_of_the_manual_run(root):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    assert len(blocks) > 4
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], env={**os.environ, "MPLBACKEND": "agg"}, check=True)


def test_the_example_notebook_runs_and_shows_formulas_and_figures(root):
    notebook = nbformat.read(root / "python/examples/tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    pages = "".join(one.get("text/html", "") for one in shown)
    assert "<mfrac>" in pages and "<svg" in pages
    assert any("text/latex" in one for one in shown) and sum("image/png" in one for one in shown) >= 3


def test_a_notebook_gets_a_bar_that_leaves_nothing_behind():
    cell = nbformat.v4.new_code_cell(
        "import resomatch as rm; _ = rm.Generator(rm.Card(), 10, order='lo', progress=False).events(progress=True)"
    )
    client, updates = nbclient.NotebookClient(nbformat.v4.new_notebook(cells=[cell])), []
    process = client.process_message
    client.process_message = lambda message, *more: updates.append(str(message["content"])) or process(message, *more)
    (output,) = client.execute().cells[0].outputs
    assert any("</progress> events: 100%" in update for update in updates) and not any(output["data"].values())
