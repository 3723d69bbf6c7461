"""Signs that a table does not mean what it seems to. Each one stops, or gives a caution."""

import re
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ..inputs.arrays import Flags
from . import names, numbers
from .cells import Cells
from .columns import Roles
from .statistics import Kind, Source, Statistics, normal_score
from .table import Table

# Past 3.3 a p-value is usually printed as .001, whatever its statistic is.
_COMPARABLE = 3.3
_FAR_APART = 0.75
_SUMMARY = re.compile(r"(?:sub)?total ?\(.*|subtotal|overall ?\(.*|[rf]e model\b.*")
_FOOT = re.compile(
    r"(?:(?:grand )?totals?|sum|mean|average|median|overall|pooled|sd|min|max|count|n"
    r"|(?:fixed|random)(?:[ -]effects?)?(?: model)?):?"
)


def summary_rows(table: Table, roles: Roles) -> Flags:
    """Rows such as "Total (95% CI)", and a closing run of rows such as "Mean" and "SD"."""
    found = np.zeros(len(table.cells), dtype=bool)
    for name in {table.names[0], *roles.get("study", [])}:
        labels = table.text(name)
        likely = (
            label
            for label in set(labels)
            if re.search("(?i)total|overall|model", label)
        )
        if sure := {
            label for label in likely if _SUMMARY.fullmatch(numbers.tidy(label))
        }:
            found |= [label in sure for label in labels]
        for i in range(len(labels) - 1, 0, -1):
            if (
                not _FOOT.fullmatch(numbers.tidy(labels[i]))
                or labels.count(labels[i]) > 1
            ):
                break
            found[i] = True
    return found


def check_one_table(table: Table, roles: Roles, unused: Flags) -> None:
    """Stop at a second header, below which the columns mean something else."""
    for name in (
        n for role in (*names.SOURCES, "estimate") for n in roles.get(role, [])
    ):
        for cell, line in zip(
            table.text(name, unused), table.lines[unused], strict=True
        ):
            other = names.role_of(cell) in ("t", "z", "p", "estimate", "se")
            if other and names.role_of(cell) != names.role_of(name):
                raise ValueError(
                    f"Line {line} looks like the header of a second table: it has {cell!r} "
                    f"under {name!r}. Give each table a file or a sheet of its own."
                )


def check_degrees(roles: Roles, chosen: Statistics, used: Flags) -> None:
    """Stop if the degrees of freedom are a Wald test's, and not the residual ones."""
    degrees = chosen["df"][used & np.isfinite(chosen["df"])]
    if "df" in roles and len(degrees) and (degrees == 1).all():
        raise ValueError(
            f"{roles['df'][0]!r} is 1 in every row, so it seems to count the terms tested, "
            "as in SPSS and SAS output. Pass df=False, or name the column of residual "
            "degrees of freedom."
        )


def check_ratios(
    table: Table,
    roles: Roles,
    chosen: Statistics,
    used: Flags,
    ratio: bool | str | None,
) -> None:
    """Stop if estimates look like ratios, whose null is 1, or like their logs already."""
    estimates = roles.get("estimate", [])
    logged = any(map(names.says_logged, estimates))
    if ratio and logged:
        raise ValueError(
            f"{estimates[0]!r} is on the log scale already, so its log must not be taken "
            "again. Leave ratio= out."
        )
    used = used & (chosen["kind"] >= Kind.SE) & (chosen["ratio"] == 0)
    if ratio is not None or logged or not used.any():
        return
    a, b, c = (chosen[name] for name in "abc")
    with np.errstate(invalid="ignore"):
        # A ratio lies at its interval's geometric middle, as closely as rounding can tell.
        slack = (chosen["unit_a"] + chosen["unit_b"] + chosen["unit_c"]) / 2
        plain, geometric = np.abs(a - (b + c) / 2), np.abs(a - np.sqrt(b * c))
        suspect = (b > 0) & (plain > np.maximum(slack, 0.01 * (c - b)) + 2 * geometric)
    suspect |= any(map(names.says_ratio, estimates))
    ends_only = np.isnan(a) & (b > 0)
    around_one = (ends_only & (b < 1) & (c > 1))[used].any() and ends_only[used].all()
    if (around_one and used.sum() > 2) or any(map(names.says_ratio, table.names)):
        suspect |= ends_only
    for name in table.names:
        if re.search("measure|type|metric", names.key(name)):
            cells = table.text(name)
            ratios = set(filter(names.says_ratio, set(cells)))
            suspect |= np.array([cell in ratios for cell in cells]) & (a > 0)
    if (suspect & used).any():
        raise ValueError(
            f"The estimates look like ratios, as on {table.where(suspect & used)}, and the "
            "null of a ratio is 1. Pass ratio=True to use the log scale, ratio=False to "
            "test against 0, or the name of a yes/no column that marks the ratios."
        )


