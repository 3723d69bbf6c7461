"""Choosing one statistic for each row, from all the columns that could give one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..inputs.arrays import Flags, Floats, Integers
from . import fragments, labels, names, numbers, text
from .cells import Cells
from .request import Request, Roles, label
from .statistics import Kind, Reason, Statistics, from_counts, from_means
from .table import Table

Way = tuple[tuple[str, ...], Statistics]  # some roles, and the results that they give
ESTIMATES = ("estimate", "low", "ci")  # A source with one of these has an estimate.
BRACKETS_NOTE = "A number in brackets after an estimate is its standard error."
_COMMENT = re.compile(r"#[#']* \D.*|#[a-z]\(.*")
_RATIO_MARKS = [*fragments.YES, "x", "or", "rr", "hr", "ratio"]


@dataclass(frozen=True, eq=False)
class Source:
    """One way of getting a score from each row: its columns, and their results."""

    roles: Roles
    statistics: Statistics
    faults: Integers

    @cached_property
    def sizes(self) -> Floats:
        """|t| or NaN, held at 3.3: past that, p is printed as .001 whatever t is."""
        sizes = np.minimum(np.abs(self.statistics.as_typed), 3.3)
        return np.where(self.faults == 0, sizes, np.nan)


@dataclass(frozen=True, eq=False)
class Parsed:
    """The chosen source and statistic of every row, or the reason why it has none."""

    cells: Cells
    sources: list[Source]
    choice: Integers
    statistics: Statistics
    reasons: Integers

    @property
    def has_two_sources(self) -> bool:
        """Whether several sources give scores, so that each is a check on the others."""
        return sum((source.faults == 0).any() for source in self.sources) > 1

    def given_by(self, *roles: str) -> Flags:
        """The rows whose score comes from a source with any of these roles."""
        has = np.array([bool(each.roles.keys() & set(roles)) for each in self.sources])
        return has[self.choice] & (self.reasons == 0)


def parse(table: Table, roles: Roles, request: Request) -> Parsed:
    """Read every source, and take each row's best."""
    cells = Cells(table, roles, request)
    found = sources(cells, request)
    faults = np.array([source.faults for source in found])
    choice, worst = (faults == 0).argmax(axis=0), faults.max(axis=0)
    # A joint test bars its p-value too. Bad degrees of freedom bar only what needs them.
    reasons = np.where((faults == 0).any(axis=0) & (worst != Reason.MANY_DF), 0, worst)
    chosen = found[0].statistics
    if choice.any():
        each = {k: [source.statistics[k] for source in found] for k in chosen.fields}
        chosen = Statistics({k: np.choose(choice, v) for k, v in each.items()})
    if "saved" in roles:
        reasons[reasons == Reason.CODE] = 0
        reasons[(reasons > 0) & (cells.read("t_min")["a"] >= 0)] = Reason.BOUND
        return Parsed(cells, found, choice, chosen, reasons)
    for name in table.names if roles.keys() & {"p", "verdict"} else []:
        if any(map(_is_joint, table.sample(name))):  # It says what the test was.
            by_p = (reasons > 0) | (chosen["kind"] == Kind.P)
            reasons[by_p & table.column(name).map(_is_joint)] = Reason.MANY_DF
    if table.ragged:
        reasons[table.cells.index.isin(table.ragged)] = Reason.RAGGED
    reasons[labels.summary_rows(table, roles)] = Reason.TOTAL
    # Where a file has no other comments, "# errors" is more likely a row's label.
    if table.from_grid and (table.above.startswith("#") or not table.has_header):
        reasons[table.column(table.names[0]).matches(_COMMENT)] = Reason.COMMENT
    return Parsed(cells, found, choice, chosen, reasons)


def _is_joint(cell: str) -> bool:
    return len(cell) < 60 and "(" in cell and text.is_joint(numbers.tidy(cell))


def sources(cells: Cells, request: Request) -> list[Source]:
    """The ways of getting a score that the columns allow, best first."""
    df, ratios, found = cells.read("df"), _ratio_rows(cells.table, request["ratio"]), []
    garbled = (df["reason"] > Reason.NO_VALUE) & np.isnan(df["a"])
    for used, each in _ways(cells, prefer_interval=bool(request["ratio"])):
        columns = {role: cells.roles[role] for role in used if role in cells.roles}
        headed = re.search(r"(?<!\d)9[059](?!\d)", label(columns))  # as in "90% CI"
        fills = {
            "df": np.inf if used == ("z",) else np.where(garbled, -1, df["a"]),
            "level": int(headed[0]) / 100 if headed else request["level"],
        }
        filled = {k: np.where(np.isnan(each[k]), v, each[k]) for k, v in fills.items()}
        if "estimate" in used:
            filled["ratio"] = np.maximum(ratios, each["ratio"])
        each = each.replace(**filled)
        found.append(Source(columns, each, each.faults()))
    return found


