"""Whether ``p < .05`` means just that, or "between .01 and .05".

Many authors report the strictest of a few levels that a result reaches. A bound of theirs
then also says that the next level was *not* reached.
"""

from dataclasses import dataclass

import numpy as np

from ...inputs.arrays import Flags, Floats, Integers
from ..layout.neighbours import USUAL_LIMITS
from ..parsing.bounds import size_at

NOT_SIGNIFICANT = 1  # The "level" of ns.
NEXT_LEVEL = {NOT_SIGNIFICANT: 0.1, 0.1: 0.05, 0.05: 0.01, 0.01: 0.001}
# The levels that an author might keep to. "p < .0123" is just one p-value, rounded up.
ROUND_LEVELS = sorted((*USUAL_LIMITS, 0.02, 0.002, 1e-6), reverse=True)
STUDIES_FOR_A_HABIT = 5  # Fewer say too little about the rest of the sheet.
CLEARLY_PAST = 0.2  # A score this far past a level did not miss it through rounding.
# The model of _probably_uses. In a study that uses the next level, about this share of the
# rows that could have had a level get the next one in its place.
SHARE_AT_NEXT_LEVEL, SHARE_MARGINAL = 0.3, 0.1
MOST_USERS = 0.95  # However common a level is, some studies do without it.


@dataclass(frozen=True, eq=False)
class Statements:
    """For each row, the fields of its ``Bound``, and what else is known of it."""

    low: Floats
    high: Floats
    level: Floats
    stars: Integers
    tails: Floats
    ns: Flags
    significant: Flags
    only_stars: Flags
    size: Floats  # |t|, if it is known exactly
    study: Integers
    labelled: Flags  # whether its study is known
    copies: int  # as in Table


def ends(said: Statements, starred: Floats) -> Floats:
    """Each row's low and high, and the same under the other meaning."""
    low, high, tails = said.low, said.high, said.tails
    silent, cv = (low == 0) & (high == np.inf), size_at(0.05, tails)
    level = np.where(np.isnan(said.level), starred, said.level)
    low = np.where(silent & said.only_stars, size_at(starred, tails), low)
    ns = said.ns & (low < cv)
    level = np.where(ns & silent & (low == 0), NOT_SIGNIFICANT, level)
    high = np.where(ns, np.minimum(high, cv), high)
    open_ended = (high == np.inf) & (low == size_at(level, tails))
    vague = (level == NOT_SIGNIFICANT) | open_ended
    low = np.where(said.significant & (low == 0) & (high > cv), cv, low)

    missed = _missed_levels(said, level, np.fmax(said.size, low)) * vague
    missed *= (level < NOT_SIGNIFICANT) | (missed > 0.05)
    usual = np.select([level == x for x in NEXT_LEVEL], list(NEXT_LEVEL.values()))
    usual *= vague
    usual *= (level < NOT_SIGNIFICANT) | (level == 0.1).any()
    other = np.where(missed >= usual, 0, usual)
    first, second = (np.minimum(high, size_at(each, tails)) for each in (missed, other))
    return np.array([low, first, low, second])


def _missed_levels(said: Statements, level: Floats, size: Floats) -> Floats:
    """The stricter level that each row would have been given, had it reached it, or 0."""
    study = said.study
    same_level = np.unique(np.nan_to_num(level), return_inverse=True)[1]
    pairs = study * (same_level.max() + 1) + same_level
    alike = np.unique(pairs, return_inverse=True)[1]
    in_sheet = np.bincount(same_level)[same_level]
    in_study = np.bincount(alike)[alike] / np.where(said.labelled, said.copies, 1)
    enough = STUDIES_FOR_A_HABIT if said.labelled.any() else 1
    missed = np.zeros(len(level))
    for stricter in ROUND_LEVELS:
        uses = level == stricter
        if stricter == 0.05:  # No study would call a significant result "p < .10".
            uses |= size >= size_at(0.05)
        by_study = np.bincount(study, uses)
        habit = by_study[study] > 0
        if stricter in NEXT_LEVEL.values() and np.count_nonzero(by_study) >= enough:
            share_of_sheet = uses.sum() / (uses.sum() + in_sheet)
            habit |= _probably_uses(level, share_of_sheet, in_study)
        # "t = 4.1, p < .05" shows that its study does not go on to the next level.
        passed = np.bincount(alike, size > size_at(stricter) + CLEARLY_PAST)[alike] > 0
        missed[(missed == 0) & (level > stricter) & habit & ~passed] = stricter
    return missed


def _probably_uses(
    level: Floats, share_of_sheet: Floats, rows_without: Floats
) -> Flags:
    """Whether a study that never writes the next level is more likely than not to use it.

    This is Bayes' rule. The prior is the share of studies that use it, judged from how
    common it is in the sheet. The likelihood is that of missing it in each of so many rows.
    """
    share = np.where(level == NOT_SIGNIFICANT, SHARE_MARGINAL, SHARE_AT_NEXT_LEVEL)
    prior = np.minimum(share_of_sheet / share, MOST_USERS)
    return prior * (1 - share) ** rows_without > 1 - prior
