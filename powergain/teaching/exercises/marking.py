"""What a right answer is, and what to say about a wrong one without giving it away."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...formatting import counted

RIGHT, BLANK = "Right.", "Not answered yet."
ANY = np.inf  # In the value of a slip, this matches whatever is given.

# The slips that recur.
C_SQUARED = "You scaled the effect by the multiplier, c². It should be scaled by c."
C_ONLY = "You gave c where the multiplier, c², belongs."
UNCLUSTERED = "That treats the scores as independent. Allow for their clusters."
TUNING = (
    "That is the result of another tuning. Check the cutoff and the windows' width."
)
UNCORRECTED = "That leaves out the correction for publication bias."


class Slip(Exception):
    """A mistake that ``trial`` or ``tidy`` notices, with what to say about it."""


def monte_carlo(sd: float, *counts: int) -> float:
    """Four standard errors of the gap between means over so many repetitions."""
    return 4 * sd * float(np.sqrt(sum(1 / count for count in counts)))


@dataclass(frozen=True)
class Answer:
    """One named part of an exercise.

    ``slips`` gives, for each message, the value that the mistake leads to, or a function
    that works it out. ``also_right`` does the same for other answers that deserve the
    tick, with a note. If the student's answer is a function, ``trial`` calls it.
    ``tidy`` brings answers that are equally right to one form.
    """

    right: Any
    within: Any
    slips: Mapping[str, Any] = field(default_factory=dict)
    trial: Callable[[Any], Any] | None = None
    tidy: Callable[[Any], Any] = lambda given: given
    also_right: Mapping[str, Any] = field(default_factory=dict)

    def mark(self, given: Any) -> str:
        if self.trial and not blank(given):
            if not callable(given):
                return "This should be the function itself, with no brackets after its name."
            try:
                given = self.trial(_noting_blanks(given))
            except NotImplementedError:
                return BLANK
            except Slip as slip:
                return str(slip)
            except Exception as error:  # The student's code may fail in any way.
                return (
                    f"Your function failed when tried: {type(error).__name__}: {error}"
                )
        if blank(given):
            return BLANK
        try:
            values = _numbers(self.tidy(given))
        except Slip as slip:
            return str(slip)
        except (TypeError, ValueError):
            return (
                "This should be numbers. From a result or a table, give the part that is "
                "asked for, such as `.gain`, `.mean` or `.t`."
            )
        return self._compare(values)

    def _compare(self, values: np.ndarray) -> str:
        def matches(target: Any, scale: float = 1) -> bool:
            target = _numbers(target() if callable(target) else target)
            near = np.abs(values / scale - target) <= self.within
            return bool(np.all(near | (target == ANY)))

        right = _numbers(self.right)
        if values.size != right.size:
            if self.trial:
                amount = "few" if values.size < right.size else "many"
                return (
                    f"Your function gave too {amount} numbers. Check what it returns."
                )
            wanted = counted(right.size, "number")
            return f"This should hold {wanted}, not {values.size:,}."
        if not np.isfinite(values).all():
            return "This holds NaN or infinity. Look for a division by zero, or a failed fit."
        if matches(right):
            return RIGHT
        for note, value in self.also_right.items():
            if matches(value):
                return f"{RIGHT} {note}"
        for message, value in self.slips.items():
            if matches(value):
                return message
        if 2 * np.max(self.within) < np.abs(right).max() <= 1 and matches(right, 100):
            return (
                "That is 100 times too large. If it is in per cent or points, give a "
                "share, between 0 and 1."
            )
        if not np.allclose(values, right, rtol=0.05, atol=0):
            return "Not right. Try the hint."
        if any(np.allclose(values, right.round(k), 0, 1e-12) for k in range(7)):
            return "Close. It seems to be rounded, so give more digits."
        return "Close, but not right. Check each step against the task and the hint."


def blank(value: Any) -> bool:
    """Whether the starter's ``...`` is still there."""
    if isinstance(value, list | tuple):
        return any(map(blank, value))
    return value is ... or value is None


def by_label(values: Any) -> Any:
    """Values in the order of their labels, if they have any."""
    labelled = hasattr(values, "items")
    return [value for _, value in sorted(values.items())] if labelled else values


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
WorkOut = Callable[..., Key]  # the function that works out an exercise's answers
KEYS: dict[str, WorkOut] = {}
# Keys for exercises as earlier notebooks set them, by number and an answer's name.
EARLIER_KEYS: dict[tuple[str, str], WorkOut] = {}


def exercise(number: str, earlier: str = "") -> Callable[[WorkOut], WorkOut]:
    """Register a key. An ``earlier`` form of an exercise has an answer of that name."""
    if earlier:
        return lambda key: EARLIER_KEYS.setdefault((number, earlier), key)
    return lambda key: KEYS.setdefault(number, key)
