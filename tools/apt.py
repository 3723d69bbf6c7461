"""Install Debian's packages, for the tests that need a program."""

import os
import shutil
import subprocess


def available() -> bool:
    """Whether this system has apt, and we may use it."""
    return bool(shutil.which("apt-get")) and os.geteuid() == 0


def install(*arguments: str) -> None:
    subprocess.run(["apt-get", "update", "-qq"], check=True)
    subprocess.run(["apt-get", "install", "-y", "-qq", *arguments], check=True)
