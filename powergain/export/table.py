"""The paper's table of economics, for any literature."""

from collections.abc import Iterator
from contextlib import suppress
from math import isnan
from textwrap import shorten
from typing import Any

import pandas as pd

from ..core.tuning import Tuning
from ..estimators.comparison import compare
from ..estimators.spectral import Estimate, estimate
from ..estimators.zcurve import FEWEST_SCORES, UPPER, estimate_zcurve
from ..formatting import points
from ..inputs import arguments, cautions
from ..inputs.cautions import FEW_SCORES
from ..inputs.sample import Sample, read_sample, with_index_as_columns
from ..version import __version__
from .noted import NotedTable
from .report.labels import group_labels

PAPER, BY_STUDIES = "By scores", "By studies"
TUNINGS = {
    PAPER: Tuning(),
    BY_STUDIES: Tuning(by="clusters"),
    "By scores (σ = 2)": Tuning(sigma=2),
}


def paper_table(
    scores: pd.DataFrame,
    *,
    by: str | None = None,
    cluster: Any = None,
    factor: float = 2.0,
    cv: float = 1.96,
) -> NotedTable:
    """Make the paper's table of estimates, for any literature.

    Each group has a column under the paper's two tunings, by the number of scores and of
    studies, and under the first of those with σ = 2. Gains are in percentage points.

    Parameters
    ----------
    scores : DataFrame
        A table from :func:`read_scores`, or any table with a column ``t``.
    by : str, optional
        A column that splits the literature, as in :func:`write_report`. The groups come
        in alphabetical order, or that of a categorical column, and each is tested
        against the first. One with under 50 scores is left out.
    cluster, factor, cv
        As in :func:`estimate`.

    Returns
    -------
    DataFrame
        Text, for :func:`save_table`. Its ``attrs["notes"]`` explain it and name what had
        to be left out, and ``attrs["cautions"]`` has the fits' cautions, which are not
        raised as warnings. Both are shown and saved with the table. Its ``fits`` has each
        group's :class:`Estimate` under the first tuning.
    """
    arguments.pandas_if_table(scores, "scores")
    if not isinstance(scores, pd.DataFrame):
        raise TypeError('paper_table takes a table, as in pandas.DataFrame({"t": t}).')
    factor, cv = arguments.factor(factor), arguments.critical_value(cv)
    sample, table = read_sample(scores, cluster), with_index_as_columns(scores)
    groups, notes = _groups(table, by)
    tunings = dict(TUNINGS)
    if not sample.clusters:
        del tunings[BY_STUDIES]
        notes.append("The tuning by studies is left out, because none are named.")

    fits: dict[str, dict[str, Estimate]] = {}
    zcurves = {}
    for name, rows in groups.items():
        labels = tuple(way.labels[way.codes[rows]] for way in sample.clusters)
        options: dict[str, Any] = {
            "factor": factor,
            "cv": cv,
            "cluster": labels or cluster,
        }
        with cautions.quiet():
            try:
                fits[name] = _fit(table[rows], tunings, options)
            except ValueError as error:
                notes.append(f"{name} is left out: {error}")
                continue
            with suppress(ValueError):
                zcurves[name] = estimate_zcurve(table[rows], **options)
    if not fits:
        raise ValueError(" ".join(["There is no group to estimate.", *notes]))
    if lacking := [name for name in fits if name not in zcurves]:
        notes.append(
            f"z-curve is left out for {', '.join(lacking)}. It takes no bounds and no two-way "
            f"clusters, and needs {FEWEST_SCORES} scores between {cv:g} and {UPPER:g}, from "
            "several studies."
        )

    first = next(iter(fits))
    columns = {
        (tuning, name): _column(
            own[tuning],
            fits[first][tuning],
            zcurves.get(name) if tuning == PAPER else None,
        )
        for tuning in tunings
        for name, own in fits.items()
    }
    made = NotedTable(pd.DataFrame(columns).dropna(how="all").fillna(""))
    of_groups = {
        name: list(cautions.carried({key: fit.cautions for key, fit in own.items()}))
        for name, own in fits.items()
    }
    made.attrs["notes"] = [" ".join(_legend(sample, factor, cv, list(fits))), *notes]
    made.attrs["cautions"] = list(cautions.carried(of_groups))
    made.fits = {name: own[PAPER] for name, own in fits.items()}
    return made


