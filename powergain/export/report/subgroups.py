"""Splitting a literature by one of its columns, and fitting each part."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...estimators.comparison import Comparison, compare
from ...estimators.constrained import ConstrainedEstimate
from ...inputs.arrays import Flags
from ...inputs.cautions import FEW_SCORES

if TYPE_CHECKING:
    import pandas as pd

MOST_GROUPS = 12
MOST_NAMED = 10
BLANK, THE_REST = "(blank)", "the rest"


@dataclass(frozen=True)
class Labels:
    """Each row's group, and what was done to the labels."""

    column: str
    groups: pd.Series
    notes: list[str]


@dataclass(frozen=True)
class Subgroups:
    """The fit of each part, and the comparisons between parts."""

    column: str
    fits: dict[str, ConstrainedEstimate]
    gaps: dict[tuple[str, str], Comparison]
    notes: list[str]


def group_labels(table: pd.DataFrame, by: Any) -> Labels:
    """Each row's group. Labels that differ only in case or spaces take the commonest form."""
    if list(table.columns).count(by) != 1:
        raise ValueError(
            f"by={by!r} does not pick out one column. Choose from {list(table)}."
        )
    given = table[by].astype(object).where(table[by].notna(), "").map(_as_text)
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
    return Labels(str(by), labels, notes)


def _as_text(label: Any) -> str:
    """A blank cell turns a column of years into floats, which are still to read as years."""
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)


def compare_groups(
    table: pd.DataFrame,
    labels: Labels,
    whole: ConstrainedEstimate,
    fit: Callable[[pd.DataFrame], ConstrainedEstimate],
) -> Subgroups:
    """Two groups are set against each other, and each of more against all other rows."""

    def usable(rows: Flags) -> bool:
        significant = whole.scores[rows] > whole.cv
        mixed = 0 < significant.sum() < len(significant)
        return mixed and all(len(set(each.codes[rows])) > 1 for each in whole.clusters)

    counts = labels.groups.value_counts()
    sizeable = sorted(counts.index[counts >= FEW_SCORES])
    members = {name: (labels.groups == name).to_numpy() for name in sizeable}
    fits = {name: fit(table[rows]) for name, rows in members.items() if usable(rows)}

    notes, pairs = list(labels.notes), {}
    if small := [f"{name!r} ({n:,})" for name, n in counts.items() if name not in fits]:
        more = f" and {len(small) - MOST_NAMED:,} more" * (len(small) > MOST_NAMED)
        notes.append(
            f"A group needs {FEW_SCORES} results, from more than one study, with both "
            "significant and insignificant ones among them. These groups count in the "
            f"whole but have no range of their own: {', '.join(small[:MOST_NAMED])}{more}."
        )
    if len(fits) == 2:
        first, second = fits
        pairs[first, second] = fits[first], fits[second]
    elif len(fits) > 2:
        for name, part in fits.items():
            pairs[name, THE_REST] = part, fit(table[~members[name]])
        notes.append("Among several comparisons, one may stand out by chance.")
    gaps = {
        names: compare(*pair, shared=bool(whole.clusters))
        for names, pair in pairs.items()
        if not any(each.rejected for each in pair)
    }
    if len(gaps) < len(pairs):
        notes.append("No comparison is made where either side rules out the condition.")
    return Subgroups(labels.column, fits, gaps, notes)
