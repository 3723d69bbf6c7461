"""Excel and OpenDocument files: reading their cells as text."""

import re
import zipfile
import zlib
from io import BytesIO
from typing import Any
from xml.parsers import expat

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from . import extent, limits
from .header import from_rows
from .request import Request
from .table import Merged, Stored, Table

Rows = dict[int, list[str]]  # the rows that have something in them, by line
_DAMAGE = (CalamineError, OSError, zipfile.BadZipFile, zlib.error, expat.ExpatError)


def read(data: bytes, request: Request) -> dict[str, Table]:
    """The named sheet, or else every sheet that has something in it."""
    try:
        extent.check(data)
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        names = [
            s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet
        ]
        names = [request["sheet"]] if request["sheet"] in names else names
        sheets = {name: _rows(book.get_sheet_by_name(name)) for name in names}
    except _DAMAGE as error:
        raise ValueError(
            f"The workbook cannot be opened ({error}). It may be damaged or have a "
            "password. Save it again as .xlsx or CSV."
        ) from None
    if not (sheets := {name: rows for name, rows in sheets.items() if rows}):
        raise ValueError("The workbook or sheet is empty. Check that it was saved.")
    if request["deround"] and data.startswith(b"PK") and b"xl/workbook.xml" in data:
        _restore_zeros(data, sheets)
    return {n: from_rows(sheets[n], f"workbook, sheet {n!r}", request) for n in sheets}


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
