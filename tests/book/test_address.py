"""The cell that installs the package."""

import subprocess
from types import SimpleNamespace

import pytest

from tools import address
from tools.notebooks import NOTEBOOKS, read


@pytest.fixture
def pip(monkeypatch, tmp_path):
    """A machine without the package. ``asked`` lists what pip was told to install."""
    pip = SimpleNamespace(asked=[], returncode=0, stderr="no space left")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    monkeypatch.setattr(
        subprocess, "run", lambda line, **_: pip.asked.append(line[-1]) or pip
    )
    return pip


def run(url):
    exec(address.CELL.format(address=address.from_options(url, "main")), {})


def test_every_notebook_has_the_configured_address():
    stale = [
        path.name
        for path in NOTEBOOKS
        if address.stamp(read(path), address.configured())
    ]
    assert stale == [], "Run `make book`, which updates them."


def test_with_an_address_it_installs_from_there(pip):
    run("https://github.com/A/B/")
    assert pip.asked == ["powergain[notebooks] @ git+https://github.com/A/B@main"]
    pip.returncode = 1
    with pytest.raises(RuntimeError, match="no space left"):
        run("https://github.com/A/B")


def test_with_no_address_its_advice_works(pip, tmp_path):
    with pytest.raises(ModuleNotFoundError, match=r"Put the \.whl file"):
        run("")
    (wheel := tmp_path / "powergain-1-py3-none-any.whl").touch()
    run("")
    assert pip.asked == [f"powergain[notebooks] @ {wheel.resolve().as_uri()}"]
