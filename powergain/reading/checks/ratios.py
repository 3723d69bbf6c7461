"""Estimates whose null is not 0, such as odds ratios."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from ...inputs.arrays import Flags
from ..diagnostics import Concern, Doubt, Keywords, Note, Unfit
from ..layout import proposals
from ..options import choosing
from ..parsing import names
from ..parsing.names import Hint
from ..roles import ESTIMATES, Role
from ..scoring import Sheet, sources
from ..scoring.cells import Cells
from ..scoring.sources import from_columns_that
from ..statistics import Kind, Statistics

# Measures of a single group, by metafor's codes and in words.
_ONE_GROUP = re.compile(
    r"PR|PLN|PLO|PAS|PFT|IR(?:LN|S|FT)?|MN(?:LN)?|(?:SD|CV)LN|(?i:(?:(?:logit|log|raw|arcsine)"
    r"[ _.-]?)?(?:prop(?:ortion)?|prev(?:alence)?|(?:event|incidence) rate)s?(?:\W+logit\W?)?)"
)
_RATIO_TITLE = re.compile(r"(?i)(?<!log.)(?:odds|risk|hazard|rate) ratio")
_OF_A_LOG = re.compile("log|ln|^(?:sei|vi|sete)$")
_LOG_ERROR = (
    "A ratio's standard error must be on the log scale. If it is that of the ratio itself, "
    "as Stata prints it, first divide it by the ratio."
)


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
    named, ends = from_columns_that(rows.cells, names.says_ratio), _ends_only(chosen)
    geometric, plain = _middles(sheet) & used
    plain |= used & ((chosen["a"] < 0) | (chosen["b"] < 0))
    marked, by_column = _marked_by_measure(sheet, used)
    titled = bool(_RATIO_TITLE.search(table.above)) and not any(chosen["a"][used] <= 0)
    headed = ends & any(map(names.says_ratio, table.names))
    alike = _hold_one(sheet, used, (np.minimum(chosen["b"], chosen["c"]) > 0) & ~plain)
    suspect = used & (named | geometric | marked | titled | headed | alike)
    if not suspect.any():
        return
    # Neither answer for all the rows is offered if some rows speak against it.
    mixed = (alike.any() and not alike[used].all()) or bool(by_column)
    # The heading says so, and the intervals agree.
    evident = named[used].all() and geometric[used].mean() > 0.5 and not by_column
    either = _errors_on_either_scale(sheet) & suspect
    unsure = either & (named | _errors_grow(sheet, either))
    answers = [] if unsure.any() else [*by_column]
    if evident or not (plain.any() or mixed or unsure.any()):
        answers.append({"ratio": True})
    groups = not options.named_sources and proposals.two_groups(table, layout.spare)
    if groups:
        answers.append(choosing(groups))
    if not ((geometric | ((marked | named) & used) | unsure).any() or mixed):
        answers.append({"ratio": False})
    possible = [*by_column, {"ratio": True}, {"ratio": False}]
    logged = "The estimates are ratios, so they were tested on the log scale."
    raise Doubt(
        f"The estimates look like ratios, as on {table.where(suspect)}, and the null of a "
        "ratio is 1.",
        *answers,
        advice="ratio=True uses the log scale, and ratio=False tests against 0. If only "
        "some rows are ratios, give ratio= a column that marks them with yes or no."
        + (f" {_LOG_ERROR}" if either.any() else ""),
        unlikely=[each for each in possible if each not in answers],
        default=Note("ratios", logged) if evident else None,
        testable=not evident,
    )


def _errors_on_either_scale(sheet: Sheet) -> Flags:
    """The rows with no interval, and an error whose heading does not call it a log's."""
    roles = sheet.layout.roles
    errors = map(names.key, roles.get(Role.SE, []) + roles.get(Role.VARIANCE, []))
    is_clear = roles.keys() & {Role.LOW, Role.CI} or any(map(_OF_A_LOG.search, errors))
    has_error = np.isin(sheet.rows.statistics["kind"], (Kind.SE, Kind.VARIANCE))
    return has_error & (not is_clear)


def _errors_grow(sheet: Sheet, rows: Flags) -> bool:
    """Errors that grow in step with their ratios are likely on the ratios' own scale."""
    a, b = (np.log(sheet.rows.statistics[part][rows]) for part in "ab")
    return sheet.table.count(rows) > 2 and np.std(b - a) < np.std(b)


def errors_not_logged(sheet: Sheet) -> Iterator[Concern]:
    """The user's ratios, with errors that do not seem to be those of their logs."""
    ratios = (sheet.rows.statistics["ratio"] > 0) & sheet.rows.exact
    if _errors_grow(sheet, ratios & _errors_on_either_scale(sheet)):
        yield Concern("error_scale", f"The errors grow with their ratios. {_LOG_ERROR}")


