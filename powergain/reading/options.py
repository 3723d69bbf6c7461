"""What the user asked for, and asking back when the sheet can be read in several ways."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from . import names

Keywords = dict[str, Any]
Roles = dict[str, list[str]]  # for each role, the columns that play it
_GROUPS = {
    "ci": (2, "one column, or a pair (lower, upper)"),
    "counts": (4, "four columns (events1, n1, events2, n2)"),
    "means": (6, "six columns (m1, sd1, n1, m2, sd2, n2)"),
}
_SCORING = ("t", "z", "p", "text", "estimate", "se", "variance", "r", "n", *_GROUPS)
_MOST_TRIED, _MOST_SHOWN = 40, 12


class Doubt(ValueError):
    """A question about the sheet, with the keywords of each answer to it."""

    def __init__(self, question: str, *answers: Keywords) -> None:
        super().__init__(question)
        self.answers = answers


class Request(Keywords):
    """The keywords of a call to ``read_scores``."""

    @cached_property
    def named(self) -> dict[str, list[Any]]:
        """The columns that the user named for each role. False shuts a role."""
        named: dict[str, list[Any]] = {}
        for role, value in self.items():
            if role in (*_SCORING, "df", "study") and value is not None:
                several = role in _GROUPS and isinstance(value, tuple | list)
                named[role] = [*value] if several else [] if value is False else [value]
                count, form = _GROUPS.get(role, (0, ""))
                if count and (several or role != "ci") and len(named[role]) != count:
                    raise ValueError(f"{role} must be {form}, not {value!r}.")
        if len(named.get("ci", [])) == 2:
            named["low"], named["high"] = ([end] for end in named.pop("ci"))
        return named

    @property
    def is_open(self) -> bool:
        """Whether it is left to us to find the source of the scores."""
        return self.named.keys() <= {"study", "df", "n"}

    def role_of(self, name: str) -> str | None:
        """What a heading stands for, going by the call and then by the usual names."""
        key = names.key(name)
        given = (r for r, each in self.named.items() if key in map(names.key, each))
        return next(given, names.role_of(name))


def label(roles: Roles) -> str:
    """The names of a source's columns."""
    return ", ".join(name for each in roles.values() for name in each)


def choosing(roles: Roles) -> Keywords:
    """The keywords that take the scores from these columns, and from no others."""
    chosen: Keywords = {role: roles.get(role, [None])[0] for role in _SCORING}
    chosen |= {r: tuple(roles[r]) for r in ("counts", "means") if r in roles}
    if [*roles] == ["verdict"]:
        chosen["p"] = label(roles)
    if "low" in roles:
        chosen["ci"] = roles["low"][0], roles["high"][0]
    return chosen


def _written(keywords: Keywords) -> list[str]:
    return [f"{key}={value!r}" for key, value in keywords.items() if value is not None]


def _preview(scores: Any) -> str:
    """A few of the values that a reading gives."""
    count, left_out = len(scores), scores.reading.n_left_out
    values = ", ".join(f"{t:.2f}" for t in scores.t.dropna()[:4]) or "only bounds"
    studies = scores["study"].dropna().unique() if "study" in scores else []
    first = ", ".join(repr(str(label)[:20]) for label in studies[:3])
    about = f"; studies ({len(studies):,}): {first}" if first else ""
    return f"{count:,} of {count + left_out:,} rows tried: {values}{about}"


def ask(
    doubt: Doubt, source: str, given: Keywords, attempt: Callable[[Keywords], Any]
) -> str:
    """The question, with a whole call for each answer that works and what it gives.

    ``attempt`` reads with more keywords. An answer that leads to a further doubt is
    followed up, so that every call shown runs as it stands.
    """
    waiting = list(doubt.answers)
    calls: dict[str, str] = {}
    for tried, answer in enumerate(waiting):
        call = ", ".join([source, *_written(given | answer)])
        if tried == _MOST_TRIED or len(calls) == _MOST_SHOWN:
            break
        try:
            calls[call] = calls.get(call) or _preview(attempt(answer))
        except Doubt as further:
            more = (answer | each for each in further.answers)
            waiting += [each for each in more if each not in waiting]
        except ValueError:  # This answer gives no scores, so it is no candidate.
            continue
    choices = " or ".join(", ".join(_written(each)) for each in doubt.answers[:3])
    shown = (f"\n\n# {gives}\npg.read_scores({call})" for call, gives in calls.items())
    if not calls:
        return f"{doubt} No other reading that was tried gives a score."
    return f"{doubt} Choose with {choices}. These calls run:{''.join(shown)}"
