"""Text files: working out the separator, and splitting the rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from io import BytesIO, StringIO
from itertools import islice, pairwise

import numpy as np
import pandas as pd

from .. import limits
from ..diagnostics import Concern, Note
from ..options import Options
from ..parsing.numbers import FRACTION
from ..parsing.text import holds_result, is_written
from ..table import Format, Table
from .encodings import decode
from .header import ROW_NAME, Grid, Row, from_grid, is_comment, known_and_results

_ONE_COLUMN = "\x1f"  # a separator that no file uses
_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_STARTS_A_RESULT = re.compile(r"\W*\d+$|.*[=<>]|.*[(\[][^)\]]*$")
_END = "\x1eend"  # a last cell, which an open quotation mark will swallow
_BREAK = "\x1e"  # a cell that stands for the end of a line
SAMPLE = 100_000  # The separator is judged by the lines in this many characters.
_UNFIT = (False, -1, 0)
# A separator's merit ends with the share of rows that it splits evenly. These are fixed
# in its place, where evenness says nothing.
_SPACES, _UNSPLIT, _UNSPLIT_RESULTS = 0.5, 0.6, 0.9


def read(data: bytes, options: Options, declared: str | None) -> Table:
    """The table in a CSV or TSV file."""
    content, encoding, guessed = decode(data, options.encoding, declared)
    content = content.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in content:
        content = content.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in content:
        raise ValueError(
            "The file is not text, nor an Excel, Stata, SPSS or R table. Save it as CSV, "
            "or pass encoding= if it is text in an unusual encoding."
        )
    if hint := re.match(r'"?sep=([\t -~])"?[,;]*(?=\n)', content):  # Excel writes this.
        separator, content = hint[1], content[hint.end() :]
    else:
        start = content[: content.find("\n", SAMPLE, 2 * SAMPLE) + 1 or 2 * SAMPLE]
        merit = partial(_merit, start, options)
        separator = max([*_NAMES, _ONE_COLUMN], key=merit)
    origin = f"text in {encoding}, {_NAMES.get(separator, 'one column')}"
    content = _with_doubled_quotes(content, separator)
    grid = _split(content, separator)
    table = from_grid(grid, kind=Format.TEXT, origin=origin, options=options)
    diagnostics = [*table.diagnostics, *_about_row_names(table, content, separator)]
    if guessed:
        guess = f"The encoding {encoding} is a guess."
        remedy = "pass encoding= if names look wrong."
        diagnostics.append(Note("guessed_encoding", guess, remedy))
    return replace(table, separator=separator, diagnostics=tuple(diagnostics))


def _about_row_names(table: Table, content: str, separator: str) -> Iterator[Concern]:
    """Unless they are quoted, two columns could be the halves of a text, or of 2,31."""
    if table.names[:1] != [ROW_NAME] or f'\n"{table[ROW_NAME].cells[0]}"' in content:
        return
    for left, right in pairwise(table[name] for name in table.names[1:]):
        is_text = not (left.is_numeric or right.is_numeric)
        if is_text or (separator == "," and left.is_whole and right.is_whole):
            yield Concern(
                "row_names",
                "Each row has one cell more than the header, so its first was taken as "
                "its name. Check that no cell holds an unquoted separator.",
            )


def _with_doubled_quotes(content: str, separator: str) -> str:
    """A quotation mark within a cell is doubled, but R's write.table puts a \\ before it.

    Other programs then double each backslash too. The right reading leaves no stray marks.
    """
    if "\\" not in content or '\\"' not in content:  # One character is quicker to seek.
        return content
    edge = re.escape(separator) + r"\n"
    quoted = re.compile(rf'(?<![^{edge}]) *+"(?:[^"]++|"")*+" *(?![^{edge}])')
    unescaped = "\\".join(part.replace('\\"', '""') for part in content.split("\\\\"))
    readings = content, content.replace('\\"', '""'), unescaped
    return min(readings, key=lambda each: quoted.sub("", each).count('"'))


def _merit(start: str, options: Options, separator: str) -> tuple[bool, int, float]:
    """Whether all rows split alike, how many known names there are, and how even they are."""
    start = _with_doubled_quotes(start, separator)
    reader = csv.reader(StringIO(start), delimiter=separator, skipinitialspace=True)
    try:
        every = list(islice(filter(any, reader), limits.TOP_ROWS)) or [[""]]
    except csv.Error:
        return _UNFIT
    rows = [row for row in every if not is_comment(row)] or every
    width, count = Counter(map(len, rows)).most_common(1)[0]
    if separator != " ":  # A header may be written as a comment.
        rows = [row for row in every if not is_comment(row) or len(row) == width > 1]
    header = max(rows or every, key=lambda r: (_count_names(r, options), len(r) > 1))
    names, evenness = _count_names(header, options), count / max(len(rows), 1)
    if separator == _ONE_COLUMN:  # Its rows are always even, so it gets a fixed mark.
        if names and not re.search("[,;\t]", header[0]):
            return False, names, _UNSPLIT
        written = sum(is_written(row[0]) for row in rows)
        mostly = 2 * written > len(rows) and "\t" not in start
        return False, 0, _UNSPLIT_RESULTS if mostly else _UNSPLIT
    if separator == " ":  # Spaces split titles too, so they must fit perfectly.
        perfect = names and evenness == 1 and len(header) > 1
        return (True, names, _SPACES) if perfect else _UNFIT
    # Commas may lie within results, as in 2,31 and F(1, 20) = 4, even below a title.
    within = separator == "," and all(map(_is_one_result, rows[1:]))
    lone = sum(len(row) == len(header) for row in rows) == 1
    titled = within and lone and is_written(",".join(rows[-1]))
    if names and len(header) > 1 and not titled:
        return evenness == 1, names, evenness
    return _UNFIT if names or width == 1 or within else (evenness == 1, 0, evenness)


def _count_names(row: Row, options: Options) -> int:
    """A row of data that is split wrongly has names by chance, as in "Oak, Z., Elm, P."."""
    is_result = "=" in "".join(row) and is_written(" ".join(row))
    if is_result or any(map(_holds_other_cells, row)):
        return 0
    return len(known_and_results(row, options)[0])


def _holds_other_cells(cell: str) -> bool:
    parts = re.split("[,;\t|]", cell[: limits.MAX_RESULT_LENGTH])
    return len(parts) > 1 and any(map(holds_result, parts))


def _is_one_result(row: Row) -> bool:
    starts = len(row) == 1 or _STARTS_A_RESULT.match(row[0])
    return bool(starts) and holds_result(",".join(row))


def _split(content: str, separator: str) -> Grid:
    """The rows that have something in them, each with the line on which it starts."""
    last = len(content.rstrip(f"{separator}\n"))  # Excel may add a million empty rows.
    content = content[: content.find("\n", last) + 1 or None]
    grid = _parse(content, separator)
    longest = csv.field_size_limit()
    if max(map(len, grid.cells.tolist())) > longest:
        line = grid.lines[grid.rows_with(lambda cell: len(cell) > longest)][0]
        raise ValueError(
            f"A cell at line {line} is longer than {longest:,} characters. Shorten it, "
            "or close the quotation mark that it may have left open."
        )
    for i in [*np.flatnonzero(np.diff(grid.lines) > 1), -1]:
        if _swallows_rows(grid.row(i), separator):
            raise ValueError(
                f"A quotation mark on line {grid.lines[i]} is not closed there, and "
                "swallows the rows below it. Remove it, or close it."
            )
    return grid.subset(np.flatnonzero(grid.rows_with(str.strip))[:-1])


def _parse(content: str, separator: str) -> Grid:
    """Every row as pandas splits it, between a blank row and the row ``_END``.

    pandas would pad each row to the widest, so it is given all the cells as one column.
    """
    lines = content.count("\n")
    # The margin is for separators that lie within cells, or after a row's last.
    limits.check((content.count(separator) + lines) // 4, limits.MAX_CELLS, "cells")
    end = f"{separator}{_BREAK}{separator}"
    flat = f'""\n{content}\n{_END}"\n'.replace("\n", end)
    # Short cells repeat, and pandas is quickest at those as categories.
    is_short = max(map(len, flat[:SAMPLE].split(separator)[-100:])) <= 8
    column = pd.read_csv(
        BytesIO(flat.encode(errors="replace")),
        sep="\r",  # None is left in the text.
        lineterminator=separator,
        header=None,
        dtype="category" if is_short else object,
        na_filter=False,
        skipinitialspace=True,
        skip_blank_lines=separator == " ",
        low_memory=not is_short or len(flat) > 10**8,
    )[0]
    codes, distinct = pd.factorize(column if is_short else column.to_numpy())
    cells = np.asarray(distinct, object)
    ends = np.flatnonzero(codes == codes[1])  # The second cell is a break.
    starts, first_lines = np.append(0, ends[:-1] + 1), np.arange(len(ends))
    if len(ends) < lines + 3:  # Some quoted cells run over several lines.
        cells = np.array([cell.replace(end, "\n") for cell in cells], object)
        breaks = np.array([cell.count("\n") for cell in cells])[codes]
        first_lines += (breaks.cumsum() - breaks)[starts]
    return Grid(cells, codes, starts, ends - starts, first_lines)


def _swallows_rows(row: Row, separator: str) -> bool:
    """Whether a row of several lines is really several rows, each with a number of its own."""
    lines = [line.split(separator) for line in separator.join(row).split("\n")]
    whole = [c for c in lines if len(c) >= len(row) and any(map(FRACTION.fullmatch, c))]
    return row[-1].endswith(_END) or len(whole) > 1