def _ways(cells: Cells, *, prefer_interval: bool) -> Iterator[Way]:
    roles = cells.roles
    for role in (role for role in ["saved", "t", "z", "text", "r"] if role in roles):
        used = (role, "n") if role == "r" else (role,)
        yield used, cells.read(role, text.parse, Kind.T)
    if roles.keys() & {"estimate", "low", "ci"}:
        estimates = list(_from_estimates(cells))
        if prefer_interval:  # A ratio's standard error may be on either scale.
            estimates.sort(key=lambda way: way[0][-1] in ("se", "variance"))
        yield from estimates
    for role, convert in (("counts", from_counts), ("means", from_means)):
        if role in roles:
            parts = [cells.read(f"{role}{i}") for i in range(len(roles[role]))]
            unread, found = np.max([p["reason"] for p in parts], axis=0), convert(parts)
            reason = np.where(unread, unread, found["reason"])
            yield (role,), found.replace(reason=reason)
    for role in (role for role in ["p", "verdict"] if role in roles):
        yield (role,), cells.read(role, partial(text.parse, bare=Kind.P), Kind.P)


def _from_estimates(cells: Cells) -> Iterator[Way]:
    estimate, roles = cells.read("estimate"), cells.roles
    unread = estimate["reason"]
    # An interval's midpoint stands in for a missing estimate, but not for a garbled one.
    garbled = np.where(unread > Reason.NO_VALUE, unread, 0)
    for role, kind in (("se", Kind.SE), ("variance", Kind.VARIANCE)):
        if role in roles:
            error = cells.read(role)
            reason = np.maximum(unread, error["reason"])
            reason[(reason == Reason.NO_VALUE) & (unread == 0)] = Reason.NO_ERROR
            second = {"b": error["a"], "unit_b": error["unit_a"], "reason": reason}
            yield ("estimate", role), estimate.replace(kind=kind, **second)
    if "low" in roles:
        low, high = cells.read("low"), cells.read("high")
        ends = {"b": low["a"], "unit_b": low["unit_a"], "c": high["a"]}
        ends["reason"] = np.max([garbled, low["reason"], high["reason"]], axis=0)
        interval = estimate.replace(kind=Kind.INTERVAL, unit_c=high["unit_a"], **ends)
        yield ("estimate", "low", "high"), interval
    if "ci" in roles:
        interval = cells.read("ci", text.parse_interval, None)
        first = {"a": estimate["a"], "unit_a": estimate["unit_a"]}
        reason = np.maximum(garbled, interval["reason"])
        yield ("estimate", "ci"), interval.replace(reason=reason, **first)
    if garbled.any() or not roles.keys() & {"se", "variance", "low", "ci"}:
        whole = cells.read("estimate", text.parse_estimate, None)
        if (whole["kind"] == Kind.SE).any():
            cells.table.notes.append(BRACKETS_NOTE)
        yield ("estimate",), whole


def measured_as_ratio(table: Table, name: str) -> Flags:
    """The rows whose measure is a ratio. It may be named once, at the head of its rows."""
    column = table.column(name)
    heads = np.maximum.accumulate(column.map(bool) * np.arange(len(column.codes)))
    return column.map(names.says_ratio)[heads]


def _ratio_rows(table: Table, ratio: bool | str | None) -> Flags | bool:
    """The rows whose estimates the user says are ratios."""
    if not isinstance(ratio, str):
        return bool(ratio)
    column = table.column(name := table.find(ratio, "ratio"))
    marks = column.map(lambda cell: numbers.tidy(cell[:40]))
    odd = ~np.isin(marks, [*_RATIO_MARKS, *fragments.NO])
    if not (odd := odd & ~column.map(numbers.is_missing)).any():
        return np.isin(marks, _RATIO_MARKS)
    if (measured := measured_as_ratio(table, name)).any():
        return measured
    found = f"The ratio column has {str(marks[odd][0])!r} on {table.where(odd)}."
    raise ValueError(f"{found} Mark each row with yes or no.")
