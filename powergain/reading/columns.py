"""Deciding what each column holds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from . import fragments, numbers, text
from .names import SOURCES, key, keyword, role_of, statistic_of
from .table import Row, Table, holds_result

Roles = dict[str, list[str]]  # for each role, the columns that play it
_NUMBERING = re.compile(r"\d+(?:[a-z]|\.0)?")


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
        return sum(
            key(cell) in self._keys or bool(role_of(cell) or statistic_of(cell))
            for cell in cells
        )

    def gives_scores(self, name: str) -> bool:
        """Whether a column's name says that it holds results."""
        return (self._keys.get(key(name)) or role_of(name)) in (*SOURCES, "estimate")


def assign(table: Table, request: Request) -> Roles:
    """The columns for each role: those that were named, then those with usual names."""
    names = table.names
    given = {role: name for role, name in request.named.items() if name is not None}
    roles = {r: [find(n, r, names)] for r, n in given.items() if n is not False}
    taken = {name for each in roles.values() for name in each}
    closed = set(given)
    if not closed & set(SOURCES) and {"t", "t_from"} <= set(names):
        # This table came from read_scores, and its scores are converted already.
        roles["t"], closed = ["t"], closed | {"t", "df", "estimate"}
    if closed & set(SOURCES):
        closed |= set(SOURCES)
    elif "estimate" in closed:
        closed |= {"t", "z", "text", "p"}
    found: Roles = {}
    for name in names:
        role = role_of(name)
        if (
            role
            and role not in closed
            and name not in taken
            and _suits(table, name, role)
        ):
            found.setdefault(role, []).append(name)
    _settle(table, found, named=roles)
    roles |= found
    if "text" not in closed:
        _add_other_tests(table, roles)

    if not _has_source(table, roles):
        if set(given) - {"study", "df"}:
            raise ValueError(
                "The named columns are not enough for a score. An estimate needs se=, "
                f"variance= or ci=, and each of those but ci= needs estimate=. {_listing(names)}"
            )
        roles |= _source_by_content(
            table, [name for name in names if name not in taken]
        )
    if not roles.keys() & {"se", "variance", "ci", "low"}:
        # With no error beside it, an estimate counts only if it has one in brackets.
        cells = {name: "".join(table.text(name)) for name in roles.get("estimate", [])}
        roles["estimate"] = [
            name for name in cells if re.search(r"[(\[%]", cells[name])
        ]
    authors = roles.pop("author", [])
    if "study" not in given:
        used = {name for each in roles.values() for name in each}
        unnamed = (
            [] if table.has_header else [name for name in names if name not in used]
        )
        roles["study"] = _choose_study(
            table, roles.get("study", []), authors or unnamed
        )
    return {role: each for role, each in roles.items() if each}


def _listing(names: list[str]) -> str:
    return f"The columns are {', '.join(repr(name[:60]) for name in names[:40])}."


def find(wanted: object, role: str, names: list[str]) -> str:
    """The column that a keyword names, in any letter case."""
    close = [name for name in names if key(name) == key(wanted)]
    matches = [name for name in names if name == str(wanted)] or close
    if len(matches) != 1:
        raise ValueError(
            f"{keyword(role)}={wanted!r} does not pick out one column. {_listing(names)}"
        )
    return matches[0]


def _suits(table: Table, name: str, role: str) -> bool:
    """A column of words, such as an "effect" that names each effect, holds no results."""
    cells = table.sample(name)
    if role in ("study", "author"):
        return bool(cells)
    if role == "p" and key(name).startswith("sig"):  # Or else stars, or a yes/no flag.
        return not _all_whole(cells) and any(map(numbers.parse, cells))
    if role == "text":  # A "result" of 0, 1 or 2 is a code, not a statistic.
        codes = _all_whole(cells) and not fragments.type_column(table)
        return not cells or (not codes and any(map(holds_result, cells)))
    return not cells or any(
        re.search(r"\d", cell) or holds_result(cell) for cell in cells
    )


def _all_whole(cells: list[str]) -> bool:
    return bool(cells) and all(
        re.fullmatch(r"\s*-?\d+(\.0)?\s*", cell) for cell in cells
    )


def _is_written(table: Table, name: str) -> bool:
    """Whether a column mostly holds results in words, and not plain numbers."""
    cells = table.sample(name)
    written = sum(holds_result(cell) and not numbers.parse(cell) for cell in cells)
    return 2 * written > len(cells)


