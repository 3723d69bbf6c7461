"""Find the Chromium that the tests drive. Run as a script, install one if need be."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import sync_playwright

from . import apt

ON_THE_PATH = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "microsoft-edge",
)
ON_WINDOWS = (
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
)
ON_MACOS = ("Google Chrome", "Chromium", "Microsoft Edge")


def _candidates() -> Iterator[str | Path]:
    yield from filter(
        None, map(shutil.which, [os.environ.get("CHROMIUM", ""), *ON_THE_PATH])
    )
    for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):
        if folder := os.environ.get(variable):
            yield from (Path(folder, program) for program in ON_WINDOWS)
    for root in (Path("/"), Path.home()):
        for name in ON_MACOS:
            yield root / "Applications" / f"{name}.app" / "Contents" / "MacOS" / name


def chromium() -> str | None:
    """The system's Chromium, Chrome or Edge, or else Playwright's own, if there is one."""
    if found := next(filter(os.path.isfile, _candidates()), None):
        return str(found)
    with sync_playwright() as playwright:
        own = playwright.chromium.executable_path
    return own if os.path.isfile(own) else None


def install() -> None:
    if apt.available():
        apt.install("chromium")
    else:
        subprocess.run(
            [sys.executable, "-m", "playwright", "install", "chromium"], check=True
        )


if __name__ == "__main__" and chromium() is None:
    install()
