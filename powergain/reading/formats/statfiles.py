"""The files of Stata, SPSS and R, with their labels and declared missing values."""

import re
from collections.abc import Iterator
from io import BytesIO
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_float_dtype

from .. import limits
from ..table import Format, Table, distinct
from .frames import as_decimals
from .frames import read as read_frame


def read(data: bytes) -> dict[str, Table] | None:
    """The file's data frames by name, or None if it is of another kind."""
    if re.match(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", data):
        origin, load = "a Stata file", _from_readstat
    elif re.match(rb"\$FL[23]@\(#\)", data):
        origin, load = "an SPSS file", _from_readstat
    elif re.match(rb"RD[AX][23]\n|X\n\x00\x00\x00|A\n[23]\n\d{6}\n", data):
        origin, load = "an R file", _from_r
    else:
        return None
    try:
        frames = load(data)
    except Exception as error:  # A damaged file can fail anywhere inside these readers.
        raise ValueError(
            f"This looks like {origin}, but it cannot be read ({error!r:.200}). Export it "
            "as CSV, or from R save one data frame with saveRDS()."
        ) from error
    if not frames:
        raise ValueError(f"This is {origin} with no data frame in it. Save one.")
    for frame in frames.values():
        limits.check(frame.size, limits.MAX_CELLS, "cells")
        frame.index = pd.RangeIndex(1, len(frame) + 1)
    kind = Format.STATISTICAL
    return {name: read_frame(frame, kind, origin) for name, frame in frames.items()}


def _labelled(column: pd.Series, labels: dict[Any, str]) -> pd.Series:
    """A column with labels in place of their codes. Codes that share one stay apart."""
    column = as_decimals(column) if is_float_dtype(column) else column
    labels = {code: label for code, label in labels.items() if (column == code).any()}
    texts = dict(zip(labels, distinct(labels.values()), strict=True))
    return column.astype(object).map(lambda v: texts.get(v, v)) if texts else column


def _from_readstat(data: bytes) -> dict[str, pd.DataFrame]:
    import pyreadstat

    reader = pyreadstat.read_sav if data.startswith(b"$FL") else pyreadstat.read_dta
    try:
        frame, about = reader(BytesIO(data))
    except (UnicodeError, pyreadstat.ReadstatError):  # It may misstate its encoding.
        frame, about = reader(BytesIO(data), encoding="latin1")
    for name in frame.columns:
        frame[name] = _labelled(frame[name], about.variable_value_labels.get(name, {}))
    return {"": frame}


def _from_r(data: bytes) -> dict[str, pd.DataFrame]:
    """rdata's own converter drops repeated names and missing codes, so walk its tree."""
    from rdata.parser import parse_data

    workspace = data.startswith(b"RD")
    top = parse_data(data, extension=".rda" if workspace else ".rds").object
    frames = {}
    for name, item in (_pairs(top) if workspace else {"": top}).items():
        about = _pairs(item.attributes)
        if "data.frame" in _values(about.get("class")):
            parts = zip(_values(about["names"]), item.value, strict=True)
            columns = [column for part in parts for column in _r_columns(*part)]
            frames[name] = pd.concat(columns, axis=1)
    return frames


def _pairs(node: Any) -> dict[str, Any]:
    """An R pairlist: the objects of a workspace, or the attributes of an object."""
    pairs = {}
    while node is not None and node.tag is not None:
        symbol = node.tag.referenced_object or node.tag
        pairs[_string(symbol.value.value)], node = node.value
    return pairs


def _string(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeError:
        return raw.decode("cp1252", errors="replace")


def _values(node: Any) -> Any:
    """What an R vector holds. Any other object holds nothing."""
    if node is not None and node.info.type.name == "STR":
        return [None if c.value is None else _string(c.value) for c in node.value]
    return node.value if node is not None and isinstance(node.value, np.ndarray) else []


def _r_columns(name: str, node: Any) -> Iterator[pd.Series]:
    """The columns in one R vector: several for a matrix, and none for a list."""
    about = _pairs(node.attributes)
    column = pd.Series(_values(node), name=name)
    if "levels" in about:
        levels = dict(enumerate(_values(about["levels"]), start=1))
        column = column.map(levels).astype("category")
    column = column.mask(column.isin(_values(about.get("na_values"))))
    if "na_range" in about:
        column = column.mask(column.between(*_values(about["na_range"])))
    if labels := about.get("labels"):
        texts = _values(_pairs(labels.attributes).get("names"))
        column = _labelled(column, dict(zip(_values(labels), texts, strict=False)))
    rows = [*_values(about.get("dim")), len(column)][0]
    for start in range(0, len(column), rows or 1):
        yield column.iloc[start : start + rows].reset_index(drop=True)
