"""Find the Chromium that the tests drive. Run as a script, install one if need be."""

import os
import shutil
import subprocess
import sys


def chromium() -> str | None:
    """The system's Chromium or Chrome. None means Playwright's own."""
    names = (
        os.environ.get("CHROMIUM", "chromium"),
        "chromium-browser",
        "google-chrome",
    )
    return next(filter(None, map(shutil.which, names)), None)


def install() -> None:
    if shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=True)
        subprocess.run(["apt-get", "install", "-y", "-qq", "chromium"], check=True)
    else:
        subprocess.run(
            [sys.executable, "-m", "playwright", "install", "chromium"], check=True
        )


if __name__ == "__main__" and chromium() is None:
    install()
