"""Whether ``p < .05`` means just that, or the rung from .01 to .05; and what stars mean."""

from collections.abc import Sequence

import numpy as np

from ..inputs.arrays import Floats, Integers
from ..inputs.cautions import IN_CODE
from . import bounds, numbers
from .bounds import size_at
from .rows import Parsed
from .statistics import Reason
from .table import Table

Said = dict[str, np.ndarray]  # for each row, the fields of ``Bound``, its |t| and study
_STRICT, _LENIENT = (0.05, 0.01, 0.001), (0.1, 0.05, 0.01)
_STUDIES_FOR_A_HABIT = 5
_NEXT = {1: 0.1, 0.1: 0.05, 0.05: 0.01, 0.01: 0.001}  # The level of "ns" is 1.


def ranges(table: Table, parsed: Parsed, stars: Sequence[float] | None) -> Floats:
    """The ends of each bounded row's range of |t|, then its ends under the other meaning."""
    roles, reasons = parsed.cells.roles, parsed.reasons
    wanted = (reasons > 0) & (reasons < Reason.BAD_DF) & (reasons != Reason.SEVERAL)
    if "saved" in roles:
        ends = [parsed.cells.read(name)["a"] for name in ("t_min", "t_max")]
        return np.where(wanted & (ends[0] <= ends[1]), ends * 2, np.nan)
    said = bounds.of_rows(table, parsed.cells)
    said["size"] = np.where(reasons == 0, np.abs(parsed.statistics.as_typed), np.nan)
    said["only_stars"] = only_stars = wanted & (said["only_stars"] > 0)
    # A row with no study has only the habits of the whole sheet to go by.
    labels = table.column(roles.get("study", [None])[0])
    alone = len(labels.cells) + np.arange(len(reasons))
    said["study"] = np.where(labels.map(numbers.is_missing), alone, labels.codes)
    least = _STUDIES_FOR_A_HABIT if "study" in roles else 1
    scales = (
        _star_levels(table, said, stars) if only_stars.any() else [_starred(said)] * 2
    )
    first, second = (_with_rungs(said, levels, least) for levels in scales)
    # Where the stars could be on either scale, the range covers both.
    low, high = np.minimum(first[0], second[0]), np.maximum(first[1], second[1])
    other = np.where((first[:2] == second[:2]).all(axis=0), first[2:4], first[:2])
    kept = wanted & (low < high) & ((low > 0) | (high < np.inf))
    if (unsure := kept & (other != [low, high]).any(axis=0)).any():
        narrow = (unsure & (high < other[1])).sum()
        table.notes.append(
            f'Bounds with two meanings: {narrow:,} read as one rung ("p < .05" as .01 to .05, '
            '"ns" as above .10), as their study or the sheet also writes the next level, and '
            f"{unsure.sum() - narrow:,} read more widely."
        )
    if only_stars.any() and not said["ns"].any() and (reasons == Reason.NO_VALUE).any():
        advice = 'If no star means not significant, write "ns", or those rows are lost.'
        table.cautions.append(advice)
    return np.where(kept, [low, high, *other], np.nan)


def _starred(said: Said, scale: Sequence[float] = (np.nan,)) -> Floats:
    """The level that each row's stars stand for on a scale."""
    count = said["stars"].astype(int)
    return np.where(count > 0, np.take(scale, count - 1, mode="clip"), np.nan)


