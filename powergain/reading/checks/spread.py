"""Columns of bare numbers that do not vary as their kind would."""

from collections.abc import Iterator

import numpy as np
from scipy.special import chdtr

from ...inputs.arrays import Floats
from ..diagnostics import Caution, Diagnostic, Doubt, Note
from ..layout import proposals
from ..layout.proposals import LARGEST_MEDIAN
from ..options import choosing
from ..parsing import names
from ..roles import STATISTICS, Role, Roles, columns_of
from ..statistics import Kind
from .sheet import Sheet

# The chance that true nulls would give scores so small: too low, and low enough to wonder.
IMPLAUSIBLE, UNLIKELY = 0.005, 0.2
MANY_WHOLE_NUMBERS = 10


def check(sheet: Sheet) -> Iterator[Diagnostic]:
    """Stop if a column seems to hold some other quantity."""
    table, options, layout, rows = sheet
    for role in (Role.T, Role.Z, Role.TEXT, Role.P, Role.ESTIMATE):
        if role not in layout.roles:
            continue
        name, given = layout.roles[role][0], rows.given_by(role)
        sizes = np.abs(rows.cells[role].values)
        bare = given & ~np.isnan(sizes) & (rows.statistics["kind"] != Kind.SQUARE)
        if (role == Role.TEXT or role not in options.named) and _is_odd(
            sheet, role, sizes, bare
        ):
            available = layout.spare + columns_of(layout.roles)
            others = proposals.sources(
                table, {}, [n for n in table.names if n in available]
            )
            as_it_stands: Roles = {Role.T if role == Role.TEXT else role: [name]}
            raise Doubt(
                f"{name!r} does not vary as such a column would: it may hold some other "
                f"quantity, or just number the effects. {table.listing}",
                *map(choosing, [*others[:2], as_it_stands]),
            )
        if (
            role in STATISTICS
            and table[name].is_whole
            and table.count(bare) >= MANY_WHOLE_NUMBERS
        ):
            advice = "Check that the column is not a count or a code."
            yield Caution(f"Every t-score is a whole number. {advice}")
        if role == Role.TEXT and bare.any():
            yield Note("Results that are plain numbers were taken as t-scores.")
            if (small := bare & (sizes <= 1)).any() and (given & ~bare).any():
                yield Caution(
                    f"Plain numbers between 0 and 1 on {table.where(small)} were taken as "
                    't-scores. If they are p-values, write "p = " before them.'
                )


def _is_odd(sheet: Sheet, role: Role, sizes: Floats, bare: np.ndarray) -> bool:
    table, rows = sheet.table, sheet.rows
    name = sheet.layout.roles[role][0]
    column = table[name]
    if role == Role.ESTIMATE:
        return (
            names.key(name) in ("effect", "es")
            and column.is_whole
            and table.count(bare) > 1
        )
    if rows.has_two_routes:
        return False
    if role == Role.P:
        return table.count(column.filled) > 2 and (
            column.is_whole or (sizes > 1).mean() > 0.5
        )
    mostly_bare = 2 * bare.sum() > rows.given_by(role).sum()
    return bool(mostly_bare) and _unlike_scores(sheet, role, sizes[bare])


def _unlike_scores(sheet: Sheet, role: Role, sizes: Floats) -> bool:
    """Whether numbers are too large to be scores, or smaller than even true nulls give."""
    table, name = sheet.table, sheet.layout.roles[role][0]
    count = len(sizes) / table.copies
    if count < 3:
        return role == Role.TEXT and sizes.min() > LARGEST_MEDIAN
    # Scores that are only a little too small are some odd literature's, however many.
    chance = (
        chdtr(count, sizes @ sizes / table.copies) if np.mean(sizes**2) < 0.7 else 1
    )
    if chance < IMPLAUSIBLE or np.mean(sizes > LARGEST_MEDIAN) > 0.5:
        return True
    # Among other numbers, a "z" or a "result" that is never significant is often Fisher's
    # z or a correlation, and a whole "T" that always is counts periods.
    small = role != Role.T and sizes.max() < 1.96 and chance < UNLIKELY
    counts = sizes.min() > 3 and table[name].is_whole
    others = (n for n in table.names if n != name and names.role_of(n) != Role.STUDY)
    return bool(small or counts) and any(table[n].is_numeric for n in others)
