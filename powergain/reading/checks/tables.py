"""Signs that the table as a whole is not what it seems."""

import re
from collections.abc import Iterator

import numpy as np

from ..diagnostics import Caution, Unfit
from ..parsing import names
from ..parsing.names import Hint
from ..roles import Role, columns_of
from ..scoring import Sheet
from ..scoring.sources import has_error_in_brackets
from ..statistics import Reason

_HEADINGS = {Role.T, Role.Z, Role.P, Role.ESTIMATE, Role.SE}
# These see a cell as ``names.key`` gives it.
_SD = re.compile("sd|st(?:an)?d(?:ard)?(?:dev(?:iation)?)?|stdev")
_SE = re.compile("1?sem?|st(?:an)?d(?:ard)?err(?:or)?(?:ofthemean)?")
_OTHER_SPREAD = re.compile(
    r"\d*(?:ci|confidenceinterval)\d*|iqr|range|var(?:iance)?|cv"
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
    for role, ours, theirs in ((Role.MEANS, _SD, _SE), (Role.SE, _SE, _SD)):
        # Beside SDs of its own, a sheet's standard errors were worked out from them.
        derived = role == Role.SE and any(names.hints(n, Hint.SD) for n in layout.spare)
        for name in layout.spare if role in layout.roles and not derived else []:
            column = table[name]
            fits, *others = (
                column.says(lambda cell, kind=kind: kind.fullmatch(names.key(cell)))
                for kind in (ours, theirs, _OTHER_SPREAD)
            )
            odd = np.any(others, axis=0) & rows.given_by(role)
            is_legend = (
                np.any([fits, *others], axis=0).sum() > 0.8 * column.filled.sum()
            )
            # A column of nothing but SE may be about Sweden.
            if (
                odd.any()
                and is_legend
                and (fits.any() or names.hints(name, Hint.SPREAD))
            ):
                finding = (
                    f"{name!r} says that the errors on {table.where(odd)} are not "
                    f"{'SDs' if role == Role.MEANS else 'standard errors'}. Convert them: "
                    "an SD is the standard error of a mean times √n."
                )
                remedy = f"if they are converted already, pass ignore={name!r}."
                if role not in options.named:
                    raise ValueError(Unfit("kinds_of_error", finding, remedy))
                yield Unfit("kinds_of_error", finding, remedy)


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
