"""Signs that the table as a whole is not what it seems."""

import re
from collections.abc import Iterator
from itertools import product

import numpy as np

from ..diagnostics import Concern, Unfit
from ..parsing import names, words
from ..parsing.names import Hint
from ..roles import Role, columns_of
from ..scoring import Sheet
from ..statistics import Kind, Reason

_HEADINGS = {Role.T, Role.Z, Role.P, Role.ESTIMATE, Role.SE}
_SPREADS = re.compile(  # This sees a cell as ``names.key`` gives it.
    r"(?:means?|median)?(?:(?P<means>sd|st(?:an)?d(?:ard)?(?:dev(?:iation)?)?|stdev)"
    r"|(?P<se>1?sem?|st(?:an)?d(?:ard)?err(?:or)?(?:ofthemean)?)"
    r"|(?P<other>\d*(?:ci|confidenceinterval)\d*|iqr|range|var(?:iance)?|cv))"
)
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


def kinds_of_error(sheet: Sheet) -> Iterator[Unfit]:
    """Stop if a column says that some SDs are standard errors, or the reverse."""
    table, options, layout, rows = sheet
    # Beside SDs of its own, a sheet's standard errors were worked out from them.
    has_sds = any(names.hints(name, Hint.SD) for name in layout.spare)
    roles = layout.roles.keys() & ({Role.MEANS} if has_sds else {Role.MEANS, Role.SE})
    for role, name in product(sorted(roles), layout.spare):
        column = table[name]
        if names.hints(name, Hint.SE) and all(
            map(words.is_yes_or_no, column.filled_cells)
        ):
            kinds = np.where(column.map(words.is_yes), Role.SE, role)
        elif column.mostly(_kind_of_error):
            kinds = column.map(_kind_of_error)
        else:
            continue
        odd = (kinds != "") & (kinds != role) & rows.given_by(role)
        # A column of nothing but SE may be about Sweden.
        if odd.any() and (role in kinds or names.hints(name, Hint.SPREAD)):
            found = Unfit(
                "kinds_of_error",
                f"{name!r} says that the errors on {table.where(odd)} are of another kind. "
                "Convert them: an SD is the standard error of a mean times √n.",
                f"if they are converted already, pass ignore={name!r}.",
            )
            if role not in options.named:
                raise ValueError(found)
            yield found


def _kind_of_error(cell: str) -> str:
    """The role that takes such an error, "other", or nothing if the cell names none."""
    match = _SPREADS.fullmatch(names.key(cell))
    return str(match.lastgroup) if match else ""


def statistics_in_brackets(sheet: Sheet) -> Iterator[Concern]:
    """The sheet's own words may deny that its brackets hold standard errors."""
    table, rows = sheet.table, sheet.rows
    alone = (each for each in rows.sources if list(each.roles) == [Role.ESTIMATE])
    if any(Kind.SE in each.statistics["kind"] for each in alone):
        cells = (cell for name in table.names for cell in table[name].texts)
        if any(map(_T_IN_BRACKETS.search, [table.above, *table.names, *cells])):
            yield Concern(
                "scores_in_brackets",
                "The sheet says that its brackets hold t-scores, but they were taken as "
                "standard errors. Put them in a column of their own, called t.",
            )
