"""Signs that the table as a whole is not what it seems."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..diagnostics import Caution
from ..parsing import names, numbers
from ..roles import Role, columns_of
from ..scoring.sources import has_error_in_brackets
from ..statistics import Reason
from .sheet import Sheet

_HEADINGS = {Role.T, Role.Z, Role.P, Role.ESTIMATE, Role.SE}
_T_IN_BRACKETS = re.compile(
    r"(?i)\b[tz][ -](?:stat|val|ratio|score)[\w ]* in (?:paren|brack)"
)


def second_header(sheet: Sheet) -> None:
    """Stop at a second header, below which the columns mean something else."""
    table, rows = sheet.table, sheet.rows
    unread = (rows.reasons == Reason.UNREADABLE) | (rows.reasons == Reason.RAGGED)
    if table.typed is not None or not unread.any():
        return
    for name in (n for source in rows.sources for n in columns_of(source.roles)):
        column, others = table[name], _HEADINGS - {names.role_of(name)}
        cells = column.cells[column.codes[unread]]
        for line, cell in zip(table.lines[unread], cells, strict=True):
            if names.role_of(cell) in others:
                raise ValueError(
                    f"Line {line} looks like the header of a second table: it has {cell!r} "
                    f"under {name!r}. Give each table a file or a sheet of its own."
                )


def statistics_in_brackets(sheet: Sheet) -> Iterator[Caution]:
    """The sheet's own words may deny that its brackets hold standard errors."""
    table = sheet.table
    if any(map(has_error_in_brackets, sheet.rows.sources)):
        cells = (cell for name in table.names for cell in table[name].texts)
        if any(map(_T_IN_BRACKETS.search, [table.above, *table.names, *cells])):
            yield Caution(
                "The sheet says that its brackets hold t-scores, but they were taken as "
                "standard errors. Put them in a column of their own, called t."
            )


def split_studies(sheet: Sheet) -> Iterator[Caution]:
    """In a pooled sheet, one study may be spelt in two ways."""
    for name in sheet.layout.roles.get(Role.STUDY, []):
        seen: dict[str, str] = {}
        for label in map(str.strip, sheet.table[name].texts):
            other = seen.setdefault(label.lower().rpartition("doi.org/")[2], label)
            if other != label and not numbers.is_missing(label):
                yield Caution(
                    f"{other[:60]!r} and {label[:60]!r} count as two studies. If they are "
                    "one, spell them alike."
                )
                break


def double_coding(sheet: Sheet) -> Iterator[Caution]:
    """Two people may have coded the same test."""
    table, _, layout, rows = sheet
    places = [name for name in layout.spare if names.key(name) == "location"]
    if places and Role.STUDY in layout.roles:
        labels = [table[name].groups for name in (*layout.roles[Role.STUDY], places[0])]
        same = pd.DataFrame(
            np.transpose([*labels, *(rows.statistics[k] for k in "abc")])
        )
        if (again := same.duplicated().to_numpy() & rows.exact).any():
            yield Caution(
                f"The study, location and result on {table.where(again)} repeat those of "
                "an earlier row. If a test was coded twice, keep one copy."
            )
