"""What the user asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Literal

from ..inputs import arguments
from .diagnostics import Keywords
from .parsing import names
from .roles import RESULTS, Role, Roles

# The keywords that say where the scores come from. p= and ci= cover the roles left out.
_ROLES = {*RESULTS, Role.N} - {Role.VERDICT, Role.LOW, Role.HIGH}
_SOURCES = [str(role) for role in Role if role in _ROLES]
_GROUPS = {
    "ci": ((1, 2), "one column, or a pair (lower, upper)"),
    "n": ((1, 2), "one column, or a pair with the size of each group"),
    "counts": ((4,), "four columns (events1, n1, events2, n2)"),
    "means": ((6,), "six columns (m1, sd1, n1, m2, sd2, n2)"),
}
LOWEST_LEVEL = 0.5  # Anything less is surely a significance level, given by mistake.


@dataclass(frozen=True)
class Options:
    """The keywords of a call to ``read_scores``, which explains them."""

    t: str | None = None
    z: str | None = None
    p: str | None = None
    text: str | None = None
    estimate: str | None = None
    se: str | None = None
    variance: str | None = None
    ci: str | tuple[str, str] | None = None
    r: str | None = None
    d: str | None = None
    n: str | tuple[str, str] | None = None
    counts: tuple[str, ...] | None = None
    means: tuple[str, ...] | None = None
    df: str | Literal[False] | None = None
    study: str | Literal[False] | None = None
    ignore: str | Sequence[str] = ()
    bounds: bool = False
    min_events: int = 0
    stars: Sequence[float] | None = None
    ratio: bool | str | None = None
    level: float | str = 0.95
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    deround: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        level = self.level
        if not isinstance(level, str) and arguments.level(level) < LOWEST_LEVEL:
            raise ValueError(
                f"level is the confidence of the intervals, and {level} is too low for "
                f"that. If it is a significance level, pass level={1 - level:g}."
            )
        arguments.whole(self.min_events, "min_events", least=0)
        if self.decimal is not None:
            arguments.choice(self.decimal, "decimal", (".", ","))
        if self.stars is not None:
            stars = tuple(arguments.numbers(self.stars, "stars").tolist())
            if not 1 > stars[0] == max(stars) >= min(stars) == stars[-1] > 0:
                raise ValueError(
                    "stars must be falling p-values, as in (.05, .01, .001)."
                )
            object.__setattr__(self, "stars", stars)

    @cached_property
    def named(self) -> Roles:
        """The columns that the user named for each role. False leaves a role empty."""
        named: Roles = {}
        for keyword in (*_SOURCES, "df", "study"):
            if (value := getattr(self, keyword)) is None:
                continue
            several = keyword in _GROUPS and isinstance(value, tuple | list)
            columns = [*value] if several else [] if value is False else [value]
            if keyword in _GROUPS and value is not False:
                counts, form = _GROUPS[keyword]
                if len(columns) not in counts:
                    raise ValueError(f"{keyword} must be {form}, not {value!r}.")
            named[Role(keyword)] = columns
        if len(named.get(Role.CI, [])) == 2:
            named[Role.LOW], named[Role.HIGH] = ([end] for end in named.pop(Role.CI))
        return named

    @property
    def ignored(self) -> list[str]:
        """The columns that are to play no part."""
        return [self.ignore] if isinstance(self.ignore, str) else list(self.ignore)

    @property
    def named_sources(self) -> Roles:
        """The columns that the user named as results. With none, it is left to us."""
        return {role: each for role, each in self.named.items() if role in RESULTS}

    def role_of(self, heading: str) -> Role | None:
        """What a heading stands for, going by the call and then by the usual names."""
        key = names.key(heading)
        given = (r for r, each in self.named.items() if key in map(names.key, each))
        return next(given, names.role_of(heading))

    def answered(self, answer: Keywords) -> "Options":
        """These options, with the answer to a question."""
        if "ignore" in answer:
            answer = answer | {"ignore": (*self.ignored, *answer["ignore"])}
        return replace(self, **answer)

    def __str__(self) -> str:
        values = ((each, getattr(self, each.name)) for each in fields(self))
        return ", ".join(f"{f.name}={v!r}" for f, v in values if v != f.default)


def choosing(roles: Roles) -> Keywords:
    """The keywords that take the scores from these columns, and from no others."""
    chosen: Keywords = dict.fromkeys(_SOURCES)
    for role, columns in roles.items():
        if role in chosen:
            together = role in _GROUPS and role != Role.CI and len(columns) > 1
            chosen[str(role)] = tuple(columns) if together else columns[0]
    if list(roles) == [Role.VERDICT]:
        chosen["p"] = roles[Role.VERDICT][0]
    if Role.LOW in roles:
        chosen["ci"] = roles[Role.LOW][0], roles[Role.HIGH][0]
    return chosen
