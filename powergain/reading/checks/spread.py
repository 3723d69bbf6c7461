"""Columns of bare numbers that do not vary as results would."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import chdtr

from ...inputs.arrays import Flags, Floats
from ..column import joint_codes
from ..diagnostics import Concern, Doubt, Unfit
from ..layout.proposals import LARGEST_MEDIAN, is_middle, named_for_it
from ..parsing import names
from ..parsing.names import Hint
from ..roles import STATISTICS, Role, Roles, label
from ..scoring import Sheet
from ..statistics import Kind

# The chance that true nulls would give scores so small: too low, and low enough to wonder.
IMPLAUSIBLE, UNLIKELY = 0.005, 0.2
ENOUGH_ROWS = 5  # Fewer can be whole numbers, or alike, by chance.
LEAST_SCATTER = 0.15  # Sampling error alone gives scores a variance of 1.


def check(sheet: Sheet) -> Iterator[Concern]:
    """Stop if a column seems to hold some other quantity, or caution whoever named it."""
    table, options, _, rows = sheet
    for source in rows.sources:
        role, (name, *_) = next(iter(source.roles.items()))
        if role == Role.COUNTS and names.hints(label(source.roles), Hint.PERSON_TIME):
            finding = "The totals seem to be person-time, which makes no 2×2 table."
            yield Unfit("person_time", finding)
        if role not in (*STATISTICS, Role.P, Role.ESTIMATE, Role.D, Role.R):
            continue
        given, sizes = rows.given_by(role), np.abs(rows.cells[role].values)
        bare = given & ~np.isnan(sizes) & (rows.statistics["kind"] != Kind.SQUARE)
        odd = _oddity(sheet, role, bare)
        if odd and role not in options.named:
            raise Doubt(
                f"{name!r} {odd}. If it does hold the results, name it with {role}=. "
                f"{table.listing}",
                about_source=True,
            )
        if odd := odd or _flaw(sheet, source.roles, bare):
            advice = "Check that it holds the results."
            yield Unfit("unlike_results", f"{name!r} {odd}. {advice}")
        small = bare & (sizes <= 1)
        if role == Role.TEXT and small.any() and (given & ~bare).any():
            yield Concern(
                "may_be_p_values",
                f"Plain numbers between 0 and 1 on {table.where(small)} were taken as "
                't-scores. If they are p-values, write "p = " before them.',
            )


def _oddity(sheet: Sheet, role: Role, bare: Flags) -> str:
    """What shows a column to be something else, surely enough to stop and ask."""
    table, _, layout, rows = sheet
    name = layout.roles[role][0]
    column, sizes = table[name], np.abs(rows.cells[role].values)
    unlike = "does not vary as such a column would: it may"
    if role in (Role.ESTIMATE, Role.D):
        numbered = names.key(name) in ("effect", "es") and table.count(bare) > 1
        numbered = numbered and column.is_whole
        return f"{unlike} just number the effects" if numbered else ""
    if rows.has_two_routes:
        return ""
    if role == Role.P:
        odd = column.is_whole or (sizes > 1).mean() > 0.5
        if odd and table.count(column.filled) > 2:
            return f"{unlike} be no p-value"
        return _rival_of_p(sheet, name)
    sizes, count = sizes[bare], table.count(bare)
    if 2 * bare.sum() <= rows.given_by(role).sum() or (count < 3 and role != Role.TEXT):
        return ""
    # Among other numbers, a whole "T" that is always significant counts periods, and a
    # "z" or a "result" that never is may be Fisher's z or a correlation.
    others = (n for n in table.names if n != name and names.role_of(n) != Role.STUDY)
    among_others = count >= 3 and any(table[n].is_numeric for n in others)
    counts = among_others and sizes.min() > 3 and column.is_whole
    if counts or np.mean(sizes > LARGEST_MEDIAN) > 0.5:
        return f"{unlike} be a count, or some other quantity"
    is_vague = role != Role.T or names.hints(name, Hint.FISHER)
    never = among_others and is_vague and sizes.max() < 1.96
    chance = chdtr(count, sizes @ sizes / table.copies)
    # Scores that are only a little too small are some odd literature's, however many.
    small = count >= 3 and np.mean(sizes**2) < 0.7
    if small and chance < (UNLIKELY if never else IMPLAUSIBLE):
        return f"{unlike} be an effect size, such as Fisher's z"
    return ""


def _rival_of_p(sheet: Sheet, name: str) -> str:
    """What an unused column shows of p-values: that they are adjusted, or have lost digits."""
    table, p = sheet.table, sheet.table[name].values
    for other in (n for n in sheet.layout.spare if table[n].is_numeric):
        both = ~np.isnan(p + table[other].values)
        ours, theirs = p[both], table[other].values[both]
        if table.count(both) < 3:
            continue
        denied = np.sum((ours == 0) & (abs(theirs) < 2.5)) > len(ours) / 5
        if denied and names.hints(other, Hint.T) and abs(theirs).max() > 2.5:
            return f"is 0 where {other!r} is too small for that"
        above = (ours >= theirs).all() and np.mean(ours > theirs) > 0.5
        if above and names.hints(other, Hint.P) and theirs.min() >= 0:
            in_step = table.count(both) >= ENOUGH_ROWS and _likeness(ours, theirs) > 0.7
            in_step &= not 1.8 < np.median(ours / theirs) < 2.2  # Theirs are one-sided.
            if in_step or names.hints(name, Hint.ADJUSTED):
                return f"seems to be {other!r}, adjusted for multiple tests"
    return ""


def _likeness(first: Floats, second: Floats) -> float:
    return pd.Series(first).rank().corr(pd.Series(second).rank())


def _flaw(sheet: Sheet, roles: Roles, bare: Flags) -> str:
    """What makes a column unlike results, though a real literature might be so."""
    table, rows = sheet.table, sheet.rows
    (role, (name, *_)), *rest = roles.items()
    column, count = table[name], table.count(bare)
    if column.is_dummy:
        return "holds only 0 and 1, like a dummy"
    ends = {names.role_of(n): table[n] for n in sheet.layout.spare}
    has_ends = role in STATISTICS and {Role.LOW, Role.HIGH} <= ends.keys()
    if has_ends and is_middle(
        column.values, ends[Role.LOW].values, ends[Role.HIGH].values
    ):
        return "lies in the middle of an interval, like an estimate"
    zeros = role == Role.P and np.sum(column.numbers == 0) > 0.75 * column.filled.sum()
    is_long = table.count(column.filled) >= 2 * ENOUGH_ROWS
    if zeros and is_long and not rows.has_two_routes:
        return "is nearly all 0, as if it had lost its digits"
    if count < ENOUGH_ROWS or role == Role.P or rows.disagreement < 0.1:
        return ""
    errors = [table[n[0]] for r, n in rest if r in (Role.SE, Role.VARIANCE)]
    # SPSS writes a count as 3.00, so go by the values and not by how they were typed.
    is_whole = not (column.numbers % 1).any()
    whole_errors = [e for e in errors if not (e.numbers % 1).any()]
    # An estimate in dollars may be whole, but then so is its error.
    if is_whole and not whole_errors:
        return "holds only whole numbers, like a count or a code"
    if not is_whole and any(e.numbers.std() > 0 for e in whole_errors):
        return "is divided by whole numbers, which are more like counts than errors"
    a, t = rows.statistics["a"][bare], rows.statistics.as_typed[bare]
    if np.median(np.abs(t)) > LARGEST_MEDIAN:
        return "gives scores that are too large to believe"
    if np.mean(t**2) < LEAST_SCATTER**2:
        return "gives scores that are too small to believe"
    if named_for_it(roles) or role not in sheet.options.named:
        return ""
    # Cochran's Q is the scatter of the estimates, in units of their own errors.
    weights = np.nan_to_num((t / a) ** 2)
    middle = weights @ a / weights.sum()
    scatter = weights @ (a - middle) ** 2 / table.copies
    if scatter < LEAST_SCATTER * count and chdtr(count - 1, scatter) < 10 * IMPLAUSIBLE:
        return "varies less than sampling error alone would make it vary"
    if not errors:
        return ""
    likeness = _likeness(a, errors[0].values[bare])
    if a.min() > 0 and abs(likeness) > 0.97:
        return "rises or falls with its error alone, like a weight"
    # Selection for significance keeps estimates positive, but makes them follow the error.
    if a.min() >= 0 and count >= 4 * ENOUGH_ROWS and likeness < 0.2:
        return "is never negative and is unrelated to its error, like a moderator"
    for study in map(table.__getitem__, sheet.layout.roles.get(Role.STUDY, [])):
        ours, theirs = (joint_codes(study, each).max() for each in (column, errors[0]))
        if ours < 1.1 * study.n_labels and theirs > 2 * ours + ENOUGH_ROWS:
            return "is the same throughout each study, like a moderator"
    return ""
