"""Degrees of freedom that are being ignored, or that may belong to some other test."""

from collections.abc import Iterator

import numpy as np

from ..column import Column
from ..diagnostics import Concern, Doubt
from ..parsing import names, words
from ..parsing.names import Hint
from ..roles import ESTIMATES, Role
from ..scoring import Sheet


def unused(sheet: Sheet) -> None:
    """Stop if a spare column may hold the degrees of freedom of the t-scores."""
    table, options, layout, rows = sheet
    if Role.DF in layout.roles or options.named.keys() & {Role.DF, Role.N}:
        return
    free = layout.spare + layout.roles.get(Role.NUMERATOR_DF, [])
    spare = [name for name in free if _may_be_df(name, table[name])]
    lacking = rows.given_by(Role.T, Role.TEXT) & np.isnan(rows.statistics["df"])
    if spare and lacking.any():
        raise Doubt(
            f"{spare[0]!r} may hold the degrees of freedom of the t-scores.",
            *({"df": name} for name in [*spare[:2], False]),
            testable=True,
        )


def _may_be_df(name: str, column: Column) -> bool:
    if not names.hints(name, Hint.DF) or names.role_of(name) == Role.MODEL_DF:
        return False
    # Welch's degrees of freedom are fractions, but then the heading must be plain.
    is_plain = {*names.words(name)} & {"df", "ln", "log"} == {"df"}
    return column.is_whole or (column.is_numeric and is_plain)


def partial_correlations(sheet: Sheet) -> Iterator[Concern]:
    """A count of predictors takes degrees of freedom from a correlation."""
    table, _, layout, rows = sheet
    by_n = rows.given_by(Role.R) & ~rows.cells[Role.DF].filled
    for name in (n for n in layout.spare if names.hints(n, Hint.PREDICTORS)):
        if table[name].is_whole and (by_n & (table[name].values > 1)).any():
            yield Concern(
                "partial_correlation",
                f"{name!r} may count a regression's predictors, and was not used. A partial "
                "correlation has n − predictors − 1 degrees of freedom, not n − 2, so add "
                'those as a column "df".',
            )


def misplaced(sheet: Sheet) -> None:
    """Stop if the degrees of freedom that were used seem to be something else."""
    table, options, layout, rows = sheet
    roles = layout.roles
    if Role.DF not in roles:
        return
    name, chosen = roles[Role.DF][0], Role.DF in options.named
    used = rows.exact & rows.statistics.converted
    degrees = rows.statistics["df"][used]
    few = table.count(used) > 2 and np.median(degrees) <= 2 and not chosen
    if few or (used.any() and (degrees == 1).all()):
        raise Doubt(
            f"{name!r} is 1 in every row or little more, so it seems to count the terms "
            "tested, as in SPSS and SAS output.",
            {"df": False},
            {"df": name},
            advice="Ignore it, or name the column of residual degrees of freedom. If the "
            "results are chi-squared, call their column chi2.",
            testable=True,
        )
    if {Role.NUMERATOR_DF, Role.T} <= roles.keys() and Role.TEST not in roles:
        top = table[roles[Role.NUMERATOR_DF][0]].values
        joint = rows.given_by(Role.T) & (top > 1) & (table[name].values > top)
        if joint.any() and not options.named_sources:
            t = roles[Role.T][0]
            doubt = f"{t!r} has an F's two degrees of freedom on {table.where(joint)}."
            raise Doubt(doubt, {"text": t}, {"t": t})
    if not chosen and rows.given_by(*ESTIMATES)[used].any() and _has_other_test(sheet):
        doubt = f"{name!r} may belong to another test, not to the estimates."
        raise Doubt(doubt, {"df": False}, {"df": name}, testable=True)


def _has_other_test(sheet: Sheet) -> bool:
    table, roles = sheet.table, sheet.layout.roles
    tests = (cell for name in roles.get(Role.TEST, []) for cell in table[name].cells)
    headings = set(map(names.role_of, table.names))
    has_f = bool(headings & {Role.F, Role.CHI2, Role.NUMERATOR_DF})
    has_f |= names.key(roles[Role.DF][0]) == "df2"
    return has_f or any(words.kind_of_test(cell) != Role.T for cell in tests)
