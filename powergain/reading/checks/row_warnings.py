"""Rows that gave a score, but may not mean it. Each sign here gives a caution."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.special import chdtrc

from ...inputs.arrays import Floats
from ...inputs.heaps import find_heaps
from ..diagnostics import Concern
from ..layout.other_rows import looks_pooled
from ..parsing import names, numbers, text, words
from ..parsing.names import Hint
from ..roles import ESTIMATES, Role
from ..scoring import Sheet
from ..scoring.summaries import rarer_outcome
from ..statistics import Kind, normal_score

_CODE = re.compile(r"-[789]|-?(?:9+\.9+|9{2,}|9+[78]|7{2,}|8{2,}|666)")
_COMMENTED = re.compile(r"(?i)\s*(?:#|//)(?!n/a|\w+[!?]).")  # but not #REF!
HEAPED = 0.01  # A smaller share of the scores at 0 hardly moves the gain.
# In simulated trials with nothing hidden, the check of the fit rejects more often than it
# should once a third have under 15 events, and not when those are left out.
ENOUGH_EVENTS, SPARSE_SHARE = 15, 1 / 3


def missing_codes(sheet: Sheet) -> Iterator[Concern]:
    """Numbers such as -9 and 998 where that size is rare."""
    exact, found = sheet.rows.exact, np.zeros(len(sheet.table), dtype=bool)
    for values in (sheet.rows.statistics[name] for name in "abc"):
        large = np.unique(values[exact & (np.abs(values) >= 7)])
        codes = [x for x in large[large.round(2) == large] if _CODE.fullmatch(f"{x:g}")]
        others = values[exact & ~np.isin(values, codes)]
        for code in codes:
            coded = exact & (values == code)
            found |= coded & (coded.sum() > np.sum(np.abs(others / code - 1) < 0.5))
    if found.any():
        yield Concern(
            "missing_code",
            f"A number on {sheet.table.where(found)} looks like a code for missing, but was "
            "used. If it is one, empty its cell.",
        )


def comments(sheet: Sheet) -> Iterator[Concern]:
    """Rows that may have been commented out."""
    table, first = sheet.table, sheet.table.names[0]
    marked = table[first].says(_COMMENTED.match) & (table.typed is None)
    are_few = marked.mean() <= 0.5 and not names.hints(first, Hint.OUTCOME)
    if are_few and (marked & sheet.rows.exact).any():
        yield Concern(
            "comment_row",
            f"The row on {table.where(marked & sheet.rows.exact)} starts as a comment does, "
            "but was used. If it is one, delete it.",
        )


def summaries(sheet: Sheet) -> Iterator[Concern]:
    """A row that may pool the others: by its numbers, or by a label such as "Total"."""
    table, exact, chosen = sheet.table, sheet.rows.exact, sheet.rows.statistics
    a = np.where(chosen["ratio"], np.log(chosen["a"]), chosen["a"])
    errors = np.abs(a / chosen.as_typed)
    errors[~sheet.rows.given_by(*ESTIMATES)] = np.nan
    found = np.zeros(len(table), dtype=bool)
    if len(known := np.flatnonzero((errors > 0) & (errors < np.inf))) > 3:
        found[known[-1]] = _pools_the_rest(a[known], errors[known])
    for name in sheet.layout.spare:
        labelled = looks_pooled(table[name]) & exact
        if 0 < labelled.sum() < exact.sum() / 2:
            is_precise = (errors[labelled].max() < errors[exact & ~labelled]).all()
            found |= labelled & (is_precise or not labelled[:-1].any())
    if found.any():
        yield Concern(
            "summary_row",
            f"The result on {table.where(found)} may be a summary of other rows, but it "
            "was used. If it is one, delete it.",
        )


def _pools_the_rest(estimates: Floats, errors: Floats) -> bool:
    """Whether the last estimate is the meta-analysis of the others."""
    a, variances, error = estimates[:-1], errors[:-1] ** 2, errors[-1]
    weights = 1 / variances
    excess = weights @ (a - np.average(a, weights=weights)) ** 2 - (len(a) - 1)
    between = max(excess, 0) / (weights.sum() - np.average(weights, weights=weights))
    return error**2 < np.median(variances) and any(
        abs(np.average(a, weights=each) - estimates[-1]) < 0.2 * error
        and abs(each.sum() ** -0.5 - error) < 0.1 * error
        # Fixed effects, and DerSimonian and Laird's random effects.
        for each in (weights, 1 / (variances + between))
    )


def joint_tests(sheet: Sheet) -> Iterator[Concern]:
    """P-values that some other column gives as a chi-squared with several df."""
    table, _, layout, rows = sheet
    if Role.DF not in layout.roles:
        return
    df, sizes = rows.cells[Role.DF].values, rows.statistics.as_typed
    by_p = rows.exact & (rows.statistics["kind"] == Kind.P) & (df > 1) & (sizes < 3)
    for name in layout.spare if table.count(by_p) > 1 else []:
        implied = normal_score(chdtrc(df[by_p], table[name].values[by_p]) / 2)
        if (np.abs(implied - sizes[by_p]) < 0.03).mean() > 0.6:
            yield Concern(
                "joint_test",
                f"The p-values on {table.where(by_p)} are those of {name!r} as a "
                "chi-squared with several degrees of freedom. A joint test has no "
                "t-score, so delete such rows.",
            )


def one_sided_remarks(sheet: Sheet) -> Iterator[Concern]:
    """A remark about one-sided tests, beside a p-value that was taken as two-sided."""
    table, _, layout, rows = sheet
    if not (by_p := rows.exact & (rows.statistics["kind"] == Kind.P)).any():
        return
    found = np.full(len(table), _mentions_one_side(table.above))
    for name in layout.spare + layout.roles.get(Role.TAILS, []):
        column, is_spare = table[name], name in layout.spare
        found |= is_spare & column.says(_mentions_one_side)
        is_named = re.search("tails|tailed|sided", name.lower())
        is_whole = not (column.numbers % 1).any()  # Fractions are p-values.
        if is_named and is_whole and names.hints(name, Hint.TAILS):
            said = column.map(partial(words.tails, heading=name))
            found |= column.filled & (said != 2) & (is_spare | (said != 1))
    if (found := found & by_p).any():
        yield Concern(
            "one_sided_remark",
            f"The sheet speaks of one-sided tests, but the p-value on {table.where(found)} "
            'was taken as two-sided. To say which are, add a column "tails" of 1 and 2.',
        )


def _mentions_one_side(cell: str) -> bool:
    return bool(text.ONE_SIDED.search(numbers.tidy(cell)))


def sparse_counts(sheet: Sheet) -> Iterator[Concern]:
    """So many 2×2 tables with few events that the scores are not normal."""
    table, _, layout, rows = sheet
    if Role.COUNTS in layout.roles:
        few = rarer_outcome(rows.cells.parts(Role.COUNTS)) < ENOUGH_EVENTS
        few &= rows.given_by(Role.COUNTS)
        if table.count(few) >= 5 and few.sum() >= SPARSE_SHARE * rows.used.sum():
            yield Concern(
                "sparse_counts",
                f"{few.sum():,} of the {rows.used.sum():,} scores come from 2×2 tables with "
                f"under {ENOUGH_EVENTS} events, or non-events, in both groups together. Such "
                "scores are not normal, and that can pass for selective publication. Leave "
                "those rows out, and report the answer as one about the rest.",
                f"pass min_events={ENOUGH_EVENTS} to read_scores.",
            )


def smeared_zeros(sheet: Sheet) -> Iterator[Concern]:
    """A heap at 0, which the estimators could no longer see once it is de-rounded."""
    if sheet.options.deround:
        sizes = np.abs(sheet.rows.statistics.as_typed[sheet.rows.exact])
        if find_heaps(sizes, 1.96).get(0, 0) >= HEAPED:
            yield Concern(
                "heap_at_zero",
                f"There is a heap at 0, of {np.sum(sizes < 0.005):,} scores, which de-rounding "
                'spreads out but does not cure. If 0 was entered for "not significant", write '
                f'"ns" there.',
                "read without deround, and use as_bounds(scores, at=0).",
            )
