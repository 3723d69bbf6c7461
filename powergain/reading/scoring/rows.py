"""What scoring gives."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from ...inputs.arrays import Flags, Floats, Integers
from ..diagnostics import Diagnostic
from ..roles import Role, Roles, columns_of
from ..statistics import Reason, Statistics
from .cells import Cells

LARGEST_SIZE = 3.3  # Past this, p is printed as .001 whatever the score is.


def sizes(scores: Floats) -> Floats:
    """Scores in the form in which two routes to them can be compared."""
    return np.minimum(np.abs(scores), LARGEST_SIZE)


def filled(values: Floats, usual: ArrayLike) -> Floats:
    """Some values, with others in the place of each NaN."""
    return np.where(np.isnan(values), usual, values)


@dataclass(frozen=True, eq=False)
class Source:
    """One route to a score for each row: its columns, and their results."""

    roles: Roles
    statistics: Statistics
    last_resort: Flags  # the rows in which any other route is better

    @cached_property
    def sizes(self) -> Floats:
        """The size of each row's score, or NaN."""
        works = self.statistics.faults == 0
        return np.where(works, sizes(self.statistics.as_typed), np.nan)


@dataclass(frozen=True, eq=False)
class ScoredRows:
    """The chosen source and statistic of every row, or the reason why it has none."""

    cells: Cells
    sources: list[Source]
    choice: Integers
    statistics: Statistics
    reasons: Integers
    # With bounds, the two ends of each row's range, and the two under its other meaning.
    ranges: Floats | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    bounding: Flags | bool = False  # for each source, the rows whose range it sets

    @cached_property
    def exact(self) -> Flags:
        """The rows that have a score."""
        return self.reasons == 0

    @cached_property
    def used(self) -> Flags:
        """The rows that have a score or a range."""
        if self.ranges is None:
            return self.exact
        return self.exact | ~np.isnan(self.ranges[0])

    @cached_property
    def origin(self) -> Integers:
        """The source that gave each row's score, or range, or else says the most about it."""
        if len(self.sources) == 1:
            return self.choice
        faults = [each.statistics.faults for each in self.sources]
        telling = np.argmax(np.where(self.bounding, len(Reason), faults), axis=0)
        return np.where(self.exact, self.choice, telling)

    @property
    def has_two_routes(self) -> bool:
        """Whether several sources give scores, so that each is a check on the others."""
        return sum((each.statistics.faults == 0).any() for each in self.sources) > 1

    @property
    def disagreement(self) -> float:
        """The mean gap between routes that share no column, or NaN if few rows have two."""
        gaps = [
            np.abs(first.sizes - second.sizes)[self.exact]
            for first, second in combinations(self.sources, 2)
            if not {*columns_of(first.roles)} & {*columns_of(second.roles)}
        ]
        known = np.concatenate([[], *(each[~np.isnan(each)] for each in gaps)])
        return float(known.mean()) if len(np.unique(known)) >= 3 else np.nan

    def given_by(self, *roles: Role) -> Flags:
        """The rows whose score comes from a source with any of these roles."""
        has = np.array([bool(each.roles.keys() & set(roles)) for each in self.sources])
        return has[self.choice] & self.exact
