"""A table of cells, and finding one in the rows of a file."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest

import numpy as np
import pandas as pd

from ..inputs.arrays import Flags
from . import limits, numbers, text
from .statistics import Reason

Row = Sequence[str]
CountNames = Callable[[Row], int]  # how many of a row's cells are known column names


class Stored(str):
    """A number that a spreadsheet stored, and whose trailing zeros are therefore lost."""


class Merged(str):
    """The lower part of a merged cell. It repeats a label, but not a result."""


@dataclass(eq=False)
class Table:
    """The cells of a file or DataFrame, under distinct column names."""

    cells: pd.DataFrame
    lines: np.ndarray  # each row's line in the file, or its label in a DataFrame
    origin: str
    from_grid: bool = False  # if so, every cell is text
    has_header: bool = True
    ragged: Flags | bool = False
    notes: list[str] = field(default_factory=list)
    own_index: bool = False  # if so, the index is the user's, and is kept

    @property
    def names(self) -> list[str]:
        """The column names."""
        return list(self.cells.columns)

    def where(self, rows: Flags) -> str:
        """The first few lines of some rows."""
        first, count = ", ".join(map(str, self.lines[rows][:5])), rows.sum()
        return (
            f"line {first}"
            if count == 1
            else f"lines {first}{', ...' * int(count > 5)}"
        )

    def sample(self, name: str) -> list[str]:
        """Filled cells from all along a column."""
        step = max(1, len(self.cells) // (10 * limits.SAMPLE_ROWS))
        cells = self.text(name, slice(None, None, step))
        return [cell for cell in cells if not numbers.is_missing(numbers.tidy(cell))]

    def text(self, name: str, rows: slice | Flags = slice(None)) -> list[str]:
        """A column as text, with missing values empty."""
        column = self.cells[name].iloc[rows]
        if self.from_grid:
            return column.tolist()
        pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
        return [
            "" if gap else v if isinstance(v, str) else Stored(v) for v, gap in pairs
        ]


def distinct(names: Sequence[object]) -> list[str]:
    """Column names, with blank ones numbered by position and repeated ones told apart."""
    seen: Counter[str] = Counter()
    result = []
    for position, raw in enumerate(names, start=1):
        name = " ".join(str(raw).replace("\ufeff", "").split()) or f"column {position}"
        seen[name] += 1
        result.append(name if seen[name] == 1 else f"{name} [{seen[name]}]")
    return result


def from_frame(frame: pd.DataFrame, origin: str, *, numbered: bool) -> Table:
    """A table whose columns are already typed. ``numbered`` counts its rows from 1."""
    if any(name is not None for name in frame.index.names):  # Labels kept in the index.
        labels = frame.index.to_frame()
        extra = [name for name in labels if isinstance(name, str) and name not in frame]
        frame = pd.concat([frame, labels[extra]], axis=1)
    cells = frame.set_axis(distinct(list(frame.columns)), axis=1)
    for name in cells:
        if str(cells[name].dtype).lower() == "float32":
            # Widened bit by bit, 1.96 would become 1.96000004, and significant.
            cells[name] = (
                cells[name]
                .to_numpy("float32", na_value=np.nan)
                .astype(str)
                .astype(float)
            )
    if numbered:
        return Table(cells.reset_index(drop=True), np.arange(1, len(cells) + 1), origin)
    return Table(cells, cells.index.to_numpy(), origin, own_index=True)


def holds_result(cell: str) -> bool:
    """Whether a cell looks like a number or a reported result."""
    return text.parse(cell).reason not in (Reason.NO_VALUE, Reason.UNREADABLE)


def find_header(rows: Sequence[Row], count_names: CountNames) -> tuple[int, bool]:
    """The row at which the table starts, and whether that row is its header."""
    sample = rows[: limits.SAMPLE_ROWS]
    counts = [count_names(row) for row in sample]
    filled = [sum(bool(cell.strip()) for cell in row) for row in sample]
    results = [
        sum(holds_result(c) and not re.fullmatch(r"(19|20)\d\d", c) for c in row[:100])
        for row in sample
    ]
    # The header is the row with most names before the results start. A row of data can
    # hold a "t" too, in a column of test types, and a title can be "Results".
    best = None
    for i in range(len(sample)):
        if (
            best is not None
            and results[i]
            and filled[i] <= filled[best] + 1
            and filled[best] > 1
        ):
            break
        if counts[i] > max(results[i], 0 if best is None else counts[best]):
            best = i
    if best is not None:
        return best, True
    first = next(
        (
            i
            for i, found in enumerate(results)
            if found and 2 * filled[i] > np.median(filled)
        ),
        0,
    )
    headed = first > 0 and filled[first - 1] >= filled[first] - 1
    headed = headed and (filled[first - 1] > 1 or filled[first] == 1)
    return (first - 1, True) if headed else (first, False)


def from_rows(
    rows: list[Row], lines: list[int], origin: str, count_names: CountNames
) -> Table:
    """The table in a file's non-empty rows, below any title."""
    if not rows:
        raise ValueError(f"The file is empty ({origin}). Check that it was saved.")
    start, has_header = find_header(rows, count_names)
    notes = []
    if start:
        skipped = (
            f"line {lines[0]}"
            if start == 1
            else f"lines {lines[0]} to {lines[start - 1]}"
        )
        notes.append(f"Skipped {skipped}, above the table.")
    header, body = rows[start] if has_header else [], rows[start + has_header :]
    lengths = np.fromiter(map(len, body), int, len(body))
    usual = int(np.median(lengths)) if len(body) else 0
    if not has_header:
        header = [""] * usual
        notes.append("There is no header, so the columns go by their position.")
    elif len(body) and (lengths == len(header) + 1).all() and _has_row_names(body):
        header = ["row name", *header]
    width = len(header)
    limits.check(width * len(body), limits.MAX_CELLS, "cells")

    ragged = np.zeros(len(body), dtype=bool)
    for i in np.flatnonzero(lengths > width):
        ragged[i] = bool("".join(body[i][width:]).strip())
    columns = list(islice(zip_longest(header, *body, fillvalue=""), width))
    cells = pd.DataFrame(
        {
            name: pd.Series(column[1:], dtype=object)
            for name, column in zip(distinct(header), columns, strict=True)
            if any(map(str.strip, column))
        }
    )
    body_lines = np.array(lines[start + has_header :], dtype=int)
    return Table(cells, body_lines, origin, True, has_header, ragged, notes)


def _has_row_names(body: list[Row]) -> bool:
    """R's write.table names the rows in a first column that has no heading."""
    return all(row[-1] for row in body[: limits.SAMPLE_ROWS]) and (
        len({row[0] for row in body}) == len(body) > 2
    )
