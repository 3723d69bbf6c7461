"""The sample-size multiplier at which a literature would reach a target power."""

from collections.abc import Callable
from itertools import pairwise
from math import inf
from textwrap import fill
from typing import Literal, NamedTuple

from ...results.printing import WIDTH, sentence_of

LARGEST_FACTOR = 100.0  # A target that needs more than this is out of reach.
DOUBLINGS = (1, 2, 4, 8, 16)  # The report draws these, so a search tries them first.


class Multiplier(NamedTuple):
    """The result of :meth:`ConstrainedEstimate.factor_for`: (estimate, low, high).

    ``estimate`` and ``high`` are infinite where 100 times the sample would not do, and
    ``low`` is then at most 100. Under an allowance ``estimate`` is NaN.
    """

    estimate: float
    low: float
    high: float

    @property
    def verdict(self) -> Literal["reached", "undecided", "short", "out_of_reach"]:
        """How today's power stands to the target. "short" is short of it, but not hopeless."""
        if self.low == 1:
            return "reached" if self.high == 1 else "undecided"
        return "out_of_reach" if self.low == LARGEST_FACTOR else "short"

    @property
    def sentence(self) -> str:
        """The finding, in words that need no statistics."""
        return sentence_of(self)

    def __repr__(self) -> str:
        return fill(self.sentence, WIDTH)


def first_factor(power: Callable[[float], float], target: float) -> float:
    """The least multiplier at which ``power`` reaches the target, to one part in 1,000."""
    from scipy.optimize import brentq

    if power(1.0) >= target:
        return 1.0
    if power(LARGEST_FACTOR) < target:
        return inf
    brackets = pairwise((*DOUBLINGS, LARGEST_FACTOR))
    low, high = next(pair for pair in brackets if power(pair[1]) >= target)
    return float(brentq(lambda f: power(f) - target, low, high, rtol=1e-3))
