"""Make a simulated literature for each student, and an answer key: ``make assignment``.

A student's sheet depends only on the secret and their name, so a late student can be added
without changing anyone else's.
"""

import argparse
import csv
import hashlib
import hmac
import os
import re
import sys
import unicodedata
from getpass import getpass
from pathlib import Path
from typing import Any

import pandas as pd

import powergain as pg

from . import exam

HEADING = re.compile(
    r"(?:(?:full|first|last|user|sur|names?|students?|pupils?|id|number|e-?mail|address)[ _]?)+"
)
NOT_STUDENTS = ("points possible", "student, test")  # rows that Canvas adds
SHORTEST_SECRET = 12


def folded(name: str) -> str:
    """A name, without differences of case, spacing or Unicode spelling."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def read_class(path: Path, column: str | None) -> list[str]:
    """Names from a text file with one on each line, or from a column of a CSV file."""
    if path.suffix.lower() not in (".txt", ".csv", ""):
        raise ValueError(
            f"{path.name} is not .txt or .csv. Save the class list as one of those."
        )
    try:
        lines = path.read_text("utf-8-sig").splitlines()
    except UnicodeDecodeError:
        raise ValueError(
            f"{path.name} is not in UTF-8. Save it again in that encoding."
        ) from None
    rows = [[line] for line in lines]
    if lines and (path.suffix.lower() == ".csv" or "\t" in lines[0].strip()):
        rows = list(csv.reader(lines, delimiter=max(",;\t", key=lines[0].count)))
    rows = [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]
    if not rows:
        raise ValueError(f"{path.name} is empty. Put one student on each line.")
    place = 0
    if column or any(len(row) > 1 for row in rows):
        headings = [folded(cell) for cell in rows[0]]
        if not column or folded(column) not in headings:
            raise ValueError(
                f"Which column of {path.name} names the students? Its first row is {rows[0]}. "
                "Give its heading as COLUMN (or --column), or use a .txt file of names."
            )
        place, rows = headings.index(folded(column)), rows[1:]
        if long := [row for row in rows if any(row[len(headings) :])]:
            raise ValueError(
                f"The row {long[0]} has more cells than the heading. Put quotes round a name "
                "that holds a comma, or use a .txt file."
            )
    elif HEADING.fullmatch(folded(rows[0][0])):
        rows.pop(0)
    names: dict[str, str] = {}
    for row in rows:
        if not (name := "".join(row[place : place + 1])):
            raise ValueError(
                f"The row {row} has no name. Fill it in, or delete the row."
            )
        if folded(name) in NOT_STUDENTS:
            print(f"Skipped {name!r}, which is not a student.")
            continue
        if folded(name) in names:
            raise ValueError(
                f"{name!r} is listed twice. Tell them apart, as with an initial."
            )
        names[folded(name)] = name
    if not names:
        raise ValueError(
            f"{path.name} has a heading and no students. Add them below it."
        )
    return list(names.values())


def file_name(name: str) -> str:
    """Safe on any system, and different for each student."""
    plain = (
        unicodedata.normalize("NFKD", folded(name)).encode("ascii", "ignore").decode()
    )
    words = re.findall(r"[a-z0-9]+", plain[:40])
    return (
        "-".join([*words, hashlib.sha256(folded(name).encode()).hexdigest()[:8]])
        + ".csv"
    )


def write(names: list[str], secret: str, folder: Path) -> None:
    if not secret:
        raise ValueError(
            "The secret is empty. Choose a few words that students cannot guess."
        )
    if folder.exists() and any(folder.iterdir()):
        raise ValueError(
            f"{folder} is not empty, and may hold a key. Choose another OUT."
        )
    if len(secret) < SHORTEST_SECRET:
        print("Caution: a secret this short can be found by trial. Use a few words.")
    (folder / "handout").mkdir(parents=True)
    (folder / ".gitignore").write_text(
        "*\n"
    )  # so that the key is not committed by accident
    key: list[dict[str, Any]] = []
    for name in names:
        digest = hmac.digest(secret.encode(), folded(name).encode(), "sha256")
        path = folder / "handout" / file_name(name)
        key.append(
            {"student": name, "file": path.name}
            | exam.set_for(int.from_bytes(digest), path)
        )
        print(f"{name}: {path.name}")
    pg.save_table(pd.DataFrame(key).round(3), folder / "key.csv")
    print(f"Give each student their file from {folder / 'handout'}.")
    print(f"Keep {folder / 'key.csv'} and the secret to yourself.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("class_list", type=Path, help="a .txt or .csv file of names")
    parser.add_argument(
        "--column", help="the heading of the names, if there are several columns"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("assignment"), help="a new folder"
    )
    given = parser.parse_args()
    try:
        names = read_class(given.class_list, given.column or None)
        write(names, os.environ.get("SECRET") or getpass("Secret: "), given.out)
    except EOFError:
        sys.exit("No secret was given. Type it when asked, or set the variable SECRET.")
    except (ValueError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
