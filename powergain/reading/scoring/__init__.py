"""From a ``Table`` and its ``Layout`` to ``ScoredRows``: a score, a range or a reason.

``cells`` parses whole columns, once ``split_results`` has joined what was spread over
several. ``sources`` lists every route to a score, with ``summaries`` for those that need a
formula, and ``agreement`` lets one route show what another's numbers are. ``rows`` holds the
outcome. A row with only a bound gets its range from ``ranges`` and ``significance_levels``.
``working`` puts the arithmetic into words.
"""

from typing import NamedTuple

import numpy as np

from ...inputs.arrays import Integers
from ..layout import Layout
from ..options import Options
from ..roles import Role
from ..statistics import Reason, Statistic, Statistics
from ..table import Table
from . import agreement, ranges, sources, split_results, summaries
from .cells import Cells
from .rows import ScoredRows, Source


class Sheet(NamedTuple):
    """A table, and all that has been made of it. Every check is given one."""

    table: Table
    options: Options
    layout: Layout
    rows: ScoredRows


def score(table: Table, layout: Layout, options: Options) -> ScoredRows:
    """Read every source, and take each row's best."""
    cells = Cells(table, layout.roles, options)
    found, notes = agreement.settle(cells, sources.find(cells, options))
    choice, statistics, reasons = _best(found)
    joint = split_results.joint_tests(table, layout)
    reasons[joint & ((reasons > 0) | statistics.is_p)] = Reason.MANY_DF
    if options.min_events:
        if Role.COUNTS not in layout.roles:
            raise ValueError("min_events= is for 2×2 tables. Name theirs with counts=.")
        few = summaries.rarer_outcome(cells.parts(Role.COUNTS)) < options.min_events
        # A review's export gives counts of 0 to each row that has means instead.
        by_means = np.array([Role.MEANS in each.roles for each in found])[choice]
        reasons[few & ~by_means] = Reason.FEW_EVENTS
    reasons = np.where(layout.excluded, layout.excluded, reasons)
    notes += split_results.about_lone_degrees(table, layout.roles)
    diagnostics = (*cells.diagnostics, *notes)
    rows = ScoredRows(cells, found, choice, statistics, reasons, None, diagnostics)
    return ranges.find(rows, options.stars) if options.bounds else rows


def _best(found: list[Source]) -> tuple[Integers, Statistics, Integers]:
    """Each row's first source that works, its result, and the reason if there is none."""
    if len(found) == 1:
        only = found[0].statistics
        return np.zeros(len(only), int), only, only.faults.copy()
    faults = np.array([source.statistics.faults for source in found])
    works, worst = faults == 0, faults.max(axis=0)
    choice = np.argmax(works * [2 - source.last_resort for source in found], axis=0)
    # A joint test bars its p-value too. Bad degrees of freedom bar only what needs them.
    reasons = np.where(works.any(axis=0) & (worst != Reason.MANY_DF), 0, worst)
    each = {k: [source.statistics[k] for source in found] for k in Statistic._fields}
    best = Statistics({k: np.choose(choice, v) for k, v in each.items()})
    return choice, best, reasons
