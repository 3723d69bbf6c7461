"""Two routes to the same scores, such as a statistic and its p-value, must agree."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.special import ndtr

from ..diagnostics import Concern, Doubt
from ..options import choosing
from ..parsing import words
from ..roles import Role, label
from ..scoring import Sheet
from ..scoring.rows import sizes
from ..statistics import normal_score

USUAL_GAP = 0.4  # Rounding, or a one-sided p-value, can part two routes by this much.
SAME_NUMBER = 0.005  # A t and a z for one result have no such excuse.
FAR_APART = 0.75


def two_sources(sheet: Sheet) -> Iterator[Concern]:
    """Stop if two sources mostly disagree, and caution if they do in a few rows."""
    table, rows = sheet.table, sheet.rows
    far = np.zeros(len(table), dtype=bool)
    for first, second in combinations(rows.sources, 2):
        one, two = label(first.roles), label(second.roles)
        compared = rows.exact & ~first.last_resort
        gaps = np.where(compared, np.abs(first.sizes - second.sizes), np.nan)
        is_t_and_z = {*first.roles, *second.roles} == {Role.T, Role.Z}
        limit = SAME_NUMBER if is_t_and_z else USUAL_GAP
        if not np.isnan(gaps).all() and np.nanmedian(gaps) > limit:
            worst = table.where(gaps == np.nanmax(gaps))
            # One letter can stand for many things, and an estimate with its error cannot.
            surest_first = sorted(rows.sources, key=lambda each: len(each.roles) == 1)
            raise Doubt(
                f"The scores from {one!r} and from {two!r} disagree, as on {worst}.",
                *(choosing(source.roles) for source in surest_first),
                about_source=True,
            )
        far |= gaps > FAR_APART
    for source in rows.sources:  # A statistic may have a p-value in its own cell.
        gaps = np.abs(source.sizes - sizes(normal_score(source.statistics["p"] / 2)))
        far |= rows.exact & (gaps > FAR_APART)
    if far.any():
        yield Concern(
            "routes_disagree",
            f"Two results, such as a statistic and its p-value, give very different scores on "
            f"{table.where(far)}. Check for a typing error, or another kind of test.",
        )


def tails(sheet: Sheet) -> None:
    """Rows that are marked as one-sided, while their statistics show that they are not."""
    table, _, layout, rows = sheet
    if Role.TAILS not in layout.roles:
        return
    (name,) = layout.roles[Role.TAILS]
    marked = table[name].map(lambda cell: words.tails(cell, name) == 1)
    marked &= rows.exact & ~rows.statistics.is_p
    for results in (source.statistics for source in rows.sources):
        doubled = np.where(results.is_p, 2 * results["a"], results["p"])
        excess = doubled / (2 * ndtr(-np.abs(rows.statistics.as_typed)))
        excess = excess[marked & (doubled > 0.005)]  # Smaller ones are too rounded.
        if len(excess) and np.mean(np.abs(excess - 2) < 0.3) > 0.5:
            found = f"{name!r} was not used: the statistics show two-sided p-values."
            raise Doubt(
                found, {"ignore": (name,)}, default=Concern("tails_unused", found)
            )
