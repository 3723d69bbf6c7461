"""From a path, an open file or a DataFrame to a table. Content decides the format."""

import bz2
import gzip
import lzma
from collections.abc import Mapping
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from . import delimited, limits, names, statfiles, workbooks
from .request import Doubt, Request
from .table import Table, from_frame
from .text import holds_result

IN_MEMORY = "a DataFrame"
_PACKERS = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}


def path_of(source: Any) -> str | None:
    """The path of a file, whether or not it is open, if it has one."""
    path = getattr(source, "name", None) if hasattr(source, "read") else source
    return str(path) if isinstance(path, str | PathLike) else None


def as_typed(source: Any, variables: Mapping[str, Any]) -> str:
    """How the caller would type the source again: as its path, or as their variable."""
    if (path := path_of(source)) and Path(path).expanduser().is_file():
        return repr(path)
    found = (k for k, v in variables.items() if v is source and not k.startswith("_"))
    return next(found, "source")


def load(source: Any, request: Request) -> dict[str, Table]:
    """The tables that ``source`` holds, by name. A lone table has the name ""."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return {"": from_frame(pd.DataFrame(source), IN_MEMORY)}
    data = _content(source)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return workbooks.read(data, request)
    return statfiles.read(data) or {"": delimited.read(data, request)}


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
        start = source.tell() if getattr(source, "seekable", bool)() else None
        data = source.read(limits.MAX_BYTES + 1)
        if start is not None:  # So that it can be read again, with other keywords.
            source.seek(start)
        limits.check(len(data), limits.MAX_BYTES, "bytes")
        data = data.encode() if isinstance(data, str) else data
    else:
        raise TypeError(
            "read_scores takes a path, an open file or a DataFrame, not an object of type "
            f"{type(source).__name__}. For a list of results, pass "
            "pandas.DataFrame({'result': results})."
        )
    if packer := next((p for k, p in _PACKERS.items() if data.startswith(k)), None):
        try:
            data = packer.open(BytesIO(data)).read(limits.MAX_BYTES + 1)
        except Exception as error:  # Each packer has errors of its own.
            message = f"The compressed file is damaged ({error}). Save it again."
            raise ValueError(message) from None
        limits.check(len(data), limits.MAX_BYTES, "bytes once unpacked")
    return data


def choose(tables: dict[str, Table], request: Request) -> Table:
    """The table that was asked for, or else the one that has results."""
    sheet, first = request["sheet"], next(iter(tables))
    origin = tables[first].origin
    if sheet is None:
        sheet = _with_results(tables, request) if len(tables) > 1 else first
    elif "" in tables:
        raise ValueError(f"sheet= is for workbooks, not {origin}. Leave it out.")
    elif sheet not in tables:
        raise ValueError(f"There is no sheet {sheet!r}. Choose from {list(tables)}.")
    if tables[sheet].cells.empty:
        raise ValueError(f"The table has no rows of data ({origin}). Check the source.")
    return tables[sheet]


def _with_results(tables: dict[str, Table], request: Request) -> str:
    """The name of the one sheet that has results."""

    def has_results(table: Table, *, by_name: bool) -> bool:
        kinds = (*names.SOURCES, "estimate", "saved")
        known = [n for n in table.names if not by_name or request.role_of(n) in kinds]
        cells = (cell for name in known for cell in table.sample(name))
        # Under an unknown name, whole numbers are more likely years or counts.
        return any(holds_result(c) and (by_name or not c.isdecimal()) for c in cells)

    named = [name for name in tables if has_results(tables[name], by_name=True)]
    # A short summary under usual names must not win over the data under unusual ones.
    longest = max((len(tables[name].cells) for name in named), default=0)
    longer = [name for name in tables if len(tables[name].cells) > longest]
    named += [name for name in longer if has_results(tables[name], by_name=False)]
    candidates = [name for name in tables if name in named] or list(tables)
    if len(candidates) > 1:
        raise Doubt(
            f"More than one sheet could hold the results: {candidates}. To use several, "
            "read each and join them with pandas.concat.",
            *({"sheet": name} for name in candidates),
        )
    others = ", ".join(repr(name) for name in tables if name != candidates[0])
    tables[candidates[0]].notes.append(f"Other sheets were not used: {others}.")
    return candidates[0]
