"""The user's own columns, which come through as they were typed."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..inputs.arrays import Flags
from .checks import Sheet
from .column import Column
from .parsing import names, words
from .parsing.names import Hint
from .roles import RESULTS, Role
from .table import Format, Table

_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+|,(?![0-9]{3}$)[0-9]+)?|")
_GUARD = re.compile(r"^'(?=\s*[=@+-]|[\t\r])")  # save_table puts this before a formula.


def of_used_rows(sheet: Sheet) -> tuple[Any, pd.DataFrame]:
    """The labels of the studies, or None, and the other columns."""
    table, roles, used = sheet.table, sheet.layout.roles, sheet.rows.used
    unguarded = partial(_GUARD.sub, "") if Role.SAVED in roles else str
    (study,) = roles.get(Role.STUDY, [None])
    kept = [name for name in table.names if not name == study == "study"]

    def label(cell: Any) -> Any:
        """Stray spaces would split one study in two."""
        if not isinstance(cell, str):
            return cell
        return None if words.is_no_label(cell) else " ".join(unguarded(cell).split())

    if table.typed is not None:
        own = table.typed[used]
        if table.format != Format.MEMORY:
            own = own.reset_index(drop=True)
        if study is None:
            return None, own[kept]
        labels = {cell: label(cell) for cell in own[study].dropna().unique()}
        return own[study].map(labels).array, own[kept]

    results = [n for role in {*RESULTS, Role.SAVED} for n in roles.get(role, [])]
    columns = {}
    for name in kept:
        values = None if name == study else _numbers(table, name, used, name in results)
        if values is None:
            values = _texts(table[name], used, lambda c: unguarded(c).strip() or None)
        columns[name] = values
    own = pd.DataFrame(columns, index=pd.RangeIndex(used.sum()), copy=False)
    return study and _texts(table[study], used, label), own


def as_text(table: Table, rows: Flags) -> pd.DataFrame:
    """Some rows, just as the source has them."""
    if table.typed is not None:
        return table.typed[rows].reset_index(drop=True)
    cells: dict[str, Any] = {
        n: c.cells[c.codes[rows]] if rows.any() else []
        for n, c in table.columns.items()
    }
    return pd.DataFrame(cells).astype(str)


def _texts(column: Column, used: Flags, tidy: Callable[[str], Any]) -> Any:
    cells = column.cells.copy()
    cells[np.isnan(column.plain)] = np.fromiter(map(tidy, column.texts), object)
    return pd.Series(cells.tolist()).array.take(column.codes[used])


def _numbers(
    table: Table, name: str, used: Flags, is_result: bool
) -> np.ndarray | None:
    """A column as numbers, unless that would lose something."""
    column = table[name]
    values, codes = column.plain.copy(), column.codes[used]
    rest = pd.unique(codes[np.isnan(values[codes])])
    cells = [cell.strip() for cell in column.cells[rest]]
    if not all(map(_DECIMAL.fullmatch, cells)):
        return None
    values[rest] = [float(cell.replace(",", ".") or "nan") for cell in cells]
    if not is_result and _are_labels(name, column, values):
        return None
    values = values[codes]
    return values.astype(int) if (values == values.round()).all() else values


def _are_labels(name: str, column: Column, values: np.ndarray) -> bool:
    """Whether a last zero matters, as it does between hypotheses 1.1 and 1.10."""
    fractions = values % 1 > 0
    cells = column.cells[fractions]
    padded = np.array([cell.rstrip().endswith("0") for cell in cells], bool)
    values = values[fractions]
    has_twins = np.isin(values[padded], values[~padded]).any()
    return bool(has_twins or (padded.any() and names.hints(name, Hint.LABEL)))
