"""Text files: working out the separator, and splitting the rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from io import StringIO
from itertools import chain, islice

from ...inputs.cautions import IN_CODE
from .. import limits
from ..diagnostics import Note
from ..options import Options
from ..parsing.text import holds_result, is_written
from ..table import Format, Table
from . import long_text
from .encodings import decode
from .header import Row, from_rows, is_comment, known_and_results

_ONE_COLUMN = "\x1f"  # a separator that no file uses
_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_STARTS_A_RESULT = re.compile(r"\W*\d+$|.*[=<>]|.*[(\[][^)\]]*$")
_NUMBER = re.compile(r"-?\d*[.,]\d+")
_END = "\x1eend"  # a last line, which an open quotation mark will swallow
_UNFIT = (-1, 0)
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
    if hint := re.match(r'"?sep=(.)"?[,;]*(?=\n)', content):  # Excel writes this.
        separator, content = hint[1], content[hint.end() :]
    else:
        merit = partial(_merit, content[: 2 * limits.MAX_CELL_LENGTH], options)
        separator = max([*_NAMES, _ONE_COLUMN], key=merit)
    origin = f"text in {encoding}, {_NAMES.get(separator, 'one column')}"
    rows, table = _rows(content, separator), None
    build = partial(from_rows, kind=Format.TEXT, origin=origin, options=options)
    top = dict(islice(rows, 2 * limits.TOP_ROWS))
    if len(top) == 2 * limits.TOP_ROWS and separator != " ":
        with suppress(ValueError):
            examples = list(top.values())[limits.TOP_ROWS :]
            body = partial(
                long_text.body, content, separator, examples, options.deround
            )
            table = build(top, body_from=body)
    if table is None:
        table = build(top | dict(rows))
    if guessed:
        guess = f"The encoding {encoding} is a guess. {IN_CODE} pass encoding= if names look wrong."
        table = replace(table, diagnostics=(*table.diagnostics, Note(guess)))
    return table


def _merit(start: str, options: Options, separator: str) -> tuple[int, float]:
    """How many known column names a separator gives, and how even the rows are."""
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
            return names, _UNSPLIT
        written = sum(is_written(row[0]) for row in rows)
        mostly = 2 * written > len(rows) and "\t" not in start
        return 0, _UNSPLIT_RESULTS if mostly else _UNSPLIT
    if separator == " ":  # Spaces split titles too, so they must fit perfectly.
        perfect = names and evenness == 1 and len(header) > 1
        return (names, _SPACES) if perfect else _UNFIT
    # Commas may lie within results, as in 2,31 and F(1, 20) = 4, even below a title.
    within = separator == "," and all(map(_is_one_result, rows[1:]))
    lone = sum(len(row) == len(header) for row in rows) == 1
    titled = within and lone and is_written(",".join(rows[-1]))
    if names and len(header) > 1 and not titled:
        return names, evenness
    return _UNFIT if names or width == 1 or within else (0, evenness)


def _count_names(row: Row, options: Options) -> int:
    is_result = "=" in "".join(row) and is_written(" ".join(row))
    return 0 if is_result else len(known_and_results(row, options)[0])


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