def _settle(table: Table, found: Roles, named: Roles) -> None:
    """Mend what the usual names get wrong in common exports, or stop and ask."""
    if written := [name for name in found.get("text", []) if _is_written(table, name)]:
        found["text"] = written  # statcheck gives both the whole result and its number.
    if len(found.get("estimate", [])) > 1 and found.keys() & {"t", "z"}:
        # SPSS gives B and Beta. With a t there too, neither is needed.
        table.notes.append(
            f"{' and '.join(map(repr, found.pop('estimate')))} were not used."
        )
    elif len(found.get("ci", [])) == 1 and all(
        map(numbers.parse, table.sample(found["ci"][0]))
    ):
        # One heading, such as "95% CI", may span two columns.
        position = table.names.index(found["ci"][0])
        following = table.names[position + 1 : position + 2]
        if following and re.fullmatch(r"column \d+|Unnamed: \d+", following[0]):
            found["low"], found["high"] = found.pop("ci"), following

    errors = found.get("se", []) + found.get("variance", [])
    error_role = "se" if "se" in found else "variance"
    plain = found.get("z", []) + ([] if written else found.get("text", []))
    has_estimate = (
        any(role_of(name) == "estimate" for name in table.names) or "estimate" in named
    )
    if errors and plain and not has_estimate:
        raise ValueError(
            f"{plain[0]!r} could be a score, or an estimate (such as Fisher's z) that goes "
            f"with {errors[0]!r}. Pass z={plain[0]!r}, or estimate={plain[0]!r} with "
            f"{error_role}={errors[0]!r}."
        )
    for name in found.get("estimate", []):
        cells = table.sample(name)
        if (
            errors
            and key(name) in ("effect", "es")
            and len(cells) > 1
            and _all_whole(cells)
        ):
            raise ValueError(
                f"{name!r} holds only whole numbers, so it may just number the effects. "
                f"Name the column of estimates with estimate=. {_listing(table.names)}"
            )


def _add_other_tests(table: Table, roles: Roles) -> None:
    """Columns of F or chi-squared beside their df, and of r if there is nothing else."""
    alone = not _has_source(table, roles)
    has_df = any(re.fullmatch("df[12]?", key(name)) for name in table.names)
    for name in table.names:
        test = statistic_of(name)
        if (test == "r" and alone) or (test in ("f", "chi2") and has_df):
            roles.setdefault("text", []).append(name)


def _has_source(table: Table, roles: Roles) -> bool:
    estimates = roles.get("estimate", [])
    return bool(
        roles.keys() & {"t", "z", "text", "p", "ci"}
        or roles.keys() >= {"low", "high"}
        or (estimates and roles.keys() & {"se", "variance"})
        or any(
            text.parse_estimate(c).kind
            for name in estimates
            for c in table.sample(name)
        )
    )


def _source_by_content(table: Table, names: list[str]) -> Roles:
    """With no helpful name, go by the cells, but only if they leave no choice."""
    written, numeric = [], {}
    for name in names:
        cells = table.sample(name)
        values = [number[0] for number in map(numbers.parse, cells) if number]
        if _is_written(table, name):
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
    found = (
        f" These could hold results: {', '.join(map(repr, candidates))}."
        if candidates
        else ""
    )
    raise ValueError(
        f"It is not clear which column holds the results, or of what kind.{found} Name it "
        "with the keyword for its kind: t=, z=, p=, text=, or estimate= and se=. "
        f"{_listing(table.names)}"
    )


def _choose_study(table: Table, likely: list[str], possible: list[str]) -> list[str]:
    """The likeliest name wins, unless it only numbers studies within a paper or journal."""
    candidates = [name for name in likely if key(name) == "study"] or likely or possible
    others = [name for name in likely + possible if name not in candidates]
    if others and all(
        _NUMBERING.fullmatch(cell) for cell in table.sample(candidates[0])
    ):
        first = candidates[0]
        count = len(table.cells[first].drop_duplicates())
        pairs = {
            name: len(table.cells[[first, name]].drop_duplicates()) for name in others
        }
        candidates = candidates + [name for name in others if pairs[name] > count]
    if len(candidates) > 1:
        groupings = {
            pd.factorize(table.cells[name])[0].tobytes() for name in candidates
        }
        if len(groupings) > 1:
            raise ValueError(
                f"More than one column could name the study: {', '.join(map(repr, candidates))}. "
                f"Choose one, as in study={candidates[-1]!r}, or pass study=False."
            )
    if others:
        table.notes.append(f"{others[0]!r} could also name the study: see study=.")
    return candidates[:1]
