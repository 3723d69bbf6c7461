"""Measuring how far a workbook's cells reach, before any grid is built to hold them."""

import re
import zipfile
from collections.abc import Iterator
from io import BytesIO
from math import prod
from typing import IO
from xml.parsers import expat

from .. import limits

_SHEETS = re.compile(r"(?i)xl/worksheets/[^/]*\.(?:xml|bin)|content\.xml")
# The records of an .xls file that open a sheet, and that hold a text or a number. Each
# starts with its type and its length, and a cell's goes on with its row and its column.
_XLS_SHEET = b"\x09\x08\x10\x00\x00\x06\x10\x00"
_XLS_CELL = re.compile(
    rb"(?s)(?:\xfd\x00\x0a|\x7e\x02\x0a|\x03\x02\x0e)\x00(..)(.)\x00"
)
# A formula's record counts only if its length is 22 more than the formula's own.
_XLS_FORMULA = re.compile(rb"(?s)\x06(?=\x00(.)\x00(..)(.)\x00.{16}(.)\x00)")


def check(data: bytes) -> None:
    """Refuse a workbook that is too large, or nearly all empty."""
    (_measure_zipped if data.startswith(b"PK") else _measure_xls)(data).check()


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

    def follow(self, records: Iterator[tuple[int, bytes]]) -> None:
        """Follow an .xlsb sheet. Type 0 opens a row, and 2 to 11 are filled cells."""
        self.corners.append((0, 0))
        for kind, body in records:
            place = int.from_bytes(body[:4], "little") + 1
            if kind == 0:
                self.row = place
            elif 2 <= kind <= 11:
                self.fill(self.row, place)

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
        members = archive.namelist()
        if not any(name.lower().endswith((".xml", ".bin")) for name in members):
            raise ValueError(
                f"This is a zip archive of {members[:3]}, and not a workbook. Unpack it, "
                "and pass the file that holds the results."
            )
        size = sum(member.file_size for member in archive.infolist())
        limits.check(size, limits.MAX_UNPACKED_BYTES, "bytes once unpacked")
        for name in filter(_SHEETS.fullmatch, members):
            if name.lower().endswith(".bin"):
                extent.follow(_records(archive.open(name)))
                continue
            parser = expat.ParserCreate()
            parser.StartElementHandler = extent.start
            parser.ParseFile(archive.open(name))
    return extent


def _measure_xls(data: bytes) -> _Extent:
    extent = _Extent()
    extent.filled = len(data) // 20  # Runs of numbers have records of another kind.
    for sheet in data.split(_XLS_SHEET)[1:]:
        extent.corners.append((0, 0))
        found = _XLS_FORMULA.findall(sheet)
        formulas = (f[1:3] for f in found if ord(f[0]) == 22 + ord(f[3]))
        for row, column in [*_XLS_CELL.findall(sheet), *formulas]:
            extent.fill(int.from_bytes(row, "little") + 1, ord(column) + 1)
    return extent


def _records(sheet: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    """The type and the body of each record of an .xlsb sheet."""

    def number() -> int:  # It has seven bits in a byte, and the eighth says to go on.
        value = 0
        for shift in (0, 7, 14, 21):
            (byte,) = sheet.read(1) or b"\0"
            value |= (byte & 127) << shift
            if byte < 128:
                break
        return value

    while any(head := (number(), number())):
        yield head[0], sheet.read(head[1])
