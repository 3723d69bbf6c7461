"""Deciding what each column holds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from . import limits, numbers, text
from .table import Row, Table, holds_result

Roles = dict[str, list[str]]  # for each role, the columns that play it

_SUFFIX = "(?:stat|stats|statistic|statistics|score|scores|value|values|val|ratio)?"
_CI = "(?:95)?(?:ci|conf|confint|confidenceinterval)(?:95)?"
RATIOS = "a?or|a?rr|a?hr|irr|(?:odds|risk|hazard|rate)?ratio|relativerisk"
_PATTERNS = {
    "t": f"t{_SUFFIX}",
    "z": f"z{_SUFFIX}|zi",
    "text": "reported|results?|reportedresults?|text|raw|apa|(?:test)?stat(?:istics?)?|testvalue",
    "p": f"(?:twosided|twotailed)?p{_SUFFIX}|pr[tz]|p[tz]",
    "estimate": "(?:estimate|est|coef|coeff|coefficient|b|beta|effect|effectsize|es|yi|te|mu"
    f"|smd|md|d|g|cohensd|hedgesg|log(?:or|rr|hr)|{RATIOS})(?:se|{_CI})?",
    "se": "se|sei|sete|stderr|stderror|standarderror|sterr|seb|sebeta",
    "variance": "vi|var|variance|samplingvariance",
    "ci": _CI,
    "low": f"(?:{_CI}|95)?(?:low|lower|lo|lb|ll|lowerbound|lowerlimit)(?:{_CI}|95)?|lci|lcl",
    "high": f"(?:{_CI}|95)?(?:high|upper|hi|ub|ul|upperbound|upperlimit)(?:{_CI}|95)?|uci|ucl",
    "df": "df|dof|degreesoffreedom|df(?:error|resid|residual)",
    "study": "study|(?:study|paper|article)(?:id|name|label|no)?|studlab|slab|cluster",
    "author": "authors?|authoryear|citation|reference|title|doi",
}
_NAME = re.compile(
    "|".join(f"(?P<{role}>{names})" for role, names in _PATTERNS.items())
)
_SOURCES = ("t", "z", "text", "p", "se", "variance", "ci", "low", "high")


def key(name: object) -> str:
    """A column name without its case, spacing, punctuation or mark of repetition."""
    return re.sub(r" \[\d+\]$|[\W_]", "", numbers.tidy(str(name)[:200]))


def _role(name: object) -> str | None:
    match = _NAME.fullmatch(key(name))
    return match.lastgroup if match else None


def interval_columns(ci: Any) -> dict[str, str | None]:
    """Split a ``ci`` argument into the roles that it names."""
    if not isinstance(ci, tuple | list):
        return {"ci": ci}
    if len(ci) != 2:
        raise ValueError(
            f"ci must be one column, or a pair (lower, upper), not {ci!r}."
        )
    return {"low": ci[0], "high": ci[1]}


@dataclass(frozen=True)
class Request:
    """The columns that the user named. None leaves a role open, and False shuts it."""

    named: Mapping[str, Any]

    @cached_property
    def _keys(self) -> dict[str, str]:
        given = self.named.items()
        return {key(v): role for role, v in given if v is not None and v is not False}

    def count_names(self, row: Row) -> int:
        """How many of a row's cells are column names that we know or were given."""
        cells = [cell for cell in row[:1000] if not holds_result(cell)]
        return sum(key(cell) in self._keys or _role(cell) is not None for cell in cells)

    def gives_scores(self, name: str) -> bool:
        """Whether a column's name says that it holds results."""
        return (self._keys.get(key(name)) or _role(name)) in (*_SOURCES, "estimate")


