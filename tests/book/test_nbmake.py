"""How pytest runs the notebooks, tried on a small book with this one's configuration."""

import os
import shutil
import subprocess
import sys

import pytest
from nbformat import v4, write

from powergain.datasets import downloads
from tools.notebooks import NOTEBOOKS, ROOT

# It writes a file, and prints one word in two pieces.
SOURCE = "open('report.html', 'w').close(); print(4, end='', flush=True); print(2)"


def run_pytest(folder, *arguments, **variables):
    return subprocess.run(
        [sys.executable, "-m", "pytest", "-q", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT), "CI": ""} | variables,
        capture_output=True,
        encoding="utf-8",
    )


@pytest.fixture
def book(tmp_path):
    for name in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "book").mkdir()
    return tmp_path / "book"


def add(path, source, stored=None):
    notebook = v4.new_notebook(cells=[v4.new_code_cell(source)])
    if stored:
        notebook.metadata.mystnb = {"execution_mode": "off"}
        notebook.cells[0].outputs = [v4.new_output("stream", text=stored)]
    write(notebook, path)


def test_every_notebook_of_the_book_is_collected():
    listed = run_pytest(ROOT, "--collect-only", "-o", "python_files=none").stdout
    names = [line.split("::")[0] for line in listed.splitlines() if ".ipynb::" in line]
    assert names == [f"book/{path.name}" for path in NOTEBOOKS]


@pytest.mark.real_data
def test_an_error_or_a_stale_output_fails_and_the_folder_is_left_as_it_was(book):
    add(book / "plain.ipynb", SOURCE)
    add(book / "fresh.ipynb", SOURCE, stored="42\n")
    add(book / "stale.ipynb", SOURCE, stored="41\n")
    add(book / "raises.ipynb", "1 / 0")
    before = {path: path.read_bytes() for path in book.iterdir()}
    said = run_pytest(book.parent).stdout
    assert "2 failed, 2 passed" in said
    assert "FAILED book/stale.ipynb" in said
    assert "make refresh" in said
    assert "ZeroDivisionError" in said
    assert {path: path.read_bytes() for path in book.iterdir()} == before


@pytest.mark.parametrize(("ci", "status"), [("", 0), ("true", 1)])
def test_without_the_data_its_notebooks_are_skipped_which_fails_ci(book, ci, status):
    add(book / "data.ipynb", "1 / 0", stored="42\n")
    nowhere = dict.fromkeys(["POWERGAIN_DATA", "XDG_CACHE_HOME", "HOME"], str(book))
    done = run_pytest(book.parent, CI=ci, **nowhere)
    assert "1 skipped" in done.stdout
    assert downloads.METHODS_MATTER.name in done.stdout
    assert done.returncode == status


def test_nbmake_may_not_overwrite_the_book(book):
    done = run_pytest(book.parent, "--overwrite")
    assert done.returncode == pytest.ExitCode.USAGE_ERROR
    assert "make refresh" in done.stderr
