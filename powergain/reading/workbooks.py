"""Excel and OpenDocument files: checking their size, and reading their cells as text."""

import re
import zipfile
import zlib
from io import BytesIO
from math import prod
from typing import Any
from xml.parsers import expat

from python_calamine import CalamineError, CalamineWorkbook

from . import limits
from .header import from_rows
from .request import Request
from .table import Merged, Stored, Table

Rows = dict[int, list[str]]  # the rows that have something in them, by line
_SHEETS = re.compile(r"(?i)xl/worksheets/[^/]*\.xml|content\.xml")
# The records of an .xls file that open a sheet, and that hold a text or a number. Each
# starts with its type and its length, and a cell's goes on with its row and its column.
_XLS_SHEET = b"\x09\x08\x10\x00\x00\x06\x10\x00"
_XLS_CELL = re.compile(
    rb"(?s)(?:\xfd\x00\x0a|\x7e\x02\x0a|\x03\x02\x0e)\x00(..)(.)\x00"
)


def read(data: bytes, request: Request) -> dict[str, Table]:
    """The named sheet, or else every sheet that has something in it."""
    try:
        (_measure_zipped if data.startswith(b"PK") else _measure_xls)(data).check()
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        names = book.sheet_names
        names = [request["sheet"]] if request["sheet"] in names else names
        sheets = {name: _rows(book.get_sheet_by_name(name)) for name in names}
    except (CalamineError, zipfile.BadZipFile, zlib.error, expat.ExpatError) as error:
        raise ValueError(
            f"The workbook cannot be opened ({error}). It may be damaged or have a "
            "password. Save it again as .xlsx or CSV."
        ) from None
    if not (sheets := {name: rows for name, rows in sheets.items() if rows}):
        raise ValueError("The workbook or sheet is empty. Check that it was saved.")
    if request["deround"] and data.startswith(b"PK") and b"xl/workbook.xml" in data:
        _restore_zeros(data, sheets)
    return {n: from_rows(sheets[n], f"workbook, sheet {n!r}", request) for n in sheets}


class _Extent:
    """How far the filled cells of each sheet reach, whatever size the sheet declares."""

    def __init__(self) -> None:
        self.corners: list[tuple[int, int]] = []
        self.filled = self.row = self.column = 0

    def start(self, tag: str, about: dict[str, str]) -> None:
        """Follow one XML element of an .xlsx or .ods file."""
        tag = tag.rpartition(":")[2]
        if tag in ("sheetData", "table"):
            self.corners.append((0, 0))
            self.row = 0
        elif tag in ("row", "table-row"):
            step = int(about.get("table:number-rows-repeated", 1))
            self.row, self.column = int(about.get("r", self.row + step)), 0
        elif tag == "c" and "r" in about:
            letters = about["r"].upper().rstrip("0123456789")
            self.row, self.column = int(about["r"][len(letters) :] or 0), 0
            for letter in letters:
                self.column = 26 * self.column + ord(letter) - 64
        elif tag in ("c", "table-cell", "covered-table-cell"):
            self.column += int(about.get("table:number-columns-repeated", 1))
        if self.corners and (tag in ("v", "is") or "office:value-type" in about):
            self.fill(self.row, self.column)

    def fill(self, row: int, column: int) -> None:
        """Count a filled cell of the latest sheet."""
        height, width = self.corners[-1]
        self.corners[-1] = max(height, row), max(width, column)
        self.filled += 1

    def check(self) -> None:
        """A sheet is held as a full grid, so one stray cell far away can exhaust memory."""
        cells = sum(height * width for height, width in self.corners)
        rows = sum(height for height, _ in self.corners)  # A row costs 8 cells.
        if cells + 8 * rows > max(limits.MAX_SPARSE_CELLS, 50 * self.filled):
            height, width = max(self.corners, key=prod)
            raise ValueError(
                f"There are {height * width:,} cells in a sheet, nearly all empty: something "
                f"reaches row {height:,} and column {width:,}. Delete any stray cell there "
                "(Ctrl+End goes to it), or copy the table to a new workbook."
            )
        limits.check(cells, limits.MAX_CELLS, "cells")


def _measure_zipped(data: bytes) -> _Extent:
    extent = _Extent()
    with zipfile.ZipFile(BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check(size, limits.MAX_UNPACKED_BYTES, "bytes once unpacked")
        for name in filter(_SHEETS.fullmatch, archive.namelist()):
            parser = expat.ParserCreate()
            parser.StartElementHandler = extent.start
            parser.ParseFile(archive.open(name))
    return extent


def _measure_xls(data: bytes) -> _Extent:
    extent = _Extent()
    extent.filled = len(data) // 20  # Runs of numbers have records of another kind.
    for sheet in data.split(_XLS_SHEET)[1:]:
        extent.corners.append((0, 0))
        for row, column in _XLS_CELL.findall(sheet):
            extent.fill(int.from_bytes(row, "little") + 1, ord(column) + 1)
    return extent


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
