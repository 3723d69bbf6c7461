"""The range of |t| for each row that has only a bound or a verdict."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...inputs.arrays import Flags
from ..column import Column, combine
from ..diagnostics import Note
from ..parsing import bounds
from ..parsing.bounds import Bound
from ..roles import ERRORS, WRITTEN, Role
from ..statistics import Reason
from . import significance_levels, stars
from .rows import ScoredRows
from .significance_levels import Statements
from .sources import one_sided_rows

ENOUGH_P_VALUES = 10  # So many with two digits show that the sheet keeps to two.


def find(rows: ScoredRows, scale: Sequence[float] | None) -> ScoredRows:
    """The same rows, with their ranges."""
    cells, reasons = rows.cells, rows.reasons
    wanted = (reasons > 0) & (reasons < Reason.BAD_DF) & (reasons != Reason.SEVERAL)
    if not wanted.any():
        return replace(rows, ranges=np.full((4, len(reasons)), np.nan))
    said, bounding = _statements(rows, wanted)
    scales, notes = stars.levels(cells.table, said, scale)
    strict, lenient = (significance_levels.ends(said, each) for each in scales)
    # Where the stars could be on either scale, the range covers both.
    low, high = np.minimum(strict[0], lenient[0]), np.maximum(strict[1], lenient[1])
    other = np.where((strict[:2] == lenient[:2]).all(axis=0), strict[2:], strict[:2])
    kept = wanted & (low < high) & ((low > 0) | (high < np.inf))
    if (unsure := kept & (other != [low, high]).any(axis=0)).any():
        narrow = (unsure & (high < other[1])).sum()
        meaning = (
            'A bound such as "p < .05" was taken to mean "between .01 and .05" where its '
            f"study or sheet also uses the next level ({narrow:,} of {unsure.sum():,} "
            'such rows), and "anywhere below .05" otherwise.'
        )
        notes.append(Note("two_meanings", meaning))
    ranges = np.where(kept, [low, high, *other], np.nan)
    diagnostics = (*rows.diagnostics, *notes)
    return replace(rows, ranges=ranges, bounding=bounding, diagnostics=diagnostics)


def _statements(rows: ScoredRows, wanted: Flags) -> tuple[Statements, Flags]:
    """What all the cells of each row say together, and the sources that set its ends."""
    cells = rows.cells
    table, exact = cells.table, np.unique(cells[Role.P].plain)
    exact = exact[exact > 0]
    two_digits = len(exact) >= ENOUGH_P_VALUES and (exact.round(2) == exact).all()
    found = [table[None].map(lambda _: Bound())]
    roles = cells.roles.keys() & {*WRITTEN, *ERRORS, Role.ESTIMATE}
    for role in roles:
        parse = partial(bounds.parse, role=role, zero=0.005 if two_digits else 0.0005)
        one_sided = one_sided_rows(table, cells.roles, role).astype(int)
        tails = Column(np.array([False, True], object), one_sided)
        found.append(combine(parse, cells[role], cells[Role.DF], tails).map(tuple))
    each = Bound(*np.transpose(found, (2, 0, 1)))
    # A row with no study has only the habits of the whole sheet to go by.
    labels = table[cells.roles.get(Role.STUDY, [None])[0]]
    alone = len(table) + np.arange(len(table))
    said = Statements(
        low=np.max(each.low, axis=0),
        high=np.min(each.high, axis=0),
        level=np.fmin.reduce(each.level),
        stars=np.max(each.stars, axis=0).astype(int),
        tails=np.min(each.tails, axis=0),
        ns=np.any(each.ns, axis=0),
        significant=np.any(each.significant, axis=0),
        only_stars=wanted & np.any(each.only_stars, axis=0),
        size=np.where(rows.exact, np.abs(rows.statistics.as_typed), np.nan),
        study=np.where(labels.filled, labels.groups, alone),
        labelled=labels.filled,
        copies=table.copies,
    )
    has_low = each.low + each.significant + each.only_stars > 0
    sets: Flags = (said.low == each.low) & has_low
    sets |= (said.high == each.high) & (each.high < np.inf) | (each.ns > 0)
    members = [[role in source.roles for role in roles] for source in rows.sources]
    return said, np.array(members, bool) @ sets[1:]