def disagreements(table: Table, sources: list[Source], usable: Flags) -> Iterator[str]:
    """Stop if two sources mostly disagree, and caution if they do in a few rows."""
    sizes = [np.minimum(np.abs(s.statistics.as_typed), _COMPARABLE) for s in sources]
    for (i, first), (j, second) in combinations(enumerate(sources), 2):
        both = usable[i] & usable[j]
        gaps = np.where(both, np.abs(sizes[i] - sizes[j]), 0)
        rivals = {first.roles, second.roles} == {("t",), ("z",)}
        if both.any() and np.median(gaps[both]) > (0.005 if rivals else 0.4):
            raise ValueError(
                f"The scores from {first.label!r} and from {second.label!r} disagree, as on "
                f"{table.where(gaps == gaps.max())}. Choose one reading: "
                f"{_keyword(first)} or {_keyword(second)}."
            )
        if (far := gaps > _FAR_APART).any():
            yield (
                f"{first.label!r} and {second.label!r} give very different scores on "
                f"{table.where(far)}. The first was used: check for a typing error."
            )
    for source, size, good in zip(sources, sizes, usable, strict=True):
        stated = np.minimum(normal_score(source.statistics["p"] / 2), _COMPARABLE)
        if (far := good & (np.abs(size - stated) > _FAR_APART)).any():
            yield (
                f"The statistic and the p-value beside it disagree on {table.where(far)}. "
                "The statistic was used: check for a typing error, or another kind of test."
            )


def _keyword(source: Source) -> str:
    role = source.roles[-1]
    if role == "high":
        return "ci=(lower, upper)"
    return f"{role}={source.label.rpartition(', ')[2]!r}"


def about_bare_numbers(table: Table, cells: Cells, from_text: Flags) -> Iterator[str]:
    """Numbers with no name among written results are taken as t-scores. Some may not be."""
    values = cells.numbers("text").values
    bare, small = (
        from_text & ~np.isnan(values),
        from_text & (values >= 0) & (values <= 1),
    )
    if bare.any():
        table.notes.append("Results that are plain numbers were taken as t-scores.")
    if small.any() and (from_text & ~bare).any():
        yield (
            f"Plain numbers between 0 and 1 on {table.where(small)} were taken as t-scores. "
            'If they are p-values, write "p = " before them.'
        )


def about_columns(table: Table, chosen: Statistics, used: Flags) -> Iterator[str]:
    """Scores that are no scores, and columns that would change what a result means."""
    t = chosen["a"][used & (chosen["kind"] == Kind.T)]
    if len(t) >= 10 and np.isfinite(t).all() and (t % 1 == 0).all():
        yield "Every t-score is a whole number. Check that the column is not a count or a code."
    for name in table.names:
        if re.fullmatch(
            "tails?|(?:one)?(?:sided|tailed)|sides|(?:ci|conf)level", names.key(name)
        ):
            yield (
                f"The column {name!r} was not used: p-values were taken as two-sided, and "
                "intervals at the level given by level=. Convert any rows that differ."
            )
