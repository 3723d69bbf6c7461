"""Finding the table in the rows of a file: its header, and what lies above it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...inputs.arrays import Integers
from .. import limits
from ..column import Column
from ..diagnostics import Concern, Diagnostic, Note
from ..options import Options
from ..parsing import names, numbers
from ..parsing.text import holds_result, parse_estimate
from ..roles import Role
from ..table import Format, Table, distinct

Row = Sequence[str]
ROW_NAME = "row name"
_HALF_QUOTED = re.compile(r"""(?:[^"]*[^\d"]"|'[^']*|“[^”]*)$""")
ROWS_BELOW = 20  # A heading should have a result beneath it within this many rows.


def is_comment(row: Row) -> bool:
    """Whether a row starts with #, % or //, and not as "#3" does."""
    return bool(re.match(r"#(?!\d)|%|//", row[0]))


def is_blank(cell: str) -> bool:
    """Whether a cell has nothing but spaces."""
    return not cell.strip()


def _is_result(cell: str) -> bool:
    found = holds_result(cell) or parse_estimate(cell).kind
    return bool(found) and not re.fullmatch(r"(19|20)\d\d", cell)


def known_and_results(row: Row, options: Options) -> tuple[set[int], set[int]]:
    """Where a row has column names that we know, and where it has results but no years."""
    cells = [] if is_comment(row) else enumerate(row[:100])
    results = {j for j, cell in cells if _is_result(cell)}
    known = {j for j, cell in enumerate(row[:1000]) if options.role_of(cell)}
    return known - results, results


class _Top:
    """The first rows of a file, among which the header must be found."""

    def __init__(self, rows: Sequence[Row], options: Options) -> None:
        self.rows = rows
        self.filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
        self.wide = (2 * np.array(self.filled) > np.median(self.filled)).tolist()
        found = (known_and_results(row, options) for row in rows)
        self.known, self.results = zip(*found, strict=True)
        data = (i for i in range(len(rows)) if self.results[i] and self.wide[i])
        self.first_data = next(data, len(rows))

    def start(self) -> tuple[int, bool]:
        """The row at which the table starts, and whether that row is its header."""
        best = None
        for i in range(len(self.rows)):
            if best is not None and self._is_data_under(i, best):
                break
            # A title can be "Results", and a row of data can hold the word "effect", so
            # a known name is not enough.
            is_candidate = self.known[i] and self._signs(i) >= 2
            if is_candidate and (best is None or self._beats(i, best)):
                best = i
        return self._with_no_known_name() if best is None else (best, True)

    def _is_data_under(self, i: int, header: int) -> bool:
        return bool(self.results[i]) and 1 < self.filled[header] >= self.filled[i] - 1

    def _is_fullest_yet(self, i: int) -> bool:
        earlier = (j for j in range(i) if not is_comment(self.rows[j]))
        return all(self.filled[j] < self.filled[i] for j in earlier)

    def _signs(self, i: int) -> int:
        """How many of the three signs of a header a row has."""
        more_names_than_numbers = len(self.known[i]) > len(self.results[i])
        below = self.results[i + 1 : i + ROWS_BELOW]
        heads_results = any(self.known[i] & each for each in below)
        on_top = i <= self.first_data and self.wide[i] and self._is_fullest_yet(i)
        return more_names_than_numbers + heads_results + on_top

    def _beats(self, i: int, earlier: int) -> bool:
        if is_comment(self.rows[earlier]) and self._signs(i) == 3:
            return True
        more_names = len(self.known[i]) - len(self.known[earlier])
        return more_names > 0 or (more_names == 0 and self._is_fullest_yet(i))

    def _with_no_known_name(self) -> tuple[int, bool]:
        """The header is then the first of the fullest rows above the data, if any."""
        first, filled = self.first_data % len(self.rows), self.filled
        above = [i for i in range(first) if filled[i] >= max(filled[first] - 1, 2)]
        if filled[first] == 1 and first and not is_comment(self.rows[first - 1]):
            above = [first - 1]
        return max(above, key=filled.__getitem__, default=first), bool(above)


