"""Finding the table in the rows of a file: its header, and what lies above it."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...inputs.arrays import Flags, Integers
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
    """The rows of a file, laid end to end, so that a long one takes no room in the rest."""

    cells: np.ndarray  # the distinct ones, of which the first is blank
    codes: Integers  # each cell's place among those
    starts: Integers  # These three have an entry for each row.
    widths: Integers
    lines: Integers

    def row(self, i: int) -> Row:
        """The cells of a row."""
        return self.cells[self.codes[self.starts[i] :][: self.widths[i]]].tolist()

    def column(self, place: int) -> Column:
        """A column, in which a short row has a blank."""
        found = self.codes.take(self.starts + place, mode="clip")
        codes, used = pd.factorize(np.where(self.widths > place, found, 0))
        return Column(self.cells[used], codes)

    def subset(self, rows: Integers | slice) -> "Grid":
        """Only some of the rows."""
        kept = self.starts[rows], self.widths[rows], self.lines[rows]
        return Grid(self.cells, self.codes, *kept)

    def rows_with(self, test: Callable[[str], object], skip: int = 0) -> Flags:
        """The rows in which a cell passes a test, apart from the first ``skip``."""
        passed = np.fromiter(map(test, self.cells.tolist()), bool)[self.codes]
        so_far = np.append(0, passed.cumsum())
        first = self.starts + np.minimum(self.widths, skip)
        return so_far[self.starts + self.widths] > so_far[first]

    def filled_places(self) -> set[int]:
        """The columns in which some row has something."""
        shifts = self.starts - (self.widths.cumsum() - self.widths)
        every = np.arange(self.widths.sum()) + shifts.repeat(self.widths)
        filled = np.fromiter(map(str.strip, self.cells), bool)[self.codes[every]]
        return set(pd.unique((every - self.starts.repeat(self.widths))[filled]))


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
        by_position = "There is no header, so the columns go by their position."
        diagnostics.append(Note("no_header", by_position))
    if _has_row_names(header, body):
        header.insert(0, ROW_NAME)
    below = grid.subset(slice(start + has_header, None))
    columns = _columns(below, header)
    return Table(
        columns,
        pd.Index(below.lines),
        kind,
        origin,
        has_header=has_header,
        ragged=_ragged_lines(below, columns, len(header)),
        above=" ; ".join(" ".join(row) for row in top[:start]),
        diagnostics=tuple(diagnostics),
    )


def _columns(body: Grid, header: Row) -> dict[str, Column]:
    """The columns that have a heading, or something in them."""
    places = {j for j, heading in enumerate(header) if heading.strip()}
    if len(places) < len(header):
        places |= {j for j in body.filled_places() if j < len(header)}
    cells = len(body.lines) * len(places)
    limits.check(cells, limits.MAX_CELLS, "cells")
    if cells > max(limits.MAX_SPARSE_CELLS, 50 * body.widths.sum()):
        raise ValueError(
            f"The header has {len(places):,} columns, but nearly every row stops far short "
            "of that. Delete the columns that you do not need."
        )
    named = enumerate(distinct(header))
    return {name: body.column(j) for j, name in named if j in places}


def _ragged_lines(body: Grid, columns: dict[str, Column], width: int) -> list[int]:
    """The lines that have more cells than the header."""
    if not (too_long := body.widths > width).any():
        return []
    ragged = body.rows_with(str.strip, skip=width)
    # A spare separator at the end of a row does no harm. One within a text pushes the
    # rest of that text into a column of numbers.
    if too_long.mean() < 0.5:
        for column in (each for each in columns.values() if each.is_numeric):
            ragged |= too_long & column.filled & ~column.map(holds_result)
    return body.lines[ragged].tolist()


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
    skipped = f"Skipped {span} {lines[len(above) - 1]}, above the table."
    found: list[Diagnostic] = [Note("skipped_lines", skipped)]
    if any(_could_be_data(row, width) for row in above):
        advice = "Check that no results are among them."
        found.append(Concern("skipped_results", f"{skipped} {advice}"))
    return found
