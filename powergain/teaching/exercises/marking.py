"""What a right answer is, and what to say about a wrong one without giving it away."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

RIGHT, BLANK = "Right.", "Not answered yet."

# The slips that recur.
C_SQUARED = "You scaled the effect by the multiplier, c². It should be scaled by c."
C_ONLY = "You gave c where the multiplier, c², belongs."
UNCLUSTERED = "That treats the scores as independent. Allow for their clusters."
TUNING = (
    "That is the result of another tuning. Check the cutoff and the windows' width."
)
UNCORRECTED = "That leaves out the correction for publication bias."


def monte_carlo(sd: float, *counts: int) -> float:
    """Four standard errors of the gap between means over so many repetitions."""
    return 4 * sd * float(np.sqrt(sum(1 / count for count in counts)))


@dataclass(frozen=True)
class Answer:
    """One named part of an exercise.

    ``slips`` gives, for each message, the value that the mistake leads to, or a function
    that works it out. If the student's answer is a function, ``trial`` calls it.
    ``tidy`` brings answers that are equally right to one form.
    """

    right: Any
    within: Any
    slips: Mapping[str, Any] = field(default_factory=dict)
    trial: Callable[[Any], Any] | None = None
    tidy: Callable[[Any], Any] = lambda given: given

    def mark(self, given: Any) -> str:
        if self.trial and not blank(given):
            if not callable(given):
                return "This should be the function itself, with no brackets after its name."
            try:
                given = self.trial(_noting_blanks(given))
            except NotImplementedError:
                return BLANK
            except Exception as error:  # The student's code may fail in any way.
                return (
                    f"Your function failed when tried: {type(error).__name__}: {error}"
                )
        if blank(given):
            return BLANK
        try:
            values = _numbers(self.tidy(given))
        except (TypeError, ValueError):
            return "This should be numbers. If you have a fit, give its `gain` or its `se`."
        return self._compare(values)

    def _compare(self, values: np.ndarray) -> str:
        def matches(target: Any, scale: float = 1) -> bool:
            target = _numbers(target() if callable(target) else target)
            return bool(np.all(np.abs(values / scale - target) <= self.within))

        size = _numbers(self.right).size
        if values.size != size:
            if self.trial:
                return f"Your function gave {values.size:,} numbers in all, not {size}."
            return f"This should hold {size:,} number{'s' * (size > 1)}, not {values.size:,}."
        if not np.isfinite(values).all():
            return "This holds NaN or infinity. Look for a division by zero."
        if matches(self.right):
            return RIGHT
        for message, value in self.slips.items():
            if matches(value):
                return message
        if not self.trial and np.abs(values).max() > 1 and matches(self.right, 100):
            return "That looks like per cent or points. Give a share, between 0 and 1."
        close = np.allclose(values, _numbers(self.right), rtol=0.05, atol=0)
        if close and not self.trial:
            return "Close, but not right. If you rounded it, give more digits."
        return "Not right. Try the hint."


def blank(value: Any) -> bool:
    """Whether the starter's ``...`` is still there."""
    if isinstance(value, list | tuple):
        return any(map(blank, value))
    return value is ... or value is None


def _noting_blanks(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        # Copies, so that a function which changes its inputs spoils nothing else.
        result = function(
            *(x.copy() if isinstance(x, np.ndarray) else x for x in arguments)
        )
        if result is None:
            raise TypeError("it returned nothing. Does it end with `return`?")
        if blank(result):
            raise NotImplementedError
        return result

    return call


def _numbers(value: Any) -> np.ndarray:
    if isinstance(value, str):
        raise TypeError
    listed = list(value.values()) if isinstance(value, Mapping) else value
    return np.asarray(listed, dtype=float).ravel()


Key = dict[str, Answer]
KEYS: dict[str, Callable[..., Key]] = {}


def exercise(number: str) -> Callable[[Callable[..., Key]], Callable[..., Key]]:
    """Register the function that works out an exercise's answers."""
    return lambda key: KEYS.setdefault(number, key)
