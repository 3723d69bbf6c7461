"""The things that a stage can tell the user."""

from collections.abc import Sequence
from typing import Any

from ..inputs.messages import Caution

Keywords = dict[str, Any]


class Note(Caution):
    """A choice that was made. It is listed in the account of the reading."""


class Concern(Caution):
    """Something that needs a look. It is warned, and follows the scores into results."""


class Unfit(Concern):
    """A sign that the chosen columns are not the results. We never suggest such a choice."""


Diagnostic = Note | Concern


class Doubt(ValueError):
    """A question that stops the reading.

    Parameters
    ----------
    finding
        What is in doubt, in one sentence.
    answers
        The keywords that would settle it, the likeliest first.
    advice
        Any sentences that follow the finding.
    default
        Unless a second route shows otherwise, the first answer is taken, with this remark.
    unlikely
        Answers that only a second route could confirm. They are never offered.
    testable
        A second route to the scores may show which answer is right.
    about_source
        Any other columns that could give scores are answers too.
    """

    def __init__(
        self,
        finding: str,
        *answers: Keywords,
        advice: str = "",
        default: Diagnostic | None = None,
        unlikely: Sequence[Keywords] = (),
        testable: bool = False,
        about_source: bool = False,
    ) -> None:
        super().__init__(f"{finding} {advice}".strip())
        self.answers, self.default, self.testable = answers, default, testable
        self.finding, self.unlikely, self.about_source = finding, unlikely, about_source
