"""The arithmetic behind the scores, in words that a user can check."""

from collections.abc import Iterator
from itertools import compress

import numpy as np
import pandas as pd

from ..roles import Role, columns_of, label
from ..statistics import Kind
from . import Sheet

# Each is filled in with a row's ``Statistic``, or with the numbers in a source's columns.
_KINDS = {
    Kind.T: "the score {a:g}",
    Kind.SQUARE: "the root of the F or chi-squared {a:g}",
    Kind.R: "the correlation {a:g}",
    Kind.P: "the two-sided p-value {a:g}",
    Kind.ONE_SIDED_P: "the one-sided p-value {a:g}",
    Kind.SE: "the estimate {a:g} with standard error {b:g}",
    Kind.VARIANCE: "the estimate {a:g} with variance {b:g}",
    Kind.INTERVAL: "the {percent:g}% interval {b:g} to {c:g}",
}
_SUMMARIES = {
    Role.COUNTS: "{:g} of {:g} against {:g} of {:g}, a log odds ratio of {a:.3g}",
    Role.MEANS: "the means {0:g} (SD {1:g}, n {2:g}) and {3:g} (SD {4:g}, n {5:g}), a "
    "difference of {a:.3g}",
    Role.D: "a d of {a:g} between two independent groups",
}
_FORMULAS = {
    Role.COUNTS: "Each 2×2 table of counts gave its log odds ratio over the standard error, "
    "with ½ added to all four cells if one was empty.",
    Role.MEANS: "The means, standard deviations and sizes of two groups gave the pooled "
    "t-test for independent groups.",
    Role.D: "Each standardised mean difference d gave the t-test for independent groups, "
    "d / √(1/n₁ + 1/n₂). A total sample size was shared equally between them.",
    Role.R: "Each correlation gave its t-test, with n − 2 degrees of freedom.",
}


def examples(sheet: Sheet) -> Iterator[str]:
    """The first row of each way in which scores or ranges were made."""
    table, _, _, rows = sheet
    each = rows.statistics
    bounding = np.broadcast_to(rows.bounding, (len(rows.sources), len(table)))
    ways = (4 * each["kind"] + 2 * each["ratio"] + each.converted) * rows.exact
    ways += 4 * len(Kind) * rows.origin
    for i in np.flatnonzero(rows.used)[~pd.Index(ways[rows.used]).duplicated()]:
        roles = rows.sources[rows.origin[i]].roles
        if rows.ranges is None or rows.exact[i]:
            score = each.as_typed[i]
            steps = f"{_steps(sheet, next(iter(roles)), i)} gives {score:.2f}"
        else:
            for source in compress(rows.sources, bounding[:, i]):
                roles = roles | source.roles
            cells = (table[n].cells[table[n].codes[i]] for n in columns_of(roles))
            said, (low, high) = ", ".join(filter(None, cells))[:60], rows.ranges[:2, i]
            top = f"to {high:.2f}" if high < np.inf else "up"
            steps = f"{said or 'a range'!r} gives |t| from {low:.2f} {top}"
        yield f"line {table.lines[i]}: {steps} (from {label(roles)})"


def _steps(sheet: Sheet, role: Role, i: int) -> str:
    each = sheet.rows.statistics
    row = {name: values[i] for name, values in each.fields.items()}
    start = _KINDS[Kind(int(row["kind"]))].format(percent=100 * row["level"], **row)
    if role in _SUMMARIES:
        parts = (part["a"][i] for part in sheet.rows.cells.parts(role))
        start = f"{_SUMMARIES[role].format(*parts, **row)} with standard error {row['b']:.3g}"
    elif row["kind"] == Kind.INTERVAL and not np.isnan(row["a"]):
        start += f" around {row['a']:g}"
    steps = [start]
    if row["kind"] >= Kind.SE:
        steps.append(f"tested against {'1 on the log scale' if row['ratio'] else 0}")
    if each.converted[i]:
        steps.append(f"on {row['df']:g} degrees of freedom")
    return f"{', '.join(steps)}," if len(steps) > 1 else start


def formulas(sheet: Sheet) -> Iterator[str]:
    """How summaries became scores, as sentences for a paper."""
    yield from (said for r, said in _FORMULAS.items() if sheet.rows.given_by(r).any())
    if least := sheet.options.min_events:
        yield f"Tables with fewer than {least} events, or non-events, were left out."
