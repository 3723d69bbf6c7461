"""The body of a long text file, split by pandas, which is far quicker than ``csv``."""

import re
from collections.abc import Sequence
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd

from .. import limits
from ..column import Column, NumberColumn
from .header import Body, Row

_UNROUNDED = re.compile(r"-?\d+\.\d{10,}")
# Before version 3.1, pandas may get the last bit of a number wrong unless it is asked.
_NEEDS_ROUND_TRIP = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
WORD = 8  # A cell of up to this many bytes can be compared as one whole number.


def body(
    content: str,
    separator: str,
    top: Sequence[Row],
    as_typed: bool,
    line: int,
    width: int,
) -> Body:
    """The rows from a line on. It raises ValueError unless each is on one line.

    The ``top`` rows only suggest the quickest way to read each column, and never change
    what is read. With ``as_typed``, even unrounded numbers keep their digits.
    """
    data = content.split("\n", line - 1)[-1].rstrip("\n").encode()
    count = data.count(b"\n") + 1
    limits.check(width * count, limits.MAX_CELLS, "cells")
    examples = [[row[j] for row in top if j < len(row)] for j in range(width)]
    try:
        columns = _split(
            data, separator, [_quickest(each, as_typed) for each in examples]
        )
    except ValueError:  # A later cell is unlike those at the top.
        columns = _split(data, separator, ["object"] * width)
    if (len(columns[0].codes), len(columns)) != (count, width):
        raise ValueError("A row spans several lines.")
    empty = np.ones(count, dtype=bool)
    for column in columns:
        empty &= empty.any() and column.says(lambda cell: not cell.strip())
    if empty.any():
        columns = [Column.of(each.cells[each.codes[~empty]]) for each in columns]
    return columns, pd.Index(line + np.flatnonzero(~empty))


def _quickest(examples: list[str], as_typed: bool) -> str:
    """The type to read a column as. Making a million Python strings is the slow part."""
    if not as_typed and 2 * sum(bool(_UNROUNDED.fullmatch(c)) for c in examples) > len(
        examples
    ):
        return "float64"
    return f"S{2 * WORD}" if max(map(len, examples), default=0) <= WORD else "object"


def _split(data: bytes, separator: str, types: list[str]) -> list[Column]:
    options: dict[str, Any] = {
        "dtype": dict(enumerate(types)),
        "na_values": {j: [""] for j, each in enumerate(types) if each == "float64"},
        "keep_default_na": False,
        "skip_blank_lines": False,
        "skipinitialspace": True,
    }
    if _NEEDS_ROUND_TRIP:
        options["float_precision"] = "round_trip"
    grid = pd.read_csv(BytesIO(data), sep=separator, header=None, **options)
    return [_column(values) for _, values in grid.items()]


def _column(values: pd.Series) -> Column:
    if values.dtype == float:
        return NumberColumn(values)
    cells = values.to_numpy()
    if not isinstance(cells[0], bytes):
        codes, distinct = pd.factorize(cells)
        return Column(distinct, codes)
    cells = np.asarray(cells, f"S{2 * WORD}")
    first, second = cells.view(np.uint64).reshape(-1, 2).T
    if second.any():
        raise ValueError("A cell may have been cut short.")
    codes, words = pd.factorize(first)
    return Column(
        np.fromiter(map(bytes.decode, words.view(f"S{WORD}").tolist()), object), codes
    )