def _groups(table: pd.DataFrame, by: Any) -> tuple[dict[str, Any], list[str]]:
    """The rows of each group that gets columns, and notes on any others."""
    if by is None:
        return {"All": slice(None)}, []
    found = group_labels(table, by)
    groups, counts = found.groups, found.groups.value_counts()
    names = sorted(counts.index[counts >= FEW_SCORES])
    if table[by].dtype == "category":
        names.sort(key=lambda name: table[by].cat.codes[groups == name].min())
    notes = [f"{' and '.join(map(repr, x))} count as one group." for x in found.merged]
    if others := groups[~groups.isin(names)].fillna("blank").value_counts().to_dict():
        listed = ", ".join(f"{name} ({count:,})" for name, count in others.items())
        notes.append(
            f"A group needs a label and {FEW_SCORES} scores, which leaves out "
            f"{sum(others.values()):,} of the rows: {shorten(listed, 200)}."
        )
    return {name: (groups == name).to_numpy() for name in names}, notes


def _fit(
    rows: pd.DataFrame, tunings: dict[str, Tuning], options: dict[str, Any]
) -> dict[str, Estimate]:
    """One group's fit under each tuning."""
    fits = {key: estimate(rows, tuning=x, **options) for key, x in tunings.items()}
    if fits[PAPER].share_significant in (0, 1):
        raise ValueError("the method needs both significant and insignificant scores.")
    return fits


def _column(fit: Estimate, first: Estimate, zcurve: Any) -> dict[str, str | None]:
    """One column's cells, with None for any that cannot be had."""

    def shown(value: float, digits: int = 1) -> str | None:
        return None if isnan(value) else f"{value:z.{digits}f}"

    has_interval = not (isnan(fit.se) or fit.out_of_range)
    pvalue = None
    if fit is not first and not isnan(fit.se + first.se):
        p = compare(first, fit, shared=bool(fit.clusters)).pvalue
        pvalue = "< 0.001" if p < 0.001 else shown(p, 3)
    return {
        "Gain": shown(100 * fit.gain),
        "Its standard error": shown(100 * fit.se),
        "95% interval": points(*fit.ci()) if has_interval else "none",
        "θ": shown(fit.theta, 2),
        "Standard error of θ": shown(fit.theta_se, 2),
        "Cutoff J": str(fit.cutoff),
        "Caliper width ε": shown(fit.bandwidth, 2),
        "p-value for the gap": pvalue,
        "z-curve's gain": zcurve and shown(100 * zcurve.gain),
        "z-curve's standard error": zcurve and shown(100 * zcurve.se),
        "Share significant": shown(fit.share_significant, 2),
        "Scores": f"{fit.n:,}",
        "Studies": " and ".join(f"{n:,}" for n in fit.n_clusters) or None,
    }


def _legend(
    sample: Sample, factor: float, cv: float, names: list[str]
) -> Iterator[str]:
    """What a reader needs in order to understand the table."""
    yield (
        f"The gain is the rise, in percentage points, in the share of tests with |t| > {cv:g} "
        f"if every sample were {factor:g} times as large. It assumes that significance alone "
        "sways journals, and θ is the relative chance that an insignificant result is "
        "published. J and ε follow from the number of scores or of studies, with C = 2, "
        "D = 0.05 and, unless stated, σ = 1."
    )
    yield "Errors are clustered." if sample.clusters else "Scores count as independent."
    if names[1:]:
        yield f"Each p-value is for the same gain as {names[0]}."
    if bounds := len(sample.ranges):
        yield f"Scores that were known only as a range, and were filled in: {bounds:,}."
    if sample.source:
        yield f"Data: {sample.source}."
    yield f"Method: Faridani (arXiv:2406.13122), in powergain {__version__}."
