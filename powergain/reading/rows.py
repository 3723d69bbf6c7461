"""Choosing one statistic for each row, from all the columns that could give one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Integers
from . import columns, numbers, text
from .cells import Cells
from .columns import Roles
from .statistics import Kind, Reason, Statistics
from .table import Table

_TEST_TYPE = re.compile(r"t|z|f|r|p|q|(?:chi|χ|x)\W?(?:2|sq\w*)")
_SUMMARY = re.compile(
    r"(?:grand )?(?:totals?|sum|mean|average|median|overall|pooled):?"
)
_YES = {"1", "1.0", "true", "yes", "y", "x", "or", "rr", "hr", "ratio"}
_NO = {"0", "0.0", "false", "no", "n"}


class Source(NamedTuple):
    """One way of getting a score from a row."""

    roles: tuple[str, ...]
    statistics: Statistics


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

    sources, labels = [], []
    for used, each in _sources(table, cells, prefer_interval=bool(ratio)):
        fills = {"df": np.inf if used == ("z",) else degrees, "level": level}
        filled = {k: np.where(np.isnan(each[k]), v, each[k]) for k, v in fills.items()}
        sources.append(Source(used, each.replace(ratio=ratios, **filled)))
        labels.append(", ".join(name for role in used for name in roles[role]))
    faults = np.array([source.statistics.faults() for source in sources], dtype=int)

    choice, worst = (faults == 0).argmax(axis=0), faults.max(axis=0)
    # A joint test bars its p-value too. Bad degrees of freedom bar only what needs them.
    reasons = np.where((faults == 0).any(axis=0) & (worst != Reason.MANY_DF), 0, worst)
    reasons = np.where(table.ragged, Reason.RAGGED, reasons)
    reasons[_summary_rows(table, roles)] = Reason.TOTAL
    chosen = Statistics(
        {
            field: np.choose(choice, [source.statistics[field] for source in sources])
            for field in sources[0].statistics.fields
        }
    )
    if ratio is None:
        _check_not_ratios(table, roles, chosen, reasons == 0)
    stored = [np.any([cells.stored(role) for role in s.roles], axis=0) for s in sources]
    notes = list(_disagreements(table, sources, labels, faults == 0))
    if "text" in cells:
        from_text = (reasons == 0) & (
            choice == [s.roles for s in sources].index(("text",))
        )
        notes += _about_bare_numbers(table, roles, cells, from_text)
    origins = np.array(labels, dtype=object)[choice]
    return Parsed(chosen, reasons, origins, np.choose(choice, stored), notes)


def _sources(table: Table, cells: Cells, *, prefer_interval: bool) -> Iterator[Source]:
    """The sources that the columns allow, best first."""
    for role in ("t", "z"):
        if role in cells:
            yield Source((role,), cells.results(role, Kind.T))
    if "text" in cells:
        _name_the_tests(table, cells)
        yield Source(("text",), cells.results("text", Kind.T))
    estimates = list(_estimate_sources(cells, len(table.cells)))
    if prefer_interval:  # A ratio's standard error may be on either scale.
        estimates.sort(key=lambda source: bool({"se", "variance"} & set(source.roles)))
    yield from estimates
    if "p" in cells:
        yield Source(("p",), cells.results("p", Kind.P))


def _estimate_sources(cells: Cells, n: int) -> Iterator[Source]:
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
            yield Source((*has, role), Statistics.of(n, kind=kind, **first, **second))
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
        yield Source((*has, "low", "high"), interval)
    if "ci" in cells:
        interval = cells.parsed("ci", text.parse_interval)
        reason = np.maximum(garbled, interval["reason"])
        yield Source((*has, "ci"), interval.replace(reason=reason, **first))
    if bracketed is not None:
        yield Source(has, bracketed)


def _name_the_tests(table: Table, cells: Cells) -> None:
    """Put back together a statistic whose type, such as F, has a column of its own."""
    for name in table.names:
        if not re.search("test|type|stat|kind", columns.key(name)):
            continue
        kinds = [
            numbers.tidy(cell[:20]).removesuffix("-test") for cell in table.text(name)
        ]
        if 2 * sum(bool(_TEST_TYPE.fullmatch(kind)) for kind in kinds) <= sum(
            map(bool, kinds)
        ):
            continue
        parts = [
            table.text(c)
            for c in table.names
            if re.fullmatch("df[12]?", columns.key(c))
        ]
        results = cells.text("text")
        for i, kind in enumerate(kinds):
            if kind and numbers.parse(results[i]):
                df = "; ".join(
                    p[i] for p in parts if not numbers.is_missing(numbers.tidy(p[i]))
                )
                value = results[i].strip(" ()[]")
                results[i] = type(results[i])(
                    f"{kind}({df}) = {value}".replace("()", "")
                )
        table.notes.append(f"The type of each statistic comes from {name!r}.")
        return


def _summary_rows(table: Table, roles: Roles) -> list[int]:
    """The last rows, if they are labelled like "Total" and no row above them is."""
    found = []
    for name in {table.names[0], *roles.get("study", [])}:
        foot = table.text(name, slice(-3, None))
        for place, label in enumerate(foot, start=-len(foot)):
            if (
                _SUMMARY.fullmatch(numbers.tidy(label))
                and table.text(name).count(label) == 1
            ):
                found.append(place)
    return found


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


def _check_not_ratios(
    table: Table, roles: Roles, chosen: Statistics, used: Flags
) -> None:
    """Stop if estimates look like ratios, whose null is 1 and not 0."""
    a, b, c = (chosen[name] for name in "abc")
    used = used & (chosen["kind"] >= Kind.SE)
    pattern = f"(?:{columns.RATIOS})(?:se|95|ci)*"
    named = any(
        re.fullmatch(pattern, columns.key(n)) for n in roles.get("estimate", [])
    )
    with np.errstate(invalid="ignore"):
        # A ratio lies at its interval's geometric middle, as closely as rounding can tell.
        slack = (chosen["unit_a"] + chosen["unit_b"] + chosen["unit_c"]) / 2
        plain, geometric = np.abs(a - (b + c) / 2), np.abs(a - np.sqrt(b * c))
        skewed = (
            used & (b > 0) & (plain > np.maximum(slack, 0.01 * (c - b)) + 2 * geometric)
        )
    if (named and used.any()) or skewed.any():
        line = table.lines[(used if named else skewed).argmax()]
        raise ValueError(
            f"The estimates look like ratios, as on line {line}, and the null of a ratio "
            "is 1. Pass ratio=True to use the log scale, ratio=False to test against 0, "
            "or the name of a yes/no column that marks the ratios."
        )


def lines(table: Table, rows: Flags) -> str:
    """The first few lines of some rows."""
    first = ", ".join(map(str, table.lines[rows][:5]))
    return (
        f"line {first}"
        if rows.sum() == 1
        else f"lines {first}{', ...' if rows.sum() > 5 else ''}"
    )


def _disagreements(
    table: Table, sources: list[Source], labels: list[str], usable: Flags
) -> Iterator[str]:
    """Stop if two sources mostly disagree, and caution if they do in a few rows."""
    # Past 3.3 a p-value is usually printed as .001, whatever its statistic is.
    sizes = [np.minimum(np.abs(source.statistics.scores()), 3.3) for source in sources]
    for i, j in combinations(range(len(sources)), 2):
        both = usable[i] & usable[j]
        gaps = np.where(both, np.abs(sizes[i] - sizes[j]), 0)
        rivals = {sources[i].roles, sources[j].roles} == {("t",), ("z",)}
        if both.any() and np.median(gaps[both]) > (0.005 if rivals else 0.4):
            first, second = (_keywords(sources[k], labels[k]) for k in (i, j))
            raise ValueError(
                f"The scores from {labels[i]!r} and from {labels[j]!r} disagree, as on "
                f"{lines(table, gaps == gaps.max())}. Choose one reading: {first} or {second}."
            )
        if (far := gaps > 0.75).any():
            yield (
                f"{labels[i]!r} and {labels[j]!r} give very different scores on "
                f"{lines(table, far)}. The first was used: check for a typing error."
            )


def _keywords(source: Source, label: str) -> str:
    role = source.roles[-1]
    if role == "high":
        return "ci=(lower, upper)"
    return f"{role}={label.rpartition(', ')[2]!r}"


def _about_bare_numbers(
    table: Table, roles: Roles, cells: Cells, used: Flags
) -> list[str]:
    """Numbers with no name among written results are taken as t-scores. Some may not be."""
    bare = cells.numbers("text").values
    small = used & (bare >= 0) & (bare <= 1)
    if (used & ~np.isnan(bare)).any():
        table.notes.append(
            f"Plain numbers in {roles['text'][0]!r} were taken as t-scores."
        )
    if not small.any() or np.array_equal(used, used & ~np.isnan(bare)):
        return []
    return [
        f"Plain numbers between 0 and 1 on {lines(table, small)} were taken as t-scores. "
        'If they are p-values, write "p = " before them.'
    ]
