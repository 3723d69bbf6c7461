"""Proposing what each column holds, by its name and by what is in it."""

import re
from collections.abc import Iterable

import numpy as np

from . import fragments, labels, names, numbers, rivals, text
from .request import Doubt, Request, Roles, choosing, label
from .table import Table

_NEEDS = {"se": "estimate", "variance": "estimate", "low": "high", "high": "low"}


def assign(table: Table, request: Request) -> Roles:
    """The columns for each role: those that were named, then those with usual names."""
    named = request.named
    asked = {role: [table.find(n, role) for n in named[role]] for role in named}
    if request.is_open and _is_saved(table):
        ours = {n: [n] for n in table.names if n in ("t_min", "t_max", "study")}
        ours |= {"saved": ["t"]} | asked | {"df": []}
        return {role: each for role, each in ours.items() if each}
    closed = set(named) | set(names.WRITTEN if "estimate" in named else ())
    if named.keys() & set(names.SOURCES):
        closed |= set(names.SOURCES)
    if named.get("df") == [] or "n" in named:
        closed |= {"df", "df1"}
    roles = {role: each for role, each in asked.items() if each}
    hinted = (name for name in table.names if names.hints(name, "test"))
    if test := next((n for n in hinted if table.mostly(n, fragments.kind_of)), None):
        roles["test"] = [test]  # It says which test each row is.
    taken = {name for each in roles.values() for name in each}
    for name in (name for name in table.names if name not in taken):
        if (role := _role(table, name, test)) and role not in closed:
            roles.setdefault(role, []).append(name)
    _settle(table, roles, request)
    if not _has_source(roles):
        roles |= _by_content(table, roles, request)
    if "r" in named and not roles.keys() & {"n", "df"}:
        raise ValueError(f"r= needs n=, the column of sample sizes. {table.listing}")
    if "n" in named and not roles.keys() & {"r", "text"}:
        raise ValueError("n= goes with r=, the column of correlations. Name that too.")
    if "study" not in named:
        roles["study"] = labels.study_column(table, roles)
    return {role: each for role, each in roles.items() if each}


def _is_saved(table: Table) -> bool:
    """Whether the table came from read_scores, so that its scores are converted already."""
    if {"t", "t_min", "t_max"} <= set(table.names) and "t_from" not in table.names:
        t, least = (table.column(name).map(numbers.value) for name in ("t", "t_min"))
        return bool((np.isnan(t) | np.isclose(np.abs(t), least)).all())
    return {"t", "t_from"} <= set(table.names)


def _role(table: Table, name: str, test: str | None) -> str | None:
    """The role that a column's name gives it, unless its cells say otherwise."""
    role = names.role_of(name)
    if role in (None, "study", "author", "saved"):
        return None
    cells, whole = table.sample(name), table.is_whole(name)
    if role == "verdict" or names.key(name).startswith("sig"):
        if whole or not any(map(numbers.parse, cells)):  # Stars, words, or 0 and 1.
            return "verdict" if table.mostly(name, fragments.is_verdict) else None
        return "p" if role == "p" else None
    if role == "ci" and whole and not _beside(table, name):
        return None  # metafor's ci counts the events in a control group.
    if role == "text" and whole and not test:  # A "result" of 0, 1 or 2 is a code.
        has_df = "df" in map(names.role_of, table.names)
        return role if has_df and "stat" in names.key(name) else None
    # A column of words, such as an "effect" that names each effect, holds no results.
    digits = role != "text" and re.search(r"\d", "".join(cells))
    said = role in ("p", "text") and table.mostly(name, fragments.is_verdict)
    suits = not cells or digits or said or any(map(text.holds_result, cells))
    return role if suits else None


def _beside(table: Table, name: str) -> list[str]:
    """The next column, if it has no heading: "95% CI" may span two."""
    following = table.names[table.names.index(name) + 1 :][:1]
    return [n for n in following if re.fullmatch(r"column \d+|Unnamed: \d+", n)]


def _settle(table: Table, roles: Roles, request: Request) -> None:
    """Keep the columns that add up to a source of scores."""
    # statcheck gives both the whole result and its number.
    if whole := [n for n in roles.get("text", []) if table.mostly(n, text.is_written)]:
        roles["text"] = whole
    if len(roles.get("estimate", [])) > 1 and roles.keys() & {"t", "z"}:
        unused = " and ".join(map(repr, roles.pop("estimate")))  # SPSS has B and Beta.
        table.notes.append(f"{unused} were not used.")
    for name in roles.get("ci", [])[:1]:
        if _beside(table, name) and table.mostly(name, numbers.parse):
            roles["low"], roles["high"] = roles.pop("ci"), _beside(table, name)
    for role in [role for role in roles if _NEEDS.get(role, role) not in roles]:
        del roles[role]
    if not roles.keys() & {"se", "variance", "ci", "low"}:
        # With no error beside it, an estimate counts only if it has one in brackets.
        for name in roles.pop("estimate", []):
            if any(text.parse_estimate(cell).kind for cell in table.sample(name)):
                roles.setdefault("estimate", []).append(name)
    tests, values = roles.pop("f", []) + roles.pop("chi2", []), roles.pop("value", [])
    walds, tops = roles.pop("wald", []), roles.pop("top", [])
    # Beside a t or an estimate, "df model" describes the regression and not the result.
    if "df" in roles and roles.keys().isdisjoint({"t", "z", "estimate", "df1"}):
        first, last = (table.values(roles["df"][i]) for i in (0, -1))
        if len(first) == len(last) > 0 and (first < last).all():
            tops = [roles["df"].pop(0)]  # Both of an F's columns are called df.
        roles |= {"df1": tops} if tops else {}
    if not request.is_open:
        return
    if "r" in roles and _has_source(roles.keys() - {"r"}):
        del roles["r"]  # Beside another source, r is likely an effect size.
    if not _has_source(roles.keys() - {"p"}):
        tests = tests or walds  # Beside a score, Q may be heterogeneity or quality.
    if tests and roles.keys() & {"df", "df1"}:
        roles["text"] = roles.get("text", []) + tests
    typed = roles.keys() & {"test", "df1"}
    if values and typed and not roles.keys() & {"t", "text", "estimate"}:
        roles["text"] = values


def _has_source(roles: Iterable[str]) -> bool:
    return any(role in (*names.SOURCES, "estimate") for role in {*roles} - {"verdict"})


def _by_content(table: Table, roles: Roles, request: Request) -> Roles:
    """With no helpful name, go by the cells, but only if they leave no choice."""
    candidates = list(rivals.proposals(table, roles))
    if not request.is_open:
        named = [role for role in request.named if role not in ("study", "df", "n")]
        given = {role: [table.find(request.named[role][0], role)] for role in named}
        raise Doubt(
            "The named columns are not enough for a score. An estimate needs se=, "
            f"variance= or ci=, and the first two need estimate=. {table.listing}",
            *(choosing(each) for each in candidates if each | given == each),
        )
    written = [each for each in candidates if "text" in each]
    sole = written or ([] if table.has_header else candidates)
    if len(sole) == 1 or "verdict" in roles:
        return sole[0] if len(sole) == 1 else {}
    spare = [n for n in table.names if table.mostly(n, numbers.parse)]
    shown = map(label, candidates) if candidates else spare[:10]
    raise Doubt(
        "It is not clear which column holds the results, or of what kind. These could hold "
        f"results: {', '.join(map(repr, dict.fromkeys(shown))) or 'none'}. Name them with t=, "
        f"z=, p=, text=, estimate= and se=, r= and n=, counts= or means=. {table.listing}",
        *map(choosing, candidates),
    )
