"""Signs that the table as a whole is not what it seems."""

import re
from collections.abc import Iterator
from itertools import product

import numpy as np

from ...inputs.arrays import Flags
from ..diagnostics import Concern, Unfit
from ..layout.neighbours import MOST_LABELS
from ..parsing import names, words
from ..parsing.names import Hint
from ..roles import STATISTICS, Role, columns_of
from ..scoring import Sheet
from ..statistics import Kind, Reason

_HEADINGS = {Role.T, Role.Z, Role.P, Role.ESTIMATE, Role.SE}
_SPREADS = re.compile(  # This sees a cell as ``names.key`` gives it.
    r"(?:means?|median)?(?:(?P<means>sd|st(?:an)?d(?:ard)?(?:dev(?:iation)?)?|stdev)"
    r"|(?P<se>1?sem?|st(?:an)?d(?:ard)?err(?:or)?(?:ofthemean)?)"
    r"|(?P<variance>var(?:iance)?)|(?P<ci>\d*(?:ci|confidenceinterval)\d*|iqr|range|cv))"
)
_HINTS = {Role.SE: Hint.SE, Role.T: Hint.T, Role.P: Hint.P}  # as in "robust SE"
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


def kinds_of_statistic(sheet: Sheet) -> Iterator[Unfit]:
    """Stop if a column of labels says that another holds several kinds of statistic."""
    table, options, layout, rows = sheet
    roles = layout.roles.keys() & {Role.MEANS, Role.SE, Role.VARIANCE, *STATISTICS}
    if Role.ESTIMATE in layout.roles:  # Its error may be in brackets.
        roles.add(Role.SE)
    # Beside SDs of its own, a sheet's standard errors were worked out from them.
    if any(names.hints(name, Hint.SD) for name in layout.spare):
        roles -= {Role.SE, Role.VARIANCE}
    with_error = rows.given_by(Role.ESTIMATE) & (rows.statistics["kind"] == Kind.SE)
    labels = layout.spare + layout.roles.get(Role.TEST, [])
    for role, name in product(sorted(roles), labels):
        given = with_error if role == Role.SE else rows.given_by(role)
        odd = given & _of_another_kind(sheet, role, name)
        if odd.any() and not rows.disagreement < 0.1:
            found = Unfit(
                "kinds_of_error",
                f"{name!r} says that the {'numbers' if role in STATISTICS else 'errors'} on "
                f"{table.where(odd)} are of another kind. Give each kind its own column, or "
                "convert them: an SD is the standard error of a mean times √n.",
                f"if they are converted already, pass ignore={name!r}.",
            )
            if not (role in options.named or names.hints(name, Hint.ORIGIN)):
                raise ValueError(found)
            yield found


def _of_another_kind(sheet: Sheet, role: Role, name: str) -> Flags | bool:
    """The rows whose label denies that their number is what it was taken for."""
    column, is_about_errors = sheet.table[name], names.hints(name, Hint.SE)
    if is_about_errors and all(map(words.is_yes_or_no, column.filled_cells)):
        return role == Role.MEANS and column.map(words.is_yes)
    if column.n_labels > MOST_LABELS or not column.mostly(_kind):
        return False
    kinds, values = column.map(_kind), sheet.rows.cells[role].values
    own = np.isin(kinds, (Role.T, Role.Z) if role in STATISTICS else role)
    odd = ~own & (kinds != "") & (~np.isnan(values) | (role == Role.SE))
    if role == Role.Z and name not in sheet.layout.spare:  # Any test can be made a z.
        odd &= kinds == Role.P
    # A p-value above 1 or a negative F shows that the labels say only what was reported.
    too_large = np.isin(kinds, (Role.P, Role.R)) & (values > 1)
    negative = np.isin(kinds, (Role.P, Role.F, Role.CHI2)) & (values < 0)
    if (odd & (too_large | negative)).any():
        return False
    # Unless the heading says otherwise, SE may be Sweden, and T and F true and false.
    is_named = names.hints(name, Hint.SPREAD)
    several = own.any() and (is_named or max(map(len, column.filled_cells)) > 1)
    spreads = is_named and role in (Role.MEANS, Role.SE) and column.mostly(_spread)
    return odd & bool(several or spreads or (is_about_errors and role == Role.SE))


def _spread(cell: str) -> str:
    match = _SPREADS.fullmatch(names.key(cell))
    return str(match.lastgroup) if match else ""


def _kind(cell: str) -> str:
    """The role that takes such a statistic, or nothing if the cell names none."""
    hinted = (role for role, hint in _HINTS.items() if names.hints(cell, hint))
    return str(_spread(cell) or words.kind_of_test(cell) or next(hinted, ""))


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
