"""Make a simulated literature for each student, and an answer key: ``make assignment``.

A student's sheet depends only on the secret and their name, so a late student can be added
without changing anyone else's.
"""

import argparse
import hmac
import os
import re
import sys
import unicodedata
from getpass import getpass
from itertools import chain, count
from pathlib import Path
from typing import Any

import pandas as pd

import powergain as pg

from . import class_list, exam
from .notebooks import ROOT

SHORTEST_SECRET = 12


def digest(name: str, secret: str) -> bytes:
    return hmac.digest(secret.encode(), class_list.folded(name).encode(), "sha256")


def file_name(name: str, secret: str) -> str:
    """Safe on any system, and different for each student and each secret."""
    letters = (
        c if unicodedata.category(c)[0] in "LMN" else " "
        for c in class_list.folded(name)[:40]
    )
    mark = hmac.digest(digest(name, secret), b"file", "sha256").hex()[:8]
    return "-".join([*"".join(letters).split(), mark]) + ".csv"


def task() -> str:
    """The task, as the book's page sets it."""
    page = (ROOT / "book" / "assignment.md").read_text("utf-8")
    return "# The task\n\n" + "".join(re.findall(r"(?m)^> ?(.*\n)", page))


def write(names: list[str], secret: str, folder: Path) -> None:
    """Give a sheet to each student who has none in ``folder``. Nothing is overwritten."""
    if not secret:
        raise ValueError(
            "The secret is empty. Choose words that students cannot guess."
        )
    handout = folder / "handout"
    paths = {name: handout / file_name(name, secret) for name in names}
    new = [name for name in names if not paths[name].exists()]
    if new == names and folder.exists() and any(folder.iterdir()):
        raise ValueError(
            f"{folder} is not empty, but has no sheet for these students under this secret. "
            "To add a student, give the whole class list and the same secret. For a new "
            "assignment, choose another OUT."
        )
    if not new:
        raise ValueError(f"Every student already has a sheet in {handout}.")
    if len(secret) < SHORTEST_SECRET:
        print("Caution: a secret this short can be found by trial. Use a few words.")
    handout.mkdir(parents=True, exist_ok=True)
    (folder / ".gitignore").write_text("*\n")  # The key must not be committed.
    if new == names:
        (handout / "task.md").write_text(task(), "utf-8")
    keys = (folder / f"key{n}.csv" for n in chain([""], (f"-{i}" for i in count(2))))
    key = next(path for path in keys if not path.exists())
    rows: list[dict[str, Any]] = []
    for name in new:
        answers = exam.set_for(int.from_bytes(digest(name, secret)), paths[name])
        rows.append({"student": name, "file": paths[name].name} | answers)
        # After each student, so that a run that is cut short can be taken up again.
        pg.save_table(pd.DataFrame(rows).round(3), key)
        print(f"{name}: {paths[name].name}")
    print(f"Give each student task.md and their own file, from {handout}.")
    print(f"Keep {key} and the secret to yourself.")


def ask_secret() -> str:
    secret = getpass("Secret: ")
    if getpass("The same again: ") != secret:
        raise ValueError("The two secrets differ. Run the command again.")
    return secret


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", type=Path, help="a .txt, .csv or .xlsx class list")
    parser.add_argument("--column", help="the heading of the names, in a table")
    parser.add_argument("--out", type=Path, default="assignment", help="the folder")
    given = parser.parse_args()
    try:
        names = class_list.read(given.names, given.column or None)
        write(names, os.environ.get("SECRET") or ask_secret(), given.out)
    except EOFError:
        sys.exit("No secret was given. Type it when asked, or set the variable SECRET.")
    except (ValueError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
