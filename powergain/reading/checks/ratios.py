"""Estimates whose null is not 0, such as odds ratios."""

import re
from collections.abc import Iterator

import numpy as np

from ...inputs.arrays import Flags
from ..diagnostics import Caution, Doubt, Keywords, Note
from ..parsing import names
from ..parsing.names import Hint
from ..roles import ESTIMATES, Role
from ..scoring import Sheet, sources
from ..scoring.cells import Cells
from ..scoring.sources import from_columns_that
from ..statistics import Kind, Statistics

_RATIO_TITLE = re.compile(r"(?i)(?<!log.)(?:odds|risk|hazard|rate) ratio")


def check(sheet: Sheet) -> None:
    """Stop if estimates look like ratios, or if the user's ratios are logs already."""
    table, options, layout, rows = sheet
    estimates, chosen = layout.roles.get(Role.ESTIMATE, []), rows.statistics
    if options.ratio and estimates and all(map(names.says_logged, estimates)):
        raise ValueError(
            f"{estimates[0]!r} is on the log scale already, so its log must not be taken "
            "again. Leave ratio= out."
        )
    if options.ratio is not None:
        return
    used = rows.given_by(*ESTIMATES, Role.TEXT) & (chosen["kind"] >= Kind.SE)
    used &= (chosen["ratio"] == 0) & ~from_columns_that(rows.cells, names.says_logged)
    if not used.any():
        return
    named, geometric = (
        from_columns_that(rows.cells, names.says_ratio),
        _geometric(sheet),
    )
    marked, answers = _marked_by_measure(sheet, used)
    titled = bool(_RATIO_TITLE.search(table.above)) and not any(chosen["a"][used] <= 0)
    suspect = used & (
        named | geometric | marked | titled | _ends_of_ratios(sheet, used)
    )
    if not suspect.any():
        return
    answers.append({"ratio": True})
    if not geometric[used].all():
        answers.append({"ratio": False})
    # The heading says so, and the intervals agree.
    evident = (
        named[used].all()
        and geometric[used].mean() > 0.5
        and answers[0]["ratio"] is True
    )
    note = Note(
        "ratios", "The estimates are ratios, so they were tested on the log scale."
    )
    raise Doubt(
        f"The estimates look like ratios, as on {table.where(suspect)}, and the null of a "
        "ratio is 1.",
        *answers,
        advice="ratio=True uses the log scale, and ratio=False tests against 0. If only "
        "some rows are ratios, give ratio= the column that says which.",
        default=note if evident else None,
        testable=not evident,
    )


def is_geometric(results: Statistics) -> Flags:
    """A ratio lies at its interval's geometric middle, as closely as rounding can tell."""
    a, b, c = (results[name] for name in "abc")
    slack = (results["unit_a"] + results["unit_b"] + results["unit_c"]) / 2
    plain, geometric = np.abs(a - (b + c) / 2), np.abs(a - np.sqrt(np.abs(b * c)))
    return (b > 0) & (plain > np.maximum(slack, 0.01 * (c - b)) + 2 * geometric)


def _geometric(sheet: Sheet) -> Flags:
    """An interval tells, even where the score comes from a standard error."""
    table, options, layout, rows = sheet
    found = is_geometric(rows.statistics)
    for ends in ({Role.LOW, Role.HIGH}, {Role.CI}):
        roles = {r: [n] for n in table.names if (r := names.role_of(n)) and r in ends}
        if Role.ESTIMATE in layout.roles and roles.keys() == ends:
            roles[Role.ESTIMATE] = layout.roles[Role.ESTIMATE]
            cells = Cells(table, roles, options)
            found |= is_geometric(sources.find(cells, options)[0].statistics)
    return found


def _ends_only(results: Statistics) -> Flags:
    return np.isnan(results["a"]) & (results["b"] > 0)


def _ends_of_ratios(sheet: Sheet, used: Flags) -> Flags:
    """Positive intervals with no estimate, if some hold 1 or a heading speaks of ratios."""
    table, chosen = sheet.table, sheet.rows.statistics
    ends = _ends_only(chosen)
    hold_one = (ends & (chosen["b"] < 1) & (chosen["c"] > 1))[used].any()
    alike = hold_one and ends[used].all() and table.count(used) > 2
    return ends & (alike or any(map(names.says_ratio, table.names)))


def _marked_by_measure(sheet: Sheet, used: Flags) -> tuple[Flags, list[Keywords]]:
    """The rows that a column calls ratios, and each column that calls only some so."""
    table, chosen = sheet.table, sheet.rows.statistics
    found, answers = np.zeros(len(table), dtype=bool), []
    for name in sheet.layout.spare + sheet.layout.roles.get(Role.TEST, []):
        if names.hints(name, Hint.MEASURE) or table[name].mostly(names.is_ratio):
            marked = sources.measured_as_ratio(table, name)
            found |= marked & ((chosen["a"] > 0) | _ends_only(chosen))
            if 0 < marked[used].mean() < 1:
                answers.append({"ratio": name})
    return found, answers


def null_may_not_be_zero(sheet: Sheet) -> Iterator[Caution]:
    """Estimates that are all positive. The log of a ratio is beyond suspicion."""
    table, options, layout, rows = sheet
    plain = rows.given_by(*ESTIMATES) & (rows.statistics["ratio"] == 0)
    t, a = rows.statistics.as_typed[plain], rows.statistics["a"][plain]
    if options.ratio is not None or table.count(plain) < 3 or t.min() <= 0:
        return
    far = table.count(plain) >= 5 and (np.quantile(t, [0.2, 0.5]) > [1.96, 3.3]).all()
    low, middle, high = np.quantile(a, [0.1, 0.5, 0.9])
    about_one = 0.6 < low < 1 < high and middle < 1.6
    signed = any(map(names.says_signed, layout.roles.get(Role.ESTIMATE, [])))
    if far or (about_one and not signed):
        yield Caution(
            "null_not_zero",
            f"Every estimate is positive, and most are {'far from 0' if far else 'near 1'}. "
            "They were tested against 0, which is no test of a proportion, a mean or a "
            f"ratio: subtract its null value first.",
            "pass ratio=True for ratios, or ratio=False if 0 is the null.",
        )
