"""Saving a table so that its text stays text, whatever opens it."""

from __future__ import annotations

import re
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..results.printing import without_maths

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = re.compile(r"\s*[=@]|\s*[+-](?![\d.,]+$)|[\t\r]")


def save_table(table: pd.DataFrame, path: str | PathLike[str]) -> None:
    """Save a table as .csv, .xlsx or .html, keeping its text as text.

    A spreadsheet would run a name such as ``=1+1`` as a formula. In .xlsx such a cell is
    stored as text. CSV has no way to say that, so there it gets a leading apostrophe.
    HTML is escaped. The index is saved unless it is just 0, 1, 2 and so on.
    """
    import pandas as pd

    path = Path(path).expanduser()
    if not isinstance(table, pd.DataFrame | pd.Series):
        raise TypeError(
            "save_table takes a DataFrame. For a result, pass its to_frame()."
        )
    table = pd.DataFrame(table)
    if table.index.name is not None or not table.index.equals(
        pd.RangeIndex(len(table))
    ):
        table = table.reset_index(allow_duplicates=True)
    names = [
        " ".join(map(str, c)).strip() if isinstance(c, tuple) else c for c in table
    ]
    table = table.set_axis(names, axis=1)
    suffix = path.suffix.lower()
    if suffix == ".csv":
        safe = table.astype(object).map(_quoted).rename(columns=_quoted)
        safe.to_csv(path, index=False, encoding="utf-8-sig")  # The mark tells Excel.
    elif suffix == ".xlsx":
        with pd.ExcelWriter(path, engine="openpyxl") as writer:
            table.astype(object).map(_printable).to_excel(writer, index=False)
            for row in writer.book.active.iter_rows():
                for cell in row:
                    if isinstance(cell.value, str):
                        cell.data_type = "s"
    elif suffix == ".html":
        body = without_maths(table.to_html(index=False))
        path.write_text(f'<!doctype html>\n<meta charset="utf-8">\n{body}\n', "utf-8")
    else:
        raise ValueError(
            f"Cannot tell the format of {path.name!r}. End it in .csv, .xlsx or .html."
        )


def _quoted(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _printable(value: Any) -> Any:
    """Excel cannot store control characters, so they are shown as such."""
    return (
        re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "\ufffd", value)
        if isinstance(value, str)
        else value
    )
