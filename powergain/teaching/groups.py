"""Going through a reader's own groups of scores."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..inputs.cautions import FEW_SCORES
from ..inputs.sample import read_sample


def usable(literatures: Mapping[Any, Any]) -> Iterator[tuple[Any, Any]]:
    """Each name and table that is fit to estimate. It prints why any other is left out."""
    largest = max(map(len, literatures.values()), default=0)
    for name, table in literatures.items():
        try:
            if len(table) < FEW_SCORES <= largest:
                raise ValueError(
                    f"it has {len(table)} of the {FEW_SCORES} scores that it needs."
                )
            read_sample(table, None)
        except ValueError as reason:
            print(f"{name} is left out: {reason}")
        else:
            yield name, table