def assign(table: Table, request: Request) -> Roles:
    """The columns for each role: those that were named, then those with usual names."""
    names = table.names
    given = {role: name for role, name in request.named.items() if name is not None}
    roles = {r: [find(n, r, names)] for r, n in given.items() if n is not False}
    taken = {name for each in roles.values() for name in each}
    closed = set(given)
    if closed & set(_SOURCES):
        closed |= set(_SOURCES)
    elif "estimate" in closed:
        closed |= {"t", "z", "text", "p"}
    for name in names:
        role = _role(name)
        if (
            role
            and role not in closed
            and name not in taken
            and _suits(table, name, role)
        ):
            roles.setdefault(role, []).append(name)

    if not _has_source(table, roles):
        if set(given) - {"study", "df"}:
            raise ValueError(
                "The named columns are not enough for a score. An estimate needs se=, "
                f"variance= or ci=, and each of those but ci= needs estimate=. {_listing(names)}"
            )
        roles |= _source_by_content(
            table, [name for name in names if name not in taken]
        )
    authors = roles.pop("author", [])
    if "study" not in given:
        used = {name for each in roles.values() for name in each}
        unnamed = (
            [] if table.has_header else [name for name in names if name not in used]
        )
        roles["study"] = _choose_study(table, roles.get("study") or authors or unnamed)
    return {role: each for role, each in roles.items() if each}


def _listing(names: list[str]) -> str:
    return f"The columns are {', '.join(repr(name[:60]) for name in names[:40])}."


def find(wanted: object, role: str, names: list[str]) -> str:
    """The column that a keyword names, in any letter case."""
    close = [name for name in names if key(name) == key(wanted)]
    matches = [name for name in names if name == str(wanted)] or close
    if len(matches) != 1:
        keyword = "ci" if role in ("low", "high") else role
        raise ValueError(
            f"{keyword}={wanted!r} does not pick out one column. {_listing(names)}"
        )
    return matches[0]


def _sample(table: Table, name: str) -> list[str]:
    """Filled cells from all along a column."""
    step = max(1, len(table.cells) // (10 * limits.SAMPLE_ROWS))
    cells = table.text(name, slice(None, None, step))
    return [cell for cell in cells if not numbers.is_missing(numbers.tidy(cell))]


def _suits(table: Table, name: str, role: str) -> bool:
    """A column of words, such as an "effect" that names each effect, holds no results."""
    cells = _sample(table, name)
    if role in ("study", "author"):
        return bool(cells)
    if role == "text":  # A "result" of 0 or 1 is a code, not a statistic.
        codes = all(cell.strip() in ("0", "1") for cell in cells)
        return not cells or (not codes and any(map(holds_result, cells)))
    return not cells or any(
        re.search(r"\d", cell) or holds_result(cell) for cell in cells
    )


def _has_source(table: Table, roles: Roles) -> bool:
    estimates = roles.get("estimate", [])
    return bool(
        roles.keys() & {"t", "z", "text", "p", "ci"}
        or roles.keys() >= {"low", "high"}
        or (estimates and roles.keys() & {"se", "variance"})
        or any(
            text.parse_estimate(c).kind
            for name in estimates
            for c in _sample(table, name)
        )
    )


def _source_by_content(table: Table, names: list[str]) -> Roles:
    """With no helpful name, go by the cells, but only if they leave no choice."""
    written, numeric = [], {}
    for name in names:
        cells = _sample(table, name)
        values = [number[0] for number in map(numbers.parse, cells) if number]
        results = sum(map(holds_result, cells))
        if 2 * results > len(cells) and 2 * len(values) < results:
            written.append(name)
        elif 2 * len(values) > len(cells) and any(value % 1 for value in values):
            numeric[name] = values
    if len(written) == 1:
        return {"text": written}
    if not written and len(numeric) == 1 and not table.has_header:
        ((name, values),) = numeric.items()
        if min(values) < 0 or max(values) > 1:
            return {"t": [name]}
    candidates = written or list(numeric)
    example = (candidates or names or ["t"])[0]
    found = (
        f" These could hold results: {', '.join(map(repr, candidates))}."
        if candidates
        else ""
    )
    raise ValueError(
        f"It is not clear which column holds the results, or of what kind.{found} Say so "
        f"with t={example!r}, p=, text=, or estimate= and se=. {_listing(table.names)}"
    )


def _choose_study(table: Table, names: list[str]) -> list[str]:
    exact = [name for name in names if key(name) == "study"]
    candidates = exact or names
    if len(candidates) > 1:
        groupings = {
            pd.factorize(table.cells[name])[0].tobytes() for name in candidates
        }
        if len(groupings) > 1:
            raise ValueError(
                f"More than one column could name the study: {', '.join(map(repr, candidates))}. "
                f"Choose one, as in study={candidates[0]!r}, or pass study=False."
            )
    if others := [name for name in names if name not in candidates]:
        table.notes.append(f"{others[0]!r} could also name the study: see study=.")
    return candidates[:1]