def _star_levels(
    table: Table, said: Said, stars: Sequence[float] | None
) -> list[Floats]:
    """The level of each row's stars, at its strictest and at its most lenient."""
    cells = (cell for name in table.names for cell in table.column(name).cells)
    texts = [table.above, *table.names, *(cell for cell in cells if "*" in cell)]
    legend = bounds.LEGEND.findall(numbers.tidy(" ; ".join(texts)))
    keyed = sorted({(len(marks), numbers.value(level)) for marks, level in legend})
    if not stars and all(k == i and 0 < p < 1 for i, (k, p) in enumerate(keyed, 1)):
        stars = [level for _, level in keyed]
    if stars:
        table.notes.append(f"Stars were read as p below {tuple(stars)}.")
        return [_starred(said, stars)] * 2
    # Stars beside a value or a bound show the scale, in their own study above all.
    size = np.where(np.isnan(said["size"]), size_at(said["level"]) + 0.1, said["size"])
    strict, lenient = (
        (size >= size_at(_starred(said, s))) & (size < size_at(_starred(said, s[1:])))
        for s in ((*_STRICT, 0), (*_LENIENT, 0))
    )
    votes, study = np.array([strict & ~lenient, lenient & ~strict]), said["study"]
    own = np.array([np.bincount(study, each)[study] for each in votes])
    # Failing that, p < .001 is a level of the strict scale alone.
    pooled = votes.sum(axis=1) if votes.any() else [(said["level"] == 0.001).sum(), 0]
    tally = np.where(own.any(axis=0), own, np.c_[pooled])
    strict, lenient = tally > 3 * tally[::-1]
    a, b, c = np.sum(said["only_stars"] & [strict, lenient, ~strict & ~lenient], axis=1)
    (table.cautions if c or not votes.any() else table.notes).append(
        f"One star was read as p < .05 in {a:,} rows and as p < .10 in {b:,}, going by the "
        f"other results, and as either in {c:,}. {IN_CODE} say which with "
        "stars=(.05, .01, .001) or stars=(.1, .05, .01)."
    )
    both = _starred(said, _STRICT), _starred(said, _LENIENT)
    return [np.where(lenient, *both[::-1]), np.where(strict, *both)]


def _with_rungs(said: Said, starred: Floats, least: int) -> Floats:
    """Each row's low and high, and the same under the other meaning."""
    low, high, level, tails = (said[k] for k in ("low", "high", "level", "tails"))
    silent, cv = (low == 0) & (high == np.inf), size_at(0.05, tails)
    level = np.where(np.isnan(level), starred, level)
    low = np.where(silent & said["only_stars"], size_at(starred, tails), low)
    ns = (said["ns"] > 0) & (low < cv)
    level = np.where(ns & silent & (low == 0), 1, level)
    high = np.where(ns, np.minimum(high, cv), high)
    vague = (level == 1) | ((high == np.inf) & (low == size_at(level, tails)))
    low = np.where((said["significant"] > 0) & (low == 0) & (high > cv), cv, low)
    # A vague bound stops at the level found for it, or else at the one that is usual.
    cap = _caps(level, np.fmax(said["size"], low), said["study"], least) * vague
    usual = np.select([level == x for x in _NEXT], list(_NEXT.values())) * vague
    usual *= (level < 1) | (level == 0.1).any()
    cap *= (level < 1) | (cap > 0.05)
    other = np.where(cap >= usual, 0, usual)
    highs = [np.minimum(high, size_at(each, tails)) for each in (cap, other)]
    return np.array([low, highs[0], low, highs[1]])


def _caps(level: Floats, size: Floats, study: Integers, least: int) -> Floats:
    """The stricter level that each row would have been given, had it reached it, or 0."""
    same = np.unique(np.nan_to_num(level), return_inverse=True)[1]
    alike = np.unique(study * (same.max() + 1) + same, return_inverse=True)[1]
    caps = np.zeros(len(level))
    for rung in np.unique([0.05, *level[level <= 0.1]])[::-1]:
        # A study that has any significant result would not call one "p < .10".
        habit = (level == rung) | ((rung == 0.05) & (size >= size_at(0.05)))
        own = np.bincount(study, habit)[study] > 0
        # Where a level is in use, it takes about this share of the rows at the next one.
        # Its share in the sheet then says how many studies use it, and the more rows a
        # study has without it, the less likely that it is one of them.
        share = np.where(level == 1, 0.1, 0.3)
        seen = habit.sum() / (habit.sum() + np.bincount(same)[same])
        users = np.minimum(seen / share, 0.95)
        likely = users * (1 - share) ** np.bincount(alike)[alike] > 1 - users
        likely &= rung in _NEXT.values() and len(set(study[habit])) >= least
        # "t = 4.1, p < .05" shows that its study does not stop at the next level.
        passed = np.bincount(alike, size > size_at(rung) + 0.2)[alike] > 0
        caps[(caps == 0) & (level > rung) & (own | likely) & ~passed] = rung
    return caps
