"""What one, two and three stars mean in a sheet."""

from collections.abc import Sequence

import numpy as np

from ...inputs.arrays import Floats
from ..diagnostics import Concern, Diagnostic, Note
from ..parsing import bounds, numbers
from ..parsing.bounds import size_at
from ..table import Table
from .significance_levels import Statements

STRICT, LENIENT = (0.05, 0.01, 0.001), (0.1, 0.05, 0.01)  # psychology's, and economics'
CLEAR_MAJORITY = 3  # A scale wins with this many times the other's votes.
JUST_PAST = 0.1  # A bound's score is taken to lie this far past its limit.


def levels(
    table: Table, said: Statements, scale: Sequence[float] | None
) -> tuple[list[Floats], list[Diagnostic]]:
    """The level of each row's stars, at its strictest and at its most lenient."""
    if not said.only_stars.any():
        return [_on_scale(said, [np.nan])] * 2, []
    if scale := scale or _legend(table):
        return [_on_scale(said, scale)] * 2, [
            Note("stars", f"Stars were read as p below {tuple(scale)}.")
        ]
    # Stars beside a value or a bound show the scale, in their own study above all.
    size = np.where(np.isnan(said.size), size_at(said.level) + JUST_PAST, said.size)
    strict, lenient = (
        (size >= size_at(_on_scale(said, s))) & (size < size_at(_on_scale(said, s[1:])))
        for s in ((*STRICT, 0), (*LENIENT, 0))
    )
    votes = np.array([strict & ~lenient, lenient & ~strict])
    in_study = np.array([np.bincount(said.study, each)[said.study] for each in votes])
    # Failing that, p < .001 is a level of the strict scale alone.
    in_sheet = votes.sum(axis=1) if votes.any() else [(said.level == 0.001).sum(), 0]
    tally = np.where(in_study.any(axis=0), in_study, np.c_[in_sheet])
    strict, lenient = tally > CLEAR_MAJORITY * tally[::-1]

    counts = np.sum(said.only_stars & [strict, lenient, ~strict & ~lenient], axis=1)
    tone = Concern if counts[2] or not votes.any() else Note
    message = tone(
        "stars",
        f"One star was read as p < .05 in {counts[0]:,} rows and as p < .10 in "
        f"{counts[1]:,}, going by the other results, and as either in {counts[2]:,}.",
        "say which with stars=(.05, .01, .001) or stars=(.1, .05, .01).",
    )
    both = _on_scale(said, STRICT), _on_scale(said, LENIENT)
    return [np.where(lenient, *both[::-1]), np.where(strict, *both)], [message]


def _on_scale(said: Statements, scale: Sequence[float]) -> Floats:
    return np.where(said.stars > 0, np.take(scale, said.stars - 1, mode="clip"), np.nan)


def _legend(table: Table) -> list[float]:
    """The scale that the sheet states, if it states one and only one."""
    cells = (cell for name in table.names for cell in table[name].texts if "*" in cell)
    said = numbers.tidy(" ; ".join([table.above, *table.names, *cells]))
    found = bounds.LEGEND.findall(said)
    keyed = sorted({(len(marks), numbers.value(level)) for marks, level in found})
    in_order = all(count == i and 0 < p < 1 for i, (count, p) in enumerate(keyed, 1))
    return [level for _, level in keyed] if in_order else []
