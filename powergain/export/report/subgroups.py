"""Splitting a literature by one of its columns, and fitting each part."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ...estimators.comparison import Comparison, compare
from ...estimators.constrained import ConstrainedEstimate
from ...inputs.cautions import FEW_SCORES

if TYPE_CHECKING:
    import pandas as pd

MOST_GROUPS = 12
BLANK = "(blank)"


@dataclass(frozen=True)
class Subgroups:
    """The fit of each part, the comparisons between parts, and what was done to the labels."""

    column: str
    fits: dict[str, ConstrainedEstimate] = field(default_factory=dict)
    gaps: dict[tuple[str, str], Comparison] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def group_labels(table: pd.DataFrame, by: Any) -> tuple[pd.Series, list[str]]:
    """Each row's group. Labels that differ only in case or spaces take the commonest form."""
    if list(table.columns).count(by) != 1:
        raise ValueError(
            f"by={by!r} does not pick out one column. Choose from {list(table)}."
        )
    given = table[by].astype(object).where(table[by].notna(), "").map(str)
    spellings: dict[str, list[str]] = {}
    for label in given.value_counts().index:
        key = "".join(unicodedata.normalize("NFKC", label).casefold().split())
        spellings.setdefault(key, []).append(label)
    names = {
        x: " ".join(each[0].split()) or BLANK
        for each in spellings.values()
        for x in each
    }
    notes = [
        f"The labels {', '.join(map(repr, each))} differ only in case or spaces, and were "
        "taken as one group."
        for each in spellings.values()
        if len(each) > 1
    ]
    labels = given.map(names)
    if (count := int((labels.value_counts() >= FEW_SCORES).sum())) > MOST_GROUPS:
        raise ValueError(
            f"{by!r} has {count} sizeable groups, and a report takes at most {MOST_GROUPS}. "
            "Merge some in a new column, or choose another."
        )
    return labels, notes


def split(
    table: pd.DataFrame,
    labels: pd.Series,
    whole: ConstrainedEstimate,
    fit: Callable[[pd.DataFrame], ConstrainedEstimate],
    found: Subgroups,
) -> None:
    """Fill ``found``: two groups are set against each other, and more against the rest."""

    def usable(rows: Any) -> bool:
        clustered = all(len(set(each.codes[rows])) > 1 for each in whole.clusters)
        return rows.sum() >= FEW_SCORES and clustered

    counts = labels.value_counts()
    members = {
        name: (labels == name).to_numpy()
        for name in sorted(counts.index[counts >= FEW_SCORES])
    }
    found.fits.update(
        {name: fit(table[rows]) for name, rows in members.items() if usable(rows)}
    )
    if small := [
        f"{name!r} ({n:,})" for name, n in counts.items() if name not in found.fits
    ]:
        more = f" and {len(small) - 20:,} more" * (len(small) > 20)
        found.notes.append(
            f"With under {FEW_SCORES} results or only one study, these groups count in the "
            f"whole but have no estimate of their own: {', '.join(small[:20])}{more}."
        )
    shared = bool(whole.clusters)
    if len(found.fits) == 2:
        first, second = found.fits
        found.gaps[first, second] = compare(*found.fits.values(), shared=shared)
    elif len(found.fits) > 2:
        for name, part in found.fits.items():
            found.gaps[name, "the rest"] = compare(
                part, fit(table[~members[name]]), shared=shared
            )
        found.notes.append("Among several comparisons, one may stand out by chance.")
