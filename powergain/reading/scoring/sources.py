"""Every route to a score that the columns allow, best first."""

import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ...inputs.arrays import Flags, Floats
from ..options import Options
from ..parsing import names, numbers, text, words
from ..roles import ERRORS, Role, Roles, label
from ..statistics import Kind, Reason, Statistics
from ..table import Table
from . import split_results, summaries
from .cells import Cells
from .rows import Source, filled

Route = tuple[tuple[Role, ...], Statistics]  # some roles, and their results
_RATIO_MARKS = [*words.YES, "x", "or", "rr", "hr", "ratio"]
_FORMULAS = {
    (Role.COUNTS,): summaries.from_counts,
    (Role.MEANS,): summaries.from_means,
    (Role.D, Role.N): summaries.from_d,
}


def find(cells: Cells, options: Options) -> list[Source]:
    """The sources, with what the sheet says elsewhere filled into their results."""
    table, roles, found = cells.table, cells.roles, []
    df = _degrees_of_freedom(cells)
    for used, results in _routes(cells, prefer_interval=bool(options.ratio)):
        columns = {role: roles[role] for role in used if role in roles}
        for role in (each for each in columns if each in (Role.ESTIMATE, *ERRORS)):
            results = _with_written(cells, role, results)
        changes = {"df": filled(results["df"], np.inf if used == (Role.Z,) else df)}
        if (results["kind"] == Kind.INTERVAL).any():
            levels = _levels(cells, columns, options)
            changes["level"] = filled(results["level"], levels)
        if Role.ESTIMATE in used:
            ratios = ratio_rows(cells, options.ratio)
            changes["ratio"] = np.maximum(ratios, results["ratio"])
        if (one_sided := one_sided_rows(table, roles, used[0])).any():
            is_p = one_sided & (results["kind"] == Kind.P)
            changes["kind"] = np.where(is_p, Kind.ONE_SIDED_P, results["kind"])
            changes["p"] = np.where(one_sided, 2 * results["p"], results["p"])
        results = results.replace(**changes)
        found.append(Source(columns, results, np.zeros(len(table), bool)))
    return found


def _with_written(cells: Cells, role: Role, results: Statistics) -> Statistics:
    """A paper that gives no estimate or error may have "p < .001" coded in its place."""
    if not (rows := cells[role].says(text.is_written) & (results["reason"] > 0)).any():
        return results
    written = cells.read(role, text.parse).fields
    return Statistics({k: np.where(rows, v, results[k]) for k, v in written.items()})


def _degrees_of_freedom(cells: Cells) -> Floats:
    """Each row's degrees of freedom. A cell that is no number gives an impossible −1."""
    df = cells.read(Role.DF)
    values = np.where((df["reason"] > Reason.NO_VALUE) & np.isnan(df["a"]), -1, df["a"])
    if Role.TEXT not in cells.roles:
        return values
    lone = split_results.lone_numerator(cells.table, cells.roles)
    return filled(values, np.where(cells[Role.TEXT].filled, lone, np.nan))


def _levels(cells: Cells, columns: Roles, options: Options) -> Floats:
    """The level in an interval's own column, or else in its heading, or else in the call."""
    headed = re.search(r"(?<!\d)9[059](?!\d)", label(columns))  # as in "90% CI"
    usual = 0.95 if isinstance(options.level, str) else options.level
    column = cells.table[cells.roles.get(Role.LEVEL, [None])[0]]
    levels = column.map(words.level)
    if (odd := column.filled & np.isnan(levels)).any():
        raise ValueError(
            f"The level on {cells.table.where(odd)} is not understood. Write it as 0.95 or 95."
        )
    return filled(levels, int(headed[0]) / 100 if headed else usual)


def one_sided_rows(table: Table, roles: Roles, role: Role) -> Flags:
    """The rows in which a column's p-values are one-sided, by its heading or a neighbour."""
    if role not in (Role.P, Role.TEXT, Role.VERDICT):
        return np.zeros(len(table), dtype=bool)
    stated = [(names.says_tails(name), table[name]) for name in roles.get(role, [])]
    if any(tails for tails, _ in stated):
        return np.any([each.filled & (tails == 1) for tails, each in stated], axis=0)
    (name,) = roles.get(Role.TAILS, [None])
    return table[name].map(lambda cell: words.tails(cell, name or "") == 1)


