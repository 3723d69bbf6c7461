"""Text files: working out the encoding and the separator, and splitting the rows."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from io import StringIO
from itertools import chain, islice

import numpy as np
import pandas as pd

from ..inputs.cautions import IN_CODE
from . import limits
from .header import Row, from_rows, is_comment, known_and_results
from .request import Request
from .table import Table
from .text import holds_result, is_written

_ONE_COLUMN = "\x1f"  # a separator that no file uses
_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
_STARTS_A_RESULT = re.compile(r"\W*\d+$|.*[=<>]|.*[(\[][^)\]]*$")
_NUMBER = re.compile(r"-?\d*[.,]\d+")
_END = "\x1eend"  # a last line, which an open quotation mark will swallow
_UNFIT = (-1, 0)


def read(data: bytes, request: Request) -> Table:
    """The table in a CSV or TSV file."""
    content, encoding, guessed = decode(data, request["encoding"])
    content = content.lstrip("\ufeff").rstrip("\x1a")
    content = content.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in content:
        raise ValueError(
            "The file is not text, nor an Excel, Stata, SPSS or R table. Save it as CSV, "
            "or pass encoding= if it is text in an unusual encoding."
        )
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=\n)', content):  # Excel's own hint.
        separator, content = declared[1], content[declared.end() :]
    else:
        merit = partial(_merit, content[: 2 * limits.MAX_CELL_LENGTH], request)
        separator = max([*_NAMES, _ONE_COLUMN], key=merit)
    origin = f"text in {encoding}, {_NAMES.get(separator, 'one column')}"
    rows, table = _rows(content, separator), None
    top = dict(islice(rows, 2 * limits.SAMPLE_ROWS))
    if len(top) == 2 * limits.SAMPLE_ROWS and separator != " ":
        with suppress(ValueError):
            table = from_rows(top, origin, request, partial(_even, content, separator))
    table = table or from_rows(top | dict(rows), origin, request)
    if guessed:
        guess = f"The encoding {encoding} is a guess."
        table.notes.append(f"{guess} {IN_CODE} pass encoding= if names look wrong.")
    return table


def _even(content: str, separator: str, line: int, width: int) -> pd.DataFrame:
    """The rows from a line on, by NumPy's quick parser. It raises unless they are even."""
    lines = content.rstrip("\n").split("\n")[line - 1 :]
    limits.check(width * len(lines), limits.MAX_CELLS, "cells")
    grid = np.loadtxt(lines, object, None, separator, quotechar='"', ndmin=2)
    if grid.shape != (len(lines), width) or f'{separator} "' in content:
        raise ValueError("A row is empty, spans lines or has loose quotation marks.")
    cells = pd.DataFrame(grid, index=range(line, line + len(lines)), dtype=object)
    start_blank = np.flatnonzero(grid[:, 0] < "!")
    return cells.drop([line + i for i in start_blank if not "".join(grid[i]).strip()])


def decode(data: bytes, encoding: str | None) -> tuple[str, str, bool]:
    """The file's text, its encoding, and whether that was a guess."""
    marked = next((name for k, name in _MARKS.items() if data.startswith(k)), None)
    start = data[:2000]
    if not marked and start.count(0) > len(start) / 4:  # UTF-16 with no byte-order mark
        little = start[1::2].count(0) > start[::2].count(0)
        marked = "utf-16-le" if little else "utf-16-be"
    name = encoding or marked or "utf-8"
    try:
        return data.decode(name), name, False
    except (UnicodeError, LookupError) as error:
        if encoding or marked:
            raise ValueError(
                f"The file cannot be read as {name} text ({error}). Pass the right "
                "encoding=, or save the file as CSV UTF-8."
            ) from None
    mended = data.decode("utf-8", errors="replace")
    broken = mended.count("\ufffd")
    if len(mended) - len(mended.encode("ascii", errors="ignore")) > 3 * broken:
        return mended, "utf-8", True  # UTF-8 with a stray byte or two.
    name = _code_page(data)
    return data.decode(name, errors="replace"), name, True


def _code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, 500))[:100_000]
    western = sample.decode("cp1252", errors="replace")
    # A detector has little to go on in a few accented names. So take the commonest code
    # page if it gives a scatter of letters and ordinary signs, not runs of them.
    odd = r"[^\x00-\x7f]{4}|[\ufffd¤¦¨¬¯¸¼½¾ƒˆ˜‰]|[a-z](?:[À-ÞŠŒŽŸ]|[‚„…‡†]\B)"
    best = re.search(odd, western) and from_bytes(sample).best()
    return best.encoding if best else "cp1252"


def _merit(start: str, request: Request, separator: str) -> tuple[int, float]:
    """How many known column names a separator gives, and how even the rows are."""
    reader = csv.reader(StringIO(start), delimiter=separator, skipinitialspace=True)
    try:
        every = list(islice(filter(any, reader), limits.SAMPLE_ROWS)) or [[""]]
    except csv.Error:
        return _UNFIT
    rows = [row for row in every if not is_comment(row)] or every
    width, count = Counter(map(len, rows)).most_common(1)[0]
    if separator != " ":  # A header may be written as a comment.
        rows = [row for row in every if not is_comment(row) or len(row) == width > 1]
    header = max(rows or every, key=lambda r: (_count_names(r, request), len(r) > 1))
    names, evenness = _count_names(header, request), count / max(len(rows), 1)
    if separator == _ONE_COLUMN:  # Its rows are always even, so it gets a fixed mark.
        if names and not re.search("[,;\t]", header[0]):
            return names, 0.6
        written = sum(is_written(row[0]) for row in rows)
        return 0, 0.9 if 2 * written > len(rows) and "\t" not in start else 0.6
    if separator == " ":  # Spaces split titles too, so they must fit perfectly.
        return (names, 0.5) if names and evenness == 1 and len(header) > 1 else _UNFIT
    # Commas may lie within results, as in 2,31 and F(1, 20) = 4, even below a title.
    within = separator == "," and all(map(_is_one_result, rows[1:]))
    lone = sum(len(row) == len(header) for row in rows) == 1
    titled = within and lone and is_written(",".join(rows[-1]))
    if names and len(header) > 1 and not titled:
        return names, evenness
    return _UNFIT if names or width == 1 or within else (0, evenness)


def _count_names(row: Row, request: Request) -> int:
    is_result = "=" in "".join(row) and is_written(" ".join(row))
    return 0 if is_result else len(known_and_results(row, request)[0])


def _is_one_result(row: Row) -> bool:
    starts = len(row) == 1 or _STARTS_A_RESULT.match(row[0])
    return bool(starts) and holds_result(",".join(row))


def _rows(content: str, separator: str) -> Iterator[tuple[int, Row]]:
    """Each row that has something in it, with the line on which it starts."""
    lines = chain((line[0] for line in re.finditer(".*\n|.+", content)), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, separator):
                raise ValueError(
                    f"A quotation mark on line {line} is not closed there, and swallows "
                    "the rows below it. Remove it, or close it."
                )
            if "".join(row).strip() and row != [_END]:
                yield line, tuple(row)  # The garbage collector soon ignores a tuple.
            line = reader.line_num + 1
    except csv.Error:
        raise limits.long_cell(line) from None


def _swallows_rows(row: Row, separator: str) -> bool:
    """Whether a row of several lines is really several rows, each with a number of its own."""
    lines = [line.split(separator) for line in separator.join(row).split("\n")]
    whole = [c for c in lines if len(c) >= len(row) and any(map(_NUMBER.fullmatch, c))]
    return row[-1].endswith(_END) or len(whole) > 1
