"""Saving a table so that its text stays text, whatever opens it."""

import re
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..inputs import arguments, cautions, provenance
from ..results.printing import without_maths
from .latex import as_latex
from .noted import NotedTable

_FORMULA = re.compile(r"\s*[=@]|\s*[+-](?![\d.,]+$)|[\t\r]")
CELL_LENGTH = 32_767
# XML cannot hold these. Unicode has a picture of each control character, such as ␛.
_VISIBLE = {code: 0x2400 + code for code in range(32) if chr(code) not in "\t\n\r"}
_SURROGATES = dict.fromkeys(range(0xD800, 0xE000), 0xFFFD)
_VISIBLE |= _SURROGATES | dict.fromkeys([0xFFFE, 0xFFFF], 0xFFFD)


def save_table(table: pd.DataFrame, path: str | PathLike[str]) -> None:
    """Save a table as .csv, .xlsx, .html or .tex, keeping its text as text.

    A spreadsheet would run a name such as ``=1+1`` as a formula. In .xlsx such a cell is
    stored as text. CSV has no way to say that, so there it gets a leading apostrophe.
    HTML and LaTeX are escaped. The index is saved unless it is just 0, 1, 2 and so on.
    Scores from a simulated sheet are saved with the column ``t_source``, which says so,
    and a table from :func:`paper_table` with its notes and cautions.

    A .tex file is for ``\\input``, and needs the package booktabs. Numbers get six digits.
    A character that pdfLaTeX lacks, such as a Chinese one, is printed there by its code.

    Excel cannot store control characters, so each is shown by its symbol, such as ␛, and
    other forbidden characters by �. Text too long for a cell is cut, with a warning.
    """
    path = Path(path).expanduser()
    arguments.pandas_if_table(table, "table")
    if not isinstance(table, pd.DataFrame | pd.Series):
        raise TypeError(
            "save_table takes a pandas DataFrame. For a result, pass its to_frame()."
        )
    notes = table.footnotes() if isinstance(table, NotedTable) else []
    source, table = provenance.of(table).source, pd.DataFrame(table)
    table = table.rename(index=_encodable, columns=_encodable)
    if "t" in table:
        table = provenance.marked(table, source)
    numbered = table.index.name is None and table.index.equals(
        pd.RangeIndex(len(table))
    )
    suffix = path.suffix.lower()
    if suffix == ".tex":
        path.write_text(as_latex(table, notes, index=not numbered), "utf-8")
        return
    if not numbered:
        # The paper's table has no heading over its rows' names.
        blank = [""] * table.index.nlevels if notes else None
        table = table.reset_index(allow_duplicates=True, names=blank)
    if notes:  # These formats have no place for them but further rows.
        rows = [[note, *[""] * (table.shape[1] - 1)] for note in notes]
        table = pd.DataFrame([*table.to_numpy(), *rows], columns=table.columns)
    names = [
        " ".join(map(str, c)).strip() if isinstance(c, tuple) else c for c in table
    ]
    table = table.set_axis(names, axis=1)
    if suffix == ".csv":
        safe = table.astype(object).map(_quoted).rename(columns=_quoted)
        safe.to_csv(path, index=False, encoding="utf-8-sig")  # The mark tells Excel.
    elif suffix == ".xlsx":
        cautions.issue(_save_workbook(table, path))
    elif suffix == ".html":
        body = without_maths(table.to_html(index=False))
        path.write_text(f'<!doctype html>\n<meta charset="utf-8">\n{body}\n', "utf-8")
    else:
        raise ValueError(
            f"Cannot tell the format of {path.name!r}. End it in .csv, .xlsx, .html or .tex."
        )


def _encodable(label: Any) -> Any:
    """Where pyarrow is installed, pandas refuses a label that UTF-8 cannot hold."""
    return label.translate(_SURROGATES) if isinstance(label, str) else label


def _quoted(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _save_workbook(table: pd.DataFrame, path: Path) -> list[str]:
    """Write an .xlsx file, and return a caution if any text had to be cut."""
    from openpyxl.utils import get_column_letter

    grid = np.vstack([np.array(table.columns, dtype=object), table.astype(object)])
    cut = []
    for (row, column), value in np.ndenumerate(grid):
        if isinstance(value, str | bytes) or not pd.api.types.is_scalar(value):
            text = str(value).translate(_VISIBLE)
            units = text.encode("utf-16-le")  # Excel counts an emoji as two.
            if len(units) > 2 * CELL_LENGTH:
                text = units[: 2 * CELL_LENGTH - 2].decode("utf-16-le", "ignore") + "…"
                cut.append(f"{get_column_letter(column + 1)}{row + 1}")
            grid[row, column] = text

    buffer = BytesIO()  # A failure halfway must not spoil an earlier file of this name.
    with pd.ExcelWriter(buffer, engine="openpyxl") as writer:
        pd.DataFrame(grid[1:], columns=grid[0]).to_excel(writer, index=False)
        for cells in writer.book.active.iter_rows():
            for cell in cells:
                if isinstance(cell.value, str):
                    cell.data_type = "s"
    path.write_bytes(buffer.getvalue())
    message = (
        f"An Excel cell holds at most {CELL_LENGTH:,} characters, so the text of "
        f"{len(cut):,} was cut and ends in an ellipsis (at {', '.join(cut[:5])}). Save as "
        ".csv to keep it whole."
    )
    return [message] if cut else []
