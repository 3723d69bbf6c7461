"""Signs that the table as a whole is not what it seems."""

import re
from collections.abc import Iterator

from ..diagnostics import Caution
from ..parsing import names
from ..roles import Role, columns_of
from ..scoring import Sheet
from ..scoring.sources import has_error_in_brackets
from ..statistics import Reason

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
                "scores_in_brackets",
                "The sheet says that its brackets hold t-scores, but they were taken as "
                "standard errors. Put them in a column of their own, called t.",
            )