def _middles(sheet: Sheet) -> Flags:
    """The rows whose estimate is at its interval's geometric middle, and at its plain one.

    An interval tells even if the score comes from a standard error, and so does an
    estimate in a column that was not used.
    """
    table, options, layout, rows = sheet
    found = _which_middle(rows.statistics)
    for ends in ({Role.LOW, Role.HIGH}, {Role.CI}):
        roles = {r: [n] for n in table.names if (r := names.role_of(n)) and r in ends}
        roles |= {role: layout.roles[role] for role in ends & layout.roles.keys()}
        spare = [[name] for name in layout.spare if table[name].is_numeric]
        ours = layout.roles.get(Role.ESTIMATE)
        for columns in ([ours] if ours else spare) if roles.keys() == ends else []:
            cells = Cells(table, roles | {Role.ESTIMATE: columns}, options)
            results = sources.find(cells, options)[0].statistics
            if ours or proposals.is_middle(*(results[part] for part in "abc")):
                found |= _which_middle(results)
    return found


def _which_middle(results: Statistics) -> Flags:
    """A ratio lies at its interval's geometric middle, as closely as rounding can tell."""
    a, b, c = (results[name] for name in "abc")
    slack = (results["unit_a"] + results["unit_b"] + results["unit_c"]) / 2
    gaps = np.abs([a - (b + c) / 2, a - np.sqrt(np.abs(b * c))])
    least = np.maximum(slack, 0.01 * (c - b)) + 2 * gaps[::-1]
    return (b > 0) & (a >= b) & (gaps > least)


def _ends_only(results: Statistics) -> Flags:
    return np.isnan(results["a"]) & (results["b"] > 0)


def _hold_one(sheet: Sheet, used: Flags, positive: Flags) -> Flags:
    """Positive intervals that hold 1, in the whole sheet or in a block that a column marks."""
    table, chosen = sheet.table, sheet.rows.statistics
    holding = used & positive & (chosen["b"] < 1) & (chosen["c"] > 1)
    found = used & (positive[used].all() and holding.any() and table.count(used) > 2)
    for column in (table[name] for name in sheet.layout.spare if holding.any()):
        block = (column.values > 0) * 1 if column.is_numeric else column.groups
        count = partial(np.bincount, block)
        all_positive, held = count(used & ~positive) == 0, count(holding)
        is_ratio = all_positive & (held >= 3 * table.copies) & (2 * held >= count(used))
        found |= used & is_ratio[block]
    return found


def _marked_by_measure(sheet: Sheet, used: Flags) -> tuple[Flags, list[Keywords]]:
    """The rows that a column calls ratios, and each column that calls only some so."""
    table, chosen = sheet.table, sheet.rows.statistics
    found, answers = np.zeros(len(table), dtype=bool), []
    for name in sheet.layout.spare + sheet.layout.roles.get(Role.TEST, []):
        if names.hints(name, Hint.MEASURE) or table[name].mostly(_names_a_measure):
            marked = sources.measured_as_ratio(table, name)
            if np.sum(marked & (chosen["a"] < 0)) > 0.1 * marked.sum():
                continue  # Those are their logs.
            found |= marked & ((chosen["a"] > 0) | _ends_only(chosen))
            if 0 < marked[used].mean() < 1:
                answers.append({"ratio": name})
    return found, answers


def _names_a_measure(cell: str) -> bool:
    return len(cell) < 40 and (names.says_ratio(cell) or names.says_signed(cell))


def null_may_not_be_zero(sheet: Sheet) -> Iterator[Concern]:
    """Estimates that are all on one side of 0. The log of a ratio is beyond suspicion."""
    table, options, layout, rows = sheet
    plain = rows.given_by(*ESTIMATES) & (rows.statistics["ratio"] == 0)
    if options.ratio is not None or not plain.any():
        return
    t, a = rows.statistics.as_typed[plain], rows.statistics["a"][plain]
    estimates = layout.roles.get(Role.ESTIMATE, [])
    for name in layout.spare + estimates:
        said = table[name].says(_ONE_GROUP.fullmatch)
        said &= names.hints(name, Hint.MEASURE) or said.mean() > 0.5  # IR may be Iran.
        said |= name in estimates and bool(_ONE_GROUP.fullmatch(name))
        said |= name == "xi" and table[name].is_whole  # metafor's events of one group
        said &= plain
        if said.any() and np.mean(np.abs(t[said[plain]]) > 1.96) >= 0.5:
            yield Unfit(
                "no_test",
                f"{name!r} says that the estimate on {table.where(said)} is a proportion, a "
                "rate or a mean of one group. It was tested against 0, which is no test of "
                "an effect. Leave such rows out, or subtract their null value.",
                "pass ratio=False if 0 is the null.",
            )
            return
    if table.count(plain) < 3 or t.min() <= 0 <= t.max():
        return
    are_large = np.quantile(abs(t), [0.2, 0.5]) > [1.96, 3.3]
    far = table.count(plain) >= 5 and are_large.all()
    low, middle, high = np.quantile(a, [0.1, 0.5, 0.9])
    about_one = 0.6 < low < 1 < high and middle < 1.6
    if far or (about_one and not any(map(names.says_signed, estimates))):
        yield Concern(
            "null_not_zero",
            f"Every estimate is {'positive' if t[0] > 0 else 'negative'}, and most are "
            f"{'far from 0' if far else 'near 1'}. They were tested against 0, which is no "
            "test of a proportion, a mean or a ratio: subtract its null value first.",
            "pass ratio=True for ratios, or ratio=False if 0 is the null.",
        )
