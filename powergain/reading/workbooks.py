"""Excel and OpenDocument files: choosing the sheet, and reading its cells as text."""

import re
import zipfile
from io import BytesIO
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from . import limits
from .table import CountNames, Merged, Row, Stored, Table, from_rows


def read(
    data: bytes, sheet: str | None, count_names: CountNames, *, digits: bool
) -> dict[str, Table]:
    """The named sheet, or every sheet that has something in it.

    ``digits`` also reads the number formats, which keep a number's trailing zeros.
    """
    try:
        is_xlsx = zipfile.is_zipfile(BytesIO(data)) and _check_size(data)
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        if sheet is not None and sheet not in book.sheet_names:
            raise ValueError(
                f"There is no sheet {sheet!r}. Choose from {book.sheet_names}."
            )
        names = book.sheet_names if sheet is None else [sheet]
        grids = {name: _cells(book.get_sheet_by_name(name)) for name in names}
    except (CalamineError, zipfile.BadZipFile) as error:
        raise ValueError(
            f"The workbook cannot be opened ({error}). It may be damaged or have a "
            "password. Save it again as .xlsx or CSV."
        ) from None
    if digits and is_xlsx:
        _restore_zeros(data, grids)

    tables = {}
    for name, grid in grids.items():
        lines = [i for i, row in enumerate(grid, start=1) if "".join(row).strip()]
        rows: list[Row] = [grid[line - 1] for line in lines]
        if rows:
            tables[name] = from_rows(
                rows, lines, f"workbook, sheet {name!r}", count_names
            )
    return tables


def _check_size(data: bytes) -> bool:
    """Refuse a zipped workbook that would unpack too large. Returns whether it is .xlsx."""
    with zipfile.ZipFile(BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check(size, limits.MAX_UNPACKED_BYTES, "bytes once unpacked")
        sheets = [
            n for n in archive.namelist() if re.match(r"xl/worksheets/[^/]*\.xml$", n)
        ]
        for name in sheets:
            with archive.open(name) as member:
                corner = re.search(
                    rb'<dimension ref="\w+:([A-Z]+)(\d+)', member.read(4096)
                )
            if corner:  # One stray cell far away makes a grid too large to hold.
                width = sum((c - 64) * 26**i for i, c in enumerate(reversed(corner[1])))
                limits.check(
                    width * int(corner[2]), limits.MAX_CELLS, "cells in a sheet"
                )
        return bool(sheets)


def _cells(sheet: Any) -> list[list[str]]:
    grid = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    # A study's name is often merged down its rows. A merged number is still one result.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right and top < len(grid) and left < len(grid[top]):
            for row in grid[top + 1 : bottom + 1]:
                row[left] = Merged(grid[top][left])
    return grid


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return Stored(f"{value:.15g}")  # Excel's own precision.
    return Stored(value) if type(value) is int else str(value)


def _restore_zeros(data: bytes, grids: dict[str, list[list[str]]]) -> None:
    """Write out each number that is formatted like 0.00 as the sheet shows it."""
    from openpyxl import load_workbook

    book = load_workbook(BytesIO(data), read_only=True, data_only=True)
    for name, grid in grids.items():
        for row, cells in zip(
            grid,
            book[name].iter_rows(min_row=1, min_col=1) if grid else [],
            strict=False,
        ):
            for i, (stored, cell) in enumerate(zip(row, cells, strict=False)):
                shown = isinstance(stored, Stored) and re.search(
                    r"\.(0+)(?![0#%Ee])", cell.number_format or ""
                )
                if shown and float(
                    padded := f"{float(stored):.{len(shown[1])}f}"
                ) == float(stored):
                    row[i] = padded
    book.close()
