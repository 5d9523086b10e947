import doctest
import inspect
import pathlib
import re
import shutil
import subprocess
import sysconfig

import nbclient
import nbformat
import pytest

import medial

HERE = pathlib.Path(__file__).parent


def test_the_command_is_installed(tmp_path):
    program = shutil.which("medial", path=sysconfig.get_path("scripts"))
    arguments = [program, "count", "15", "--class", "medial", "--format", "bfile"]
    assert subprocess.check_output(arguments, cwd=tmp_path, text=True, timeout=60) == "15 563753074951\n"


def test_the_command_gives_the_version_and_the_commit(command):
    expected = f"medial {re.escape(medial.__version__)}"
    if (HERE.parents[2] / ".git").exists() and shutil.which("git"):
        expected += r" \(commit [0-9a-f]{10,}\)"
    assert re.fullmatch(expected + "\n", command("--version"))


def test_everything_has_a_docstring():
    public = [getattr(medial, name) for name in medial.__all__]
    public += [member for name, member in inspect.getmembers(medial.Quandle) if not name.startswith("_")]
    assert len(public) > 25 and all(member.__doc__ for member in public)


@pytest.mark.parametrize("module", [medial, medial._counting, medial._making])
def test_the_docstrings_examples(module):
    failed, tried = doctest.testmod(module)
    assert tried > 0 and failed == 0


def test_the_notebook(tmp_path):
    notebook = nbformat.read(HERE.parent / "example.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("466087635" in output.get("text", "") for output in outputs)
    assert any("image/svg+xml" in output.get("data", {}) for output in outputs)
