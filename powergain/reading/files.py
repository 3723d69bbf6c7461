"""From a path, an open file or a DataFrame to a table. Content decides the format."""

import bz2
import gzip
import lzma
import re
import warnings
from collections.abc import Callable
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from . import columns, delimited, limits, workbooks
from .table import Table, from_frame, holds_result

_PACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
_R = re.compile(rb"X\n\x00\x00\x00|A\n[23]\n\d{6}\n")


def load(
    source: Any,
    request: columns.Request,
    *,
    sheet: str | None,
    encoding: str | None,
    digits: bool,
) -> Table:
    """The table that ``source`` holds."""
    if isinstance(source, pd.DataFrame | pd.Series):
        table = from_frame(pd.DataFrame(source), "a DataFrame", numbered=False)
    else:
        data = _content(source)
        if data.startswith(_WORKBOOK):
            tables = workbooks.read(data, sheet, request.count_names, digits=digits)
            table, sheet = _choose_sheet(tables, request), None
        elif _STATA.match(data):
            table = _typed("a Stata file", pd.read_stata, data)
        elif _R.match(data):
            table = _typed("an R file", _read_rds, data)
        elif re.match(rb"RD[AX][23]\n", data):
            raise ValueError(
                "This is an R workspace. Save one data frame with saveRDS()."
            )
        else:
            table = delimited.read(data, encoding, request.count_names)
    if sheet is not None:
        raise ValueError(
            f"sheet= is for workbooks, and this is {table.origin}. Leave it out."
        )
    if table.cells.empty:
        raise ValueError(
            f"The table has no rows of data ({table.origin}). Check the source."
        )
    return table


def _content(source: Any) -> bytes:
    if isinstance(source, str | PathLike):
        path = Path(source).expanduser()
        if not path.is_file():
            raise FileNotFoundError(
                f"There is no file {str(source)[:200]!r}. Check the spelling, or give the "
                f"full path: a relative one starts from {Path.cwd()}."
            )
        limits.check(path.stat().st_size, limits.MAX_BYTES, "bytes")
        data = path.read_bytes()
    elif hasattr(source, "read"):
        data = source.read(limits.MAX_BYTES + 1)
        limits.check(len(data), limits.MAX_BYTES, "bytes")
        data = data.encode() if isinstance(data, str) else data
    else:
        raise TypeError(
            "read_scores takes a path, an open file or a DataFrame, not an object of type "
            f"{type(source).__name__}. For a list of results, pass "
            "pandas.DataFrame({'result': results})."
        )
    for mark, unpack in _PACKERS.items():
        if data.startswith(mark):
            try:
                with unpack(BytesIO(data)) as stream:
                    data = stream.read(limits.MAX_BYTES + 1)
            except Exception as error:  # Each packer has errors of its own.
                raise ValueError(
                    f"The compressed file is damaged ({error}). Save it again."
                ) from None
            limits.check(len(data), limits.MAX_BYTES, "bytes once unpacked")
    return data


def _read_rds(stream: BytesIO) -> Any:
    import rdata

    with warnings.catch_warnings():
        # A subclass of data.frame, such as a tibble or metafor's escalc, reads as one.
        warnings.filterwarnings("ignore", "Missing constructor")
        return rdata.read_rds(stream)


def _typed(origin: str, reader: Callable[[BytesIO], Any], data: bytes) -> Table:
    try:
        frame = reader(BytesIO(data))
    except Exception as error:  # A damaged file can fail anywhere inside these readers.
        raise ValueError(
            f"This looks like {origin}, but it cannot be read ({error}). Export it as CSV."
        ) from error
    if not isinstance(frame, pd.DataFrame):
        raise ValueError(
            f"This is {origin} with no data frame in it. Save a data frame."
        )
    return from_frame(frame, origin, numbered=True)


def _choose_sheet(tables: dict[str, Table], request: columns.Request) -> Table:
    """The one sheet that has results under known column names."""

    def has_results(table: Table, *, by_name: bool) -> bool:
        names = [
            name for name in table.names if not by_name or request.gives_scores(name)
        ]
        sample = slice(limits.SAMPLE_ROWS)
        cells = [cell for name in names for cell in table.text(name, sample)]
        # Under an unknown name, whole numbers are more likely years or counts.
        return any(holds_result(c) and (by_name or not c.isdecimal()) for c in cells)

    if not tables:
        raise ValueError("The workbook is empty. Check that it was saved.")
    named = [name for name, table in tables.items() if has_results(table, by_name=True)]
    numeric = [
        name for name, table in tables.items() if has_results(table, by_name=False)
    ]
    # A short summary under usual names must not win over the data under unusual ones.
    longest = max((len(tables[name].cells) for name in named), default=0)
    longer = [name for name in numeric if len(tables[name].cells) > longest]
    candidates = [name for name in tables if name in named + longer] or list(tables)
    if len(candidates) > 1:
        raise ValueError(
            f"More than one sheet could hold the results: {candidates}. Choose one, as in "
            f"sheet={candidates[0]!r}. To use several, read each and join them with "
            "pandas.concat."
        )
    table = tables[candidates[0]]
    if others := [name for name in tables if name != candidates[0]]:
        table.notes.append(
            f"Other sheets were not used: {', '.join(map(repr, others))}."
        )
    return table
