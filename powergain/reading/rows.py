"""Choosing one statistic for each row, from all the columns that could give one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Flags, Floats, Integers
from . import ambiguities, columns, numbers, text
from .cells import Cells
from .columns import Roles
from .statistics import Kind, Reason, Source, Statistics
from .table import Table

Way = tuple[tuple[str, ...], Statistics]  # some roles, and the results that they give
_YES = {"1", "1.0", "true", "yes", "y", "x", "or", "rr", "hr", "ratio"}
_NO = {"0", "0.0", "false", "no", "n"}


@dataclass(frozen=True, eq=False)
class Parsed:
    """The chosen statistic of every row, or the reason why it has none."""

    statistics: Statistics
    reasons: Integers
    origins: np.ndarray  # the columns that each row's statistic came from
    stored: Flags  # rows whose typed digits are unknown
    cautions: list[str]


def parse(
    table: Table,
    roles: Roles,
    *,
    ratio: bool | str | None,
    level: float,
    decimal: str | None,
) -> Parsed:
    """Read every source, check that they agree, and take each row's best."""
    cells = Cells(table, roles, decimal)
    df, ratios = cells.numbers("df"), _ratio_rows(table, ratio)
    degrees = np.where(df.reasons > Reason.NO_VALUE, -1, df.values)

    sources = []
    for used, each in _ways(table, cells, prefer_interval=bool(ratio)):
        label = ", ".join(name for role in used for name in roles[role])
        headed = re.search(r"(?<!\d)9[059](?!\d)", label)
        fills = {
            "df": np.inf if used == ("z",) else degrees,
            "level": int(headed[0]) / 100 if headed else level,  # as in "90% CI"
        }
        filled = {k: np.where(np.isnan(each[k]), v, each[k]) for k, v in fills.items()}
        logs = np.maximum(ratios if "text" not in used else 0, each["ratio"])
        sources.append(Source(used, label, each.replace(ratio=logs, **filled)))
    faults = np.array([source.statistics.faults() for source in sources], dtype=int)

    choice, worst = (faults == 0).argmax(axis=0), faults.max(axis=0)
    # A joint test bars its p-value too. Bad degrees of freedom bar only what needs them.
    reasons = np.where((faults == 0).any(axis=0) & (worst != Reason.MANY_DF), 0, worst)
    reasons = np.where(table.ragged, Reason.RAGGED, reasons)
    reasons[ambiguities.summary_rows(table, roles)] = Reason.TOTAL
    chosen = Statistics(
        {
            field: np.choose(choice, [source.statistics[field] for source in sources])
            for field in sources[0].statistics.fields
        }
    )
    kept = reasons == 0
    ambiguities.check_one_table(
        table, roles, (worst == Reason.UNREADABLE) | table.ragged
    )
    ambiguities.check_degrees(roles, chosen, kept)
    ambiguities.check_ratios(table, roles, chosen, kept, ratio)
    notes = [
        *ambiguities.disagreements(table, sources, (faults == 0) & kept),
        *ambiguities.about_columns(table, chosen, kept),
    ]
    for i, source in enumerate(sources):
        if source.roles == ("text",):
            notes += ambiguities.about_bare_numbers(table, cells, kept & (choice == i))
    stored = [np.any([cells.stored(role) for role in s.roles], axis=0) for s in sources]
    origins = np.array([source.label for source in sources], dtype=object)[choice]
    return Parsed(chosen, reasons, origins, np.choose(choice, stored), notes)


def _ways(table: Table, cells: Cells, *, prefer_interval: bool) -> Iterator[Way]:
    """The ways of getting a score that the columns allow, best first."""
    for role in ("t", "z", "text"):
        if role in cells:
            yield (role,), cells.results(role, Kind.T)
    estimates = list(_ways_from_estimates(table, cells))
    if prefer_interval:  # A ratio's standard error may be on either scale.
        estimates.sort(key=lambda way: bool({"se", "variance"} & set(way[0])))
    yield from estimates
    if "p" in cells:
        yield ("p",), cells.results("p", Kind.P)


def _ways_from_estimates(table: Table, cells: Cells) -> Iterator[Way]:
    n = len(table.cells)
    estimate = cells.numbers("estimate")
    first = {"a": estimate.values, "unit_a": estimate.units}
    has = ("estimate",) if "estimate" in cells else ()
    bracketed = None
    if (estimate.reasons == Reason.UNREADABLE).any():
        bracketed = cells.parsed("estimate", text.parse_estimate)
    # An interval's midpoint stands in for a missing estimate, but not for a garbled one.
    garbled = np.where(estimate.reasons > Reason.NO_VALUE, estimate.reasons, 0)

    for role, kind in (("se", Kind.SE), ("variance", Kind.VARIANCE)):
        if has and role in cells:
            error = cells.numbers(role)
            reason = np.maximum(estimate.reasons, error.reasons)
            reason[(reason == Reason.NO_VALUE) & (estimate.reasons == 0)] = (
                Reason.NO_ERROR
            )
            second = {"b": error.values, "unit_b": error.units, "reason": reason}
            yield (*has, role), Statistics.of(n, kind=kind, **first, **second)
    if "low" in cells and "high" in cells:
        low, high = cells.numbers("low"), cells.numbers("high")
        ends = {
            "b": low.values,
            "unit_b": low.units,
            "c": high.values,
            "unit_c": high.units,
        }
        reason = np.max([garbled, low.reasons, high.reasons], axis=0)
        interval = Statistics.of(n, kind=Kind.INTERVAL, reason=reason, **first, **ends)
        yield (*has, "low", "high"), interval
    if "ci" in cells:
        interval = cells.parsed("ci", text.parse_interval)
        reason = np.maximum(garbled, interval["reason"])
        yield (*has, "ci"), interval.replace(reason=reason, **first)
    if bracketed is not None:
        if (bracketed["kind"] == Kind.SE).any():
            table.notes.append(
                "A number in brackets after an estimate is its standard error."
            )
        yield has, bracketed


def _ratio_rows(table: Table, ratio: bool | str | None) -> Floats | float:
    if not isinstance(ratio, str):
        return float(bool(ratio))
    name = columns.find(ratio, "ratio", table.names)
    marks = [numbers.tidy(cell) for cell in table.text(name)]
    for mark in dict.fromkeys(marks):
        if mark not in _YES | _NO and not numbers.is_missing(mark):
            raise ValueError(
                f"The ratio column has {mark[:40]!r} on line {table.lines[marks.index(mark)]}. "
                "Mark each row with yes or no."
            )
    return np.array([mark in _YES for mark in marks], dtype=float)
