"""Cells that qualify a result: its test, its operator, its tails, its level, its verdict."""

import re
from math import nan

from ..roles import Role
from ..statistics import Reason
from . import names, numbers, text

YES = ("1", "1.0", "true", "yes", "y")
NO = ("0", "0.0", "false", "no", "n")
USUAL_LEVELS = (0.8, 0.85, 0.89, 0.9, 0.95, 0.975, 0.98, 0.99, 0.995, 0.999)

_TESTS = {
    Role.VALUE: rf".*(?:{text.OTHER_TEST.pattern}).*",  # neither a t nor a z
    Role.T: r"t|.*\bt[ -]?(?:test|stat\w*|value)|.*product-moment.*",
    Role.Z: r"z(?:[ -]?(?:test|stat\w*|score))?",
    Role.F: r"f(?:[ -]?(?:test|stat\w*|value))?|.*anc?ova",
    Role.CHI2: r".*\b(?:chi|χ|x)\W?(?:2|sq).*|chi|q[bwm]?|kruskal.*|friedman.*|lrt|g-?test",
    Role.R: r"r|(?:pearson'?s? )?correlation",
    Role.P: r"p(?:[ -]?value)?",
}
_TEST = re.compile("|".join(f"(?P<{kind}>{form})" for kind, form in _TESTS.items()))
_THAN = "(?:than|als)?(?:orequal(?:to)?)?"
_OPERATORS = {
    "<": rf"(?:less|smaller|lower|kleiner){_THAN}|below|under|atmost|upper(?:bound|limit)"
    "|l|lte?|leq?|menor(?:que)?|inf[eé]rieur[aà]?",
    ">": rf"(?:greater|larger|bigger|more|higher|gr(?:ö|oe)(?:ß|ss)er){_THAN}|above|over"
    "|atleast|lower(?:bound|limit)|g|gte?|geq?|mayor(?:que)?|sup[eé]rieur[aà]?",
    "=": "e|eq|equals?(?:to)?|equality|exact(?:ly)?|is|approx\\w*|about|gleich|igual|[eé]gal",
}
_SIGN = re.compile(
    r"(?:[a-z ]{0,20}\()?'?(?:p ?)?(=?[<>≤≥]=?|==?|[≈~])\)?(?: ?\([a-z ]*\))?"
)
_SIDES = r"[ ._-]?(?:tail|side|seitig)\w*(?: test| p)?"
_TAILS = {
    1: rf"(?:one|1|ein|single){_SIDES}|unilateral",
    2: rf"(?:two|2|zwei){_SIDES}|bilateral",
}
_COUNTED_TAILS = {
    1: "1(?:.0)?|one|less|greater|left|right|upper|lower",
    2: "2(?:.0)?|two|both",
}
# Na is a surname.
_NO_LABEL = re.compile(
    r"NA|na|[\W_]*|(?i:\W*(?:n[/.]a|ibid|ditto|unknown|anon(?:ymous)?|missing|et al"
    r"|not (?:reported|available|given)|no (?:author|title|doi)\D*)\W*)"
)


def is_no_label(cell: str) -> bool:
    """Whether a cell only holds the place of a study's label."""
    return bool(_NO_LABEL.fullmatch(cell[:200].strip()))


def _said(cell: str) -> str:
    return numbers.tidy(cell[:200])


def is_yes_or_no(cell: str) -> bool:
    """Whether a cell is a tick or a cross, in any of the usual forms."""
    return _said(cell) in YES + NO


def is_yes(cell: str) -> bool:
    """Whether a cell says yes."""
    return _said(cell) in YES


def is_verdict(cell: str) -> bool:
    """Whether a cell only says how significant a result is."""
    vague = Reason.VERDICT, Reason.BOUND
    return is_yes_or_no(cell) or text.parse(cell).reason in vague


def kind_of_test(cell: str) -> Role | None:
    """The kind of statistic that the name of a test stands for."""
    match = _TEST.fullmatch(_said(cell))
    return Role(match.lastgroup or "") if match else None


def operator(cell: str) -> str | None:
    """The sign that a cell stands for.

    >>> operator("≤"), operator("less_than"), operator("e (=)"), operator("Lee")
    ('<', '<', '=', None)
    """
    if sign := _SIGN.fullmatch(_said(cell)):
        return "<" if {*sign[1]} & {*"<≤"} else ">" if {*sign[1]} & {*">≥"} else "="
    letters = re.sub(r"[ ._-]", "", _said(cell))
    signs = (sign for sign, form in _OPERATORS.items() if re.fullmatch(form, letters))
    return next(signs, None)


def tails(cell: str, heading: str = "") -> int | None:
    """The number of tails that a cell states, in so many words or through its heading.

    >>> tails("one-sided"), tails("2", "tails"), tails("no", "two-tailed"), tails("2")
    (1, 2, 1, None)
    """
    if (stated := names.says_tails(heading)) and is_yes_or_no(cell):
        return stated if is_yes(cell) else 3 - stated
    forms = [*_TAILS.items(), *(_COUNTED_TAILS.items() if heading else ())]
    return next((k for k, form in forms if re.fullmatch(form, _said(cell))), None)


def level(cell: str) -> float:
    """The confidence that 0.99, 99, "99% CI" and the significance level 0.01 stand for."""
    value = numbers.value(re.sub(r"ci|%", "", _said(cell)).strip())
    value = value / 100 if value > 1 else value
    return max(value, round(1 - value, 12)) if 0 < value < 1 else nan
