"""Finding the table in the rows of a file: its header, and what lies above it."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import chain, islice, zip_longest

import numpy as np
import pandas as pd

from . import limits
from .request import Request
from .table import Table, distinct
from .text import holds_result, parse_estimate

Row = Sequence[str]


def is_comment(row: Row) -> bool:
    """Whether a row starts with #, % or //, and not as "#3" does."""
    return bool(re.match(r"#(?!\d)|%|//", row[0]))


def _is_result(cell: str) -> bool:
    found = holds_result(cell) or parse_estimate(cell).kind
    return bool(found) and not re.fullmatch(r"(19|20)\d\d", cell)


def known_and_results(row: Row, request: Request) -> tuple[set[int], set[int]]:
    """Where a row has column names that we know, and where it has results but no years."""
    cells = [] if is_comment(row) else enumerate(row[:100])
    results = {j for j, cell in cells if _is_result(cell)}
    known = {j for j, cell in enumerate(row[:1000]) if request.role_of(cell)}
    return known - results, results


def _find(rows: Sequence[Row], request: Request) -> tuple[int, bool]:
    """The row at which the table starts, and whether that row is its header."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    wide = (2 * np.array(filled) > np.median(filled)).tolist()
    known, results = zip(*(known_and_results(r, request) for r in rows), strict=True)
    first = next((i for i in range(len(rows)) if results[i] and wide[i]), len(rows))
    best = None
    for i in range(len(rows)):
        if best is not None and results[i] and 1 < filled[best] >= filled[i] - 1:
            break  # The data have begun.
        # A title can be "Results", and a row of data can hold the word "effect". So a
        # header needs two of: more names than numbers, results below, no table above.
        heads = any(known[i] & below for below in results[i + 1 : i + 20])
        fuller = all(filled[j] < filled[i] or is_comment(rows[j]) for j in range(i))
        on_top = i <= first and wide[i] and fuller
        signs = (len(known[i]) > len(results[i])) + heads + on_top
        if known[i] and signs >= 2:
            # More names win. So does a row with every sign, over a header in a comment.
            beaten = best is None or (signs == 3 and is_comment(rows[best]))
            if beaten or (len(known[i]), fuller) > (len(known[best or 0]), False):
                best = i
    if best is not None:
        return best, True
    # With no name known, it is the first of the fullest rows above the data.
    first %= len(rows)
    above = [i for i in range(first) if filled[i] >= max(filled[first] - 1, 2)]
    if filled[first] == 1 and first and not is_comment(rows[first - 1]):
        above = [first - 1]
    return max(above, key=filled.__getitem__, default=first), bool(above)


def _could_be_data(row: Row, width: int) -> bool:
    is_full = len(row) > 1 and all(row[:width]) and row[0][0] not in "*#"
    return is_full and any(holds_result(c) and not c.isdecimal() for c in row)


def from_rows(
    rows: Mapping[int, Row],
    origin: str,
    request: Request,
    body_of: Callable[[int, int], pd.DataFrame] | None = None,
) -> Table:
    """The table in a file's non-empty rows, which are given by line, below any title.

    If these are only the first rows, ``body_of(line, width)`` gives all from a line on.
    """
    if not rows:
        raise ValueError(f"The file is empty ({origin}). Check that it was saved.")
    lines, top = list(rows), list(islice(rows.values(), limits.SAMPLE_ROWS))
    start, has_header = _find(top, request)
    table = Table(pd.DataFrame(), origin, from_grid=True, has_header=has_header)
    table.above = " ; ".join(" ".join(row) for row in top[:start])
    if start:
        span = f"lines {lines[0]} to" if start > 1 else "line"
        skipped = f"Skipped {span} {lines[start - 1]}, above the table."
        table.notes.append(skipped)
        if any(_could_be_data(row, len(top[start])) for row in top[:start]):
            table.cautions.append(f"{skipped} Check that no results are among them.")
    header, lines = list(top[start]), lines[start + has_header :]
    body = [rows[line] for line in lines]
    if not has_header:
        header = [""] * int(np.median([len(row) for row in body]))
        table.notes.append("There is no header, so the columns go by their position.")
    # R's write.table names the rows in a first column that has no heading.
    longer = all(len(row) == len(header) + 1 and row[-1] for row in body)
    if longer and len({row[0] for row in body}) == len(body) > 2:
        header.insert(0, "row name")
    width = len(header)
    limits.check(width * len(body), limits.MAX_CELLS, "cells")
    table.ragged = [line for line in lines if "".join(rows[line][width:]).strip()]
    if body_of:
        cells = body_of(lines[0], width)
    else:
        columns = islice(zip_longest(header, *body, fillvalue=""), width)
        grid = dict(enumerate(column[1:] for column in columns))
        cells = pd.DataFrame(grid, index=lines, dtype=object)
    used = [any(map(str.strip, chain([h], cells[j]))) for j, h in enumerate(header)]
    table.cells = cells.set_axis(distinct(header), axis=1).loc[:, used]
    return table
