"""What is known of where a table's scores came from, and how that survives pandas."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .cautions import IN_CODE

KEY = "powergain"  # in a table's ``attrs``


@dataclass(frozen=True)
class Provenance:
    """What ``read_scores`` leaves with a table, for the estimators to find."""

    source: str | None = None
    cautions: tuple[str, ...] = ()
    has_study: bool = False  # whether the sheet named its studies
    ignores_study: bool = False  # whether the user said study=False
    bounded: float = 0.0  # the share of rows that had only a range

    def with_caution(self, caution: str) -> "Provenance":
        """A copy with one more caution."""
        return replace(self, cautions=tuple(dict.fromkeys([*self.cautions, caution])))


def of(table: Any) -> Provenance | None:
    """The provenance of a table or a column, if it has one."""
    found = getattr(table, "attrs", {}).get(KEY)
    return found if isinstance(found, Provenance) else None


def joined(parts: Sequence[Provenance]) -> Provenance:
    """The provenance of a table that was made from several."""
    if len(distinct := list(dict.fromkeys(parts))) == 1:
        return distinct[0]
    sources = dict.fromkeys(each.source or "a table in memory" for each in distinct)
    cautions = (
        f"In {each.source}: {caution}" if each.source and len(sources) > 1 else caution
        for each in distinct
        for caution in each.cautions
    )
    whole = Provenance(
        " and ".join(sources) if any(each.source for each in distinct) else None,
        tuple(dict.fromkeys(cautions)),
        has_study=any(each.has_study for each in distinct),
        ignores_study=all(each.ignores_study for each in distinct),
        bounded=min(each.bounded for each in distinct),
    )
    if whole.ignores_study != any(each.ignores_study for each in distinct):
        return whole.with_caution(
            "Only some of the joined sheets were read without their studies, so all are "
            f"clustered by study. {IN_CODE} pass cluster=False if that is wrong."
        )
    return whole


def about_losses(table: Any, cluster: Any) -> Iterator[str]:
    """What a table from ``read_scores`` has lost on its way to an estimator."""
    known = of(table)
    if known is None and "t_from" in table.columns:
        yield (
            "This table was once read from a sheet, but the record of that is gone, with "
            "any cautions, the sheet's name, and any mark that it is simulated. "
            f"{IN_CODE} put the table from read_scores first in a merge or a concat, or "
            "read it again."
        )
    if known and known.has_study and cluster is None:
        yield (
            "The sheet named its studies, but this table has no column called study, so the "
            "scores were taken as independent and the interval may be too narrow. "
            f"{IN_CODE} name the column with cluster=, or pass cluster=False."
        )
    if known and {"t", "t_min", "t_max"} <= set(table.columns):
        filled = table["t"].notna() & (table["t_min"] < table["t_max"])
        if count := int(filled.sum()):
            yield (
                f"A score has been filled into {count:,} rows that had only a bound, and was "
                f"taken as exact. {IN_CODE} fillna does this: leave their t as NaN."
            )
