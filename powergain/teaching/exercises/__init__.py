"""Checks for the book's exercises. Each part of the book has a file that works out its answers."""

from dataclasses import dataclass
from textwrap import fill
from typing import Any

from ...inputs.cautions import quiet
from ...results.printing import WIDTH
from . import earlier, estimator, evidence, further, idea
from .marking import BLANK, EARLIER_KEYS, KEYS, RIGHT, blank

__all__ = ["check", "earlier", "estimator", "evidence", "further", "idea"]


@dataclass(frozen=True)
class Verdict:
    """What was said of each part of an answer. It is true if all are right."""

    number: str
    marks: dict[str, str]

    def __bool__(self) -> bool:
        return all(mark.startswith(RIGHT) for mark in self.marks.values())

    def __repr__(self) -> str:
        if set(self.marks.values()) == {RIGHT}:
            return f"✓ Exercise {self.number} is right."
        if set(self.marks.values()) == {BLANK}:
            return f"Exercise {self.number} is not answered yet."
        return "\n".join(
            fill(f"{_sign(mark)} {name}: {mark}", WIDTH, subsequent_indent="  ")
            for name, mark in self.marks.items()
        )


def _sign(mark: str) -> str:
    if mark.startswith(RIGHT):
        return "✓"
    return "·" if mark == BLANK else "✗"


def check(number: str, *, given: Any = None, **answers: Any) -> Verdict:
    """Say whether the answers to an exercise are right, and name the usual mistakes.

    It never shows the right answer, and a wrong or missing one does not stop the notebook.
    A simulated answer may be off by four of its Monte Carlo errors.

    Parameters
    ----------
    number : str
        The chapter and the exercise, such as "1.4".
    given
        The notebook's own data, for exercises that are about it.
    answers
        The student's answers, by the names in the starter code.

    Examples
    --------
    >>> check("1.4", factor=1.25, gain_from_it=...)
    ✗ factor: You gave c where the multiplier, c², belongs.
    · gain_from_it: Not answered yet.
    """
    if number not in KEYS:
        raise ValueError(
            f"There is no check for exercise {number!r}. Give its chapter and number in "
            'quotes, such as "1.4". A proof has no check.'
        )
    if all(map(blank, answers.values())):
        return Verdict(number, dict.fromkeys(answers or ["answer"], BLANK))
    editions = (EARLIER_KEYS.get((number, name)) for name in answers)
    work_out = next(filter(None, editions), KEYS[number])
    with quiet():
        try:
            key = work_out(*([] if given is None else [given]))
        except (TypeError, ValueError, AttributeError, KeyError) as error:
            raise ValueError(
                f"Exercise {number} cannot use what was passed as `given`. Put the check back "
                "as it was, and run the notebook from the top, in case a name was reused."
            ) from error
        if unknown := [name for name in answers if name not in key]:
            raise ValueError(
                f"Exercise {number} asks for {', '.join(key)}, not for {unknown[0]}."
            )
        return Verdict(
            number, {name: part.mark(answers.get(name)) for name, part in key.items()}
        )
