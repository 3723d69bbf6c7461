"""Excel and OpenDocument files: reading their cells as text."""

import re
import zipfile
import zlib
from functools import partial
from io import BytesIO
from itertools import chain
from typing import Any
from xml.parsers import expat

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from .. import limits
from ..column import Column, Merged, Stored
from ..options import Options
from ..table import Format, Table
from . import extent
from .header import Grid, from_grid

Rows = dict[int, list[str]]  # the rows that have something in them, by line
_DAMAGE = (CalamineError, OSError, zipfile.BadZipFile, zlib.error, expat.ExpatError)


def read(data: bytes, options: Options) -> dict[str, Table]:
    """The named sheet, or else every visible sheet that has something in it."""
    try:
        extent.check(data)
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        about = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        visible = [s.name for s in about if s.visible == SheetVisibleEnum.Visible]
        names = [s.name for s in about if s.name == options.sheet] or visible
        sheets = {name: _rows(book.get_sheet_by_name(name)) for name in names}
    except _DAMAGE as error:
        raise ValueError(
            f"The workbook cannot be opened ({error}). It may be damaged or have a "
            "password. Save it again as .xlsx or CSV."
        ) from None
    if not (sheets := {name: rows for name, rows in sheets.items() if rows}):
        others = [s.name for s in about if s.name not in names]
        choice = f"name another with sheet=, from {others}"
        advice = choice if others else "save it again"
        raise ValueError(f"The workbook or sheet is empty. Check it, and {advice}.")
    if options.deround and data.startswith(b"PK") and b"xl/workbook.xml" in data:
        _restore_zeros(data, sheets)
    build = partial(from_grid, kind=Format.WORKBOOK, options=options)
    return {
        n: build(_grid(r), origin=f"workbook, sheet {n!r}") for n, r in sheets.items()
    }


def _grid(rows: Rows) -> Grid:
    flat, widths = Column.of(chain([""], *rows.values())), [*map(len, rows.values())]
    starts = np.cumsum([1, *widths[:-1]])
    return Grid(flat.cells, flat.codes, starts, np.array(widths), np.array(list(rows)))


def _rows(sheet: Any) -> Rows:
    limits.check(sheet.height * sheet.width, limits.MAX_CELLS, "cells")
    grid = enumerate(sheet.to_python(skip_empty_area=False), start=1)
    rows = {i: list(map(_text, row)) for i, row in grid if row.count("") < len(row)}
    # A study's name is often merged down its rows. A merged number is still one result.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right and left < len(rows.get(top + 1, [])):
            for line in rows.keys() & range(top + 2, bottom + 2):
                rows[line][left] = Merged(rows[top + 1][left])
    return {line: row for line, row in rows.items() if "".join(row).strip()}


def _text(value: Any) -> str:
    if isinstance(value, float):
        return Stored(f"{value:.15g}")  # Excel's own precision.
    return Stored(value) if type(value) is int else str(value)


def _restore_zeros(data: bytes, sheets: dict[str, Rows]) -> None:
    """Write out each number that is formatted like 0.00 as the sheet shows it."""
    from openpyxl import load_workbook

    book = load_workbook(BytesIO(data), read_only=True, data_only=True)
    for name, rows in sheets.items():
        grid = book[name].iter_rows(1, max(rows), 1, len(rows[min(rows)]))
        for line, cells in enumerate(grid, start=1):
            for i, stored in enumerate(rows.get(line, [])):
                shown = re.search(r"\.(0+)(?![0#%Ee])", cells[i].number_format or "")
                if shown and isinstance(stored, Stored):
                    padded = f"{float(stored):.{len(shown[1])}f}"
                    rows[line][i] = padded if float(padded) == float(stored) else stored
