"""Finding a browser where each system keeps it."""

import pytest

from tools import browser


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty machine."""
    for name in ("PATH", "HOME", "USERPROFILE", "CHROMIUM", "PLAYWRIGHT_BROWSERS_PATH"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / name))
    exists = browser.os.path.isfile
    monkeypatch.setattr(
        "os.path.isfile",
        lambda path: exists(path) and not str(path).startswith("/Appl"),
    )
    return tmp_path


@pytest.mark.parametrize(
    "place",
    [
        "PROGRAMFILES/Google/Chrome/Application/chrome.exe",
        "PROGRAMFILES(X86)/Microsoft/Edge/Application/msedge.exe",
        "LOCALAPPDATA/Google/Chrome/Application/chrome.exe",
        "Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    ],
)
def test_a_browser_that_is_not_on_the_path(home, place):
    (home / place).parent.mkdir(parents=True)
    (home / place).touch()
    assert browser.chromium() == str(home / place)


def test_no_browser(home):
    assert browser.chromium() is None
