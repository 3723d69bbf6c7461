"""Install the package as a user would, outside the checkout: ``make test-install``.

One clean environment gets the student download. Another gets the last commit by its git URL,
with every dependency at its lower bound, and runs the library's tests too.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import powergain as pg
from powergain.inputs.cautions import quiet

from . import student
from .notebooks import ROOT

CHAPTER = "12-your-data.ipynb"
FIRST_USE = """
import powergain as pg
assert "site-packages" in pg.__file__, pg.__file__
scores = pg.read_scores(pg.datasets.simulated_sheet(), bounds=True, deround=True)
for estimator in (pg.estimate, pg.estimate_constrained):
    fit = estimator(scores)
    fit.plot()[0].figure.savefig("fit.png")
    print(fit.sentence)
"""
# These test the repository's notebooks and site, not the installed library.
NOT_LIBRARY = (
    "address",
    "assignment",
    "browser",
    "lab",
    "nbmake",
    "notebooks",
    "refresh",
    "runs",
    "site",
    "theorems",
    "your_data",
)


def run(folder: Path, *command: str | Path) -> None:
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    environment["OPENBLAS_NUM_THREADS"] = "1"
    environment["PATH"] = f"{folder / 'env' / 'bin'}{os.pathsep}{environment['PATH']}"
    subprocess.run(command, cwd=folder, env=environment, check=True)


def try_out(folder: Path, *requirements: str) -> Path:
    """Install into a new environment, use the package, and run the folder's Chapter 12."""
    python = folder / "env" / "bin" / "python"
    run(folder, sys.executable, "-m", "venv", "env")
    run(folder, python, "-m", "pip", "install", "-q", *requirements, "nbmake")
    run(folder, python, "-W", "ignore", "-c", FIRST_USE)
    run(folder, python, "-m", "pytest", "-q", "--nbmake", CHAPTER)
    return python


def lower_bounds() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needs = project["dependencies"] + project["optional-dependencies"]["notebooks"]
    return [need.replace(">=", "==") for need in needs]


def main(scratch: Path) -> None:
    with quiet():
        pg.write_report(
            pg.read_scores(pg.datasets.simulated_sheet()),
            scratch / "sample-report.html",
        )
    student.write(scratch / "download", scratch)
    try_out(scratch / "download", "-r", "requirements.txt")

    (oldest := scratch / "git").mkdir()
    shutil.copy(ROOT / "book" / CHAPTER, oldest)
    # The newest pyarrow needs NumPy 2.
    tools = ("hypothesis", "playwright", "pyarrow<18", "pytest-xdist")
    requirement = f"git+{ROOT.as_uri()}"
    python = try_out(oldest, requirement, *lower_bounds(), *tools)
    for name in ("tests", "tools", "benchmarks", "book"):
        shutil.copytree(ROOT / name, oldest / name)
    for name in ("conftest.py", "pyproject.toml", "README.md", "CITATION.cff"):
        shutil.copy(ROOT / name, oldest)
    ignored = [f"--ignore=tests/book/test_{name}.py" for name in NOT_LIBRARY]
    run(
        oldest,
        python,
        "-m",
        "pytest",
        "-q",
        "-n",
        "auto",
        "--disable-warnings",
        "tests",
        *ignored,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
