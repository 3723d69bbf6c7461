"""Each row's group, from one of a table's columns."""

import unicodedata
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...inputs.cautions import FEW_SCORES

MOST_GROUPS = 12


@dataclass(frozen=True)
class Labels:
    """Each row's group, or NaN if it is blank, and the spellings that were merged."""

    column: str
    groups: pd.Series
    merged: list[list[str]]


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
    spellings.pop("", None)
    names = {x: " ".join(each[0].split()) for each in spellings.values() for x in each}
    labels = given.map(names)
    if (count := int((labels.value_counts() >= FEW_SCORES).sum())) > MOST_GROUPS:
        raise ValueError(
            f"{by!r} has {count} sizeable groups, and a report takes at most {MOST_GROUPS}. "
            "Merge some in a new column, or choose another."
        )
    return Labels(str(by), labels, [x for x in spellings.values() if len(x) > 1])


def _as_text(label: Any) -> str:
    """A blank cell turns a column of years into floats, which are still to read as years."""
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)