def _could_be_data(row: Row, width: int) -> bool:
    is_full = len(row) > 1 and all(row[:width]) and row[0][0] not in "*#"
    return is_full and any(holds_result(c) and not c.isdecimal() for c in row)


class Grid(NamedTuple):
    """The rows of a file that have something in them."""

    columns: list[Column]  # in which a short row has blanks
    widths: Integers
    lines: Integers

    def row(self, i: int) -> Row:
        """The cells of a row."""
        return [each.cells[each.codes[i]] for each in self.columns[: self.widths[i]]]


def from_grid(grid: Grid, *, kind: Format, origin: str, options: Options) -> Table:
    """The table in a file's rows, below any title."""
    top = [grid.row(i) for i in range(min(len(grid.lines), 2 * limits.TOP_ROWS))]
    if not top:
        raise ValueError(f"The file is empty ({origin}). Check that it was saved.")
    start, has_header = _Top(top[: limits.TOP_ROWS], options).start()
    diagnostics = _about_skipping(top[:start], grid.lines, len(top[start]))
    header, body = list(top[start]), top[start + has_header :]
    if not has_header:
        header = [""] * int(np.median([len(row) for row in body]))
        diagnostics.append(
            Note(
                "no_header", "There is no header, so the columns go by their position."
            )
        )
    if _has_row_names(header, body):
        header.insert(0, ROW_NAME)
    columns, index, ragged = _body(grid, start + has_header, len(header))
    named = zip(distinct(header), header, columns, strict=True)
    return Table(
        {
            name: c
            for name, typed, c in named
            if typed.strip() or any(map(str.strip, c.cells))
        },
        index,
        kind,
        origin,
        has_header=has_header,
        ragged=ragged,
        above=" ; ".join(" ".join(row) for row in top[:start]),
        diagnostics=tuple(diagnostics),
    )


def _body(
    grid: Grid, first: int, width: int
) -> tuple[list[Column], pd.Index, list[int]]:
    """The columns, each row's line, and the lines that have more cells than the header."""
    lines, too_long = grid.lines[first:], grid.widths[first:] > width
    limits.check(len(lines) * width, limits.MAX_CELLS, "cells")
    parts = ((c.cells, *pd.factorize(c.codes[first:])) for c in grid.columns)
    every = [Column(cells[used], codes) for cells, codes, used in parts]
    columns, spare = every[:width], (~c.says(is_blank) for c in every[width:])
    ragged = too_long & np.any([*spare], axis=0)
    # A spare separator at the end of a row does no harm. One within a text pushes the
    # rest of that text into a column of numbers.
    if 0 < too_long.sum() < len(lines) / 2:
        pushed = [c.filled & ~c.map(holds_result) for c in columns if c.is_numeric]
        ragged |= too_long & np.any(pushed, axis=0)
    return columns, pd.Index(lines), lines[ragged].tolist()


def _has_row_names(header: Row, body: Sequence[Row]) -> bool:
    """R's write.table names the rows in a first column that has no heading.

    A separator within a cell of every row makes the rows one cell too long as well.
    """
    longer = all(len(row) == len(header) + 1 and row[-1] for row in body)
    if not (longer and header[0] and len({row[0] for row in body}) == len(body) > 2):
        return False
    is_label = names.role_of(header[0]) in (Role.STUDY, Role.AUTHOR)
    misplaced = is_label and all(numbers.FRACTION.fullmatch(row[1]) for row in body)
    return not misplaced and not all(any(map(_HALF_QUOTED.match, row)) for row in body)


def _about_skipping(
    above: Sequence[Row], lines: Integers, width: int
) -> list[Diagnostic]:
    if not above:
        return []
    span = f"lines {lines[0]} to" if len(above) > 1 else "line"
    skipped = Note(
        "skipped_lines", f"Skipped {span} {lines[len(above) - 1]}, above the table."
    )
    if any(_could_be_data(row, width) for row in above):
        return [
            skipped,
            Concern(
                "skipped_results", f"{skipped} Check that no results are among them."
            ),
        ]
    return [skipped]
