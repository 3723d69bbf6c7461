"""Reading the students' names from a list, or from a learning platform's export."""

import csv
import re
import unicodedata
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from powergain.reading.formats.encodings import decode

HEADING = re.compile(
    r"(?:(?:full|first|last|user|sur|names?|students?|pupils?|id|number|e-?mail|address)[ _]?)+"
)
# Canvas adds these rows.
NOT_STUDENTS = {"points possible", "manual posting", "student, test", "test student"}


def folded(name: str) -> str:
    """A name, without differences of case, spacing or Unicode spelling."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def read(path: Path, column: str | None) -> list[str]:
    """One name from each line, or from a table's ``column``. A + joins several columns."""
    rows = [[cell.strip() for cell in row] for row in _rows(path)]
    if not (rows := [row for row in rows if any(row)]):
        raise ValueError(f"{path.name} is empty. Put one student on each line.")
    places = [0]
    if column or any(len(row) > 1 for row in rows):
        places = _places(rows, column or "")
        rows.pop(0)
    elif HEADING.fullmatch(folded(rows[0][0])):
        rows.pop(0)
    names: dict[str, str] = {}
    for row in rows:
        name = " ".join(row[i] for i in places if i < len(row)).strip()
        if marks := NOT_STUDENTS.intersection(map(folded, row)):
            print(f"Skipped {min(marks)!r}, which is not a student.")
        elif not name:
            raise ValueError(f"The row {row} has no name. Fill it in, or delete it.")
        elif folded(name) in names:
            raise ValueError(
                f"{name!r} is listed twice. Tell them apart with an initial, or give as "
                "COLUMN the heading of their emails or IDs."
            )
        else:
            names[folded(name)] = name
    if not names:
        raise ValueError(f"{path.name} has a heading and no students. Add them.")
    return list(names.values())


def _rows(path: Path) -> list[list[str]]:
    data = path.read_bytes()
    if path.suffix.lower() in (".txt", ".csv", ".tsv", ""):
        lines = decode(data, None)[0].lstrip("\ufeff").splitlines()
        if lines and (path.suffix.lower() == ".csv" or "\t" in lines[0].strip()):
            return list(csv.reader(lines, delimiter=max(",;\t", key=lines[0].count)))
        return [[line] for line in lines]
    try:
        grid = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    except CalamineError:
        raise ValueError(
            f"{path.name} cannot be read. Save the class list as .txt, .csv or .xlsx."
        ) from None
    return [[f"{x:.15g}" if type(x) is float else str(x) for x in row] for row in grid]


def _places(rows: list[list[str]], column: str) -> list[int]:
    headings = [folded(cell) for cell in rows[0]]
    wanted = [folded(each) for each in column.split("+")]
    wanted = [folded(column)] if folded(column) in headings else wanted
    if not column or not set(wanted) <= set(headings):
        raise ValueError(
            f"Which column names the students? The first row is {rows[0]}. Give its heading "
            'as COLUMN (or --column), or two, as in COLUMN="First name+Last name".'
        )
    if long := [row for row in rows if any(row[len(headings) :])]:
        raise ValueError(
            f"The row {long[0]} has more cells than the heading. Put quotes round a name "
            "that holds a comma, or use a .txt file."
        )
    return [headings.index(each) for each in wanted]