def _routes(cells: Cells, *, prefer_interval: bool) -> Iterator[Route]:
    roles = cells.roles
    for role in (Role.T, Role.Z, Role.TEXT, Role.R):
        if role in roles:
            used = (role, Role.N) if role == Role.R else (role,)
            results = cells.read(role, text.parse, Kind.T)
            if role in (Role.T, Role.TEXT) and (ranks := _rank_sums(cells, role)).any():
                reason = np.where(ranks, Reason.UNREADABLE, results["reason"])
                results = results.replace(reason=reason)
            yield used, results
    if roles.keys() & {Role.ESTIMATE, Role.LOW, Role.CI}:
        estimates = list(_from_estimates(cells))
        if prefer_interval:  # A ratio's standard error may be on either scale.
            estimates.sort(key=lambda route: route[0][-1] in (Role.SE, Role.VARIANCE))
        yield from estimates
    for needed, formula in _FORMULAS.items():
        if needed[0] in roles:
            parts = [part for role in needed for part in cells.parts(role)]
            unread, found = np.max([p["reason"] for p in parts], axis=0), formula(parts)
            reason = np.where(unread, unread, found["reason"])
            yield needed, found.replace(reason=reason)
    for role in (Role.P, Role.VERDICT):
        if role in roles:
            yield (role,), cells.read(role, partial(text.parse, bare=Kind.P), Kind.P)


def _rank_sums(cells: Cells, role: Role) -> Flags:
    """The bare whole numbers, or halves, in rows where any column names a rank test."""
    whole, studies = cells[role].plain % 0.5 == 0, cells.roles.get(Role.STUDY, [])
    named = np.zeros(len(cells.table), dtype=bool)
    for name in (n for n in cells.table.names if whole.any() and n not in studies):
        column = cells.table[name]
        named |= column.says(lambda cell: text.OTHER_TEST.search(cell[:200].lower()))
    return named & whole[cells[role].codes]


def _from_estimates(cells: Cells) -> Iterator[Route]:
    estimate, roles = cells.read(Role.ESTIMATE), cells.roles
    unread = estimate["reason"]
    # An interval's midpoint stands in for a missing estimate, but not for a garbled one.
    garbled = np.where(unread > Reason.NO_VALUE, unread, 0)
    for role, kind in ((Role.SE, Kind.SE), (Role.VARIANCE, Kind.VARIANCE)):
        if role in roles:
            error = cells.read(role)
            reason = np.maximum(unread, error["reason"])
            reason[(reason == Reason.NO_VALUE) & (unread == 0)] = Reason.NO_ERROR
            second = {"b": error["a"], "unit_b": error["unit_a"], "reason": reason}
            yield (Role.ESTIMATE, role), estimate.replace(kind=kind, **second)
    if Role.LOW in roles:
        low, high = cells.read(Role.LOW), cells.read(Role.HIGH)
        ends = {"b": low["a"], "unit_b": low["unit_a"], "c": high["a"]}
        ends["reason"] = np.max([garbled, low["reason"], high["reason"]], axis=0)
        interval = estimate.replace(kind=Kind.INTERVAL, unit_c=high["unit_a"], **ends)
        yield (Role.ESTIMATE, Role.LOW, Role.HIGH), interval
    if Role.CI in roles:
        interval = cells.read(Role.CI, text.parse_interval, None)
        first = {"a": estimate["a"], "unit_a": estimate["unit_a"]}
        reason = np.maximum(garbled, interval["reason"])
        yield (Role.ESTIMATE, Role.CI), interval.replace(reason=reason, **first)
    if garbled.any() or roles.keys().isdisjoint(ERRORS):
        yield (Role.ESTIMATE,), cells.read(Role.ESTIMATE, text.parse_estimate, None)


def from_columns_that(cells: Cells, says: Callable[[str], bool]) -> Flags:
    """The rows whose estimate is in a column with a certain kind of name."""
    chosen = filter(says, cells.roles.get(Role.ESTIMATE, []))
    blank = np.zeros(len(cells.table), dtype=bool)
    return np.any([blank, *(cells.table[name].filled for name in chosen)], axis=0)


def measured_as_ratio(table: Table, name: str) -> Flags:
    """The rows whose measure is a ratio. It may be named once, at the head of its rows."""
    column = table[name]
    heads = np.maximum.accumulate(column.map(bool) * np.arange(len(table)))
    return column.says(names.says_ratio)[heads]


def ratio_rows(cells: Cells, ratio: bool | str | None) -> Flags | bool:
    """The rows whose estimates the user says are ratios, unless they are logged already."""
    if not ratio:
        return False
    marked = _marked(cells.table, ratio) if isinstance(ratio, str) else True
    return marked & ~from_columns_that(cells, names.says_logged)


def _marked(table: Table, given: str) -> Flags:
    column = table[name := table.find(given, "ratio")]
    marks = column.map(lambda cell: numbers.tidy(cell[:40]))
    odd = column.filled & ~np.isin(marks, [*_RATIO_MARKS, *words.NO])
    if not odd.any():
        return np.isin(marks, _RATIO_MARKS)
    if (measured := measured_as_ratio(table, name)).any():
        return measured
    found = f"The ratio column has {str(marks[odd][0])!r} on {table.where(odd)}."
    raise ValueError(f"{found} Mark each row with yes or no.")
