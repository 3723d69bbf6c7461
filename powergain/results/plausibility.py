"""What a gain can be, and what it is worth."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from ..core.power import conditional_gain


@lru_cache(maxsize=256)
def _greatest_gain(factor: float, cv: float) -> float:
    return float(
        conditional_gain(np.linspace(0, cv + 1, 1001), factor=factor, cv=cv).max()
    )


def ceiling(factor: float, cv: float, power: float = 0.0) -> float:
    """The most that a literature could gain: as its best-placed study, or up to 100%."""
    return min(_greatest_gain(factor, cv), 1 - power)


class BreakEven(NamedTuple):
    """An interval for the share of a study's cost below which larger samples pay."""

    low: float
    high: float

    @property
    def verdict(
        self,
    ) -> Literal["always", "depends", "if_cheap", "not_if_dear", "open"]:
        """What it settles. A share under 1% is too small to be of use."""
        if self.low >= 1:
            return "always"
        if self.high <= 0.99:
            return "depends" if self.low >= 0.01 else "not_if_dear"
        return "if_cheap" if self.low >= 0.01 else "open"


def break_even(relative: tuple[float, float], factor: float) -> BreakEven:
    """The break-even shares of cost for an interval of gain over power.

    If a share v of a study's cost grows with its sample, the larger study costs
    1 + v (factor − 1) times as much. It pays if its yield grows by more than that.
    """
    return BreakEven(relative[0] / (factor - 1), relative[1] / (factor - 1))
