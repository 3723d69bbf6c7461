"""The table of scores that the user gets.

Its provenance is in ``attrs``, which pandas drops when it joins tables. These subclasses
exist to put it back.
"""

from html import escape
from typing import Any, ClassVar

import pandas as pd

from ..inputs import provenance
from ..inputs.cautions import IN_CODE
from ..results.printing import without_maths
from .account import Reading


class ScoresColumn(pd.Series):
    """The column ``t`` of ``Scores``. Every other column is a plain Series."""

    @property
    def _constructor(self) -> type["ScoresColumn"]:
        return ScoresColumn

    @property
    def _constructor_expanddim(self) -> type["Scores"]:
        return Scores

    def __finalize__(
        self, other: Any, method: str | None = None, **options: Any
    ) -> Any:
        super().__finalize__(other, method, **options)  # type: ignore[misc]
        return _after_joining(self, other, method)


class Scores(pd.DataFrame):
    """A DataFrame that remembers how it was read, as do the tables that are made from it."""

    _metadata: ClassVar[list[str]] = ["reading"]
    reading: Reading

    @property
    def _constructor(self) -> type["Scores"]:
        return Scores

    def __getitem__(self, key: Any) -> Any:
        found = super().__getitem__(key)
        if isinstance(found, pd.Series) and found.name == "t":
            return ScoresColumn(found, copy=False).__finalize__(found)
        return found

    def __finalize__(
        self, other: Any, method: str | None = None, **options: Any
    ) -> Any:
        before = vars(self).get("reading")
        super().__finalize__(other, method, **options)  # type: ignore[misc]
        readings = {
            id(r): r for each in _parts(other, method) if (r := reading_of(each))
        }
        if len(readings) == 1 and before is None:
            (self.reading,) = readings.values()
        if reading_of(self) is None:
            vars(self).pop("reading", None)
        return _after_joining(self, other, method)

    @property
    def left_out(self) -> pd.DataFrame:
        """Each row that gave no score, with its line and the reason."""
        return self.reading.left_out.copy()

    def __getattr__(self, name: str) -> Any:  # type: ignore[misc]
        if name == "study" and name not in self.columns:
            raise AttributeError(
                "This table has no study column. Name one with read_scores(..., "
                'study="its heading"), or leave cluster= out if the results are independent.'
            )
        if name in ("reading", "left_out") and name not in self.columns:
            raise AttributeError(
                f"This table was made from several, so it has no one {name}. Ask each of "
                "the tables that read_scores returned."
            )
        return super().__getattr__(name)

    def _account(self) -> str:
        known, reading = provenance.of(self), reading_of(self)
        parts = [f"Source: {known.source}."] if known and known.source else []
        if reading and reading.n == len(self):
            parts += [reading.sentence, *reading.notes]
        return " ".join(parts) if "t_from" in self.columns else ""

    def __repr__(self) -> str:
        return f"{pd.DataFrame(self)!r}\n{self._account()}".rstrip("\n")

    def _repr_html_(self) -> str:
        table = pd.DataFrame(self).to_html(max_rows=10, max_cols=20)
        account = self._account()
        return without_maths(f"{table}<p>{escape(account)}</p>" if account else table)


def reading_of(table: Any) -> Reading | None:
    """How a table was read, if that is known."""
    return vars(table).get("reading") if isinstance(table, Scores) else None


def _parts(other: Any, method: str | None) -> list[Any]:
    """The tables that went into a concat or a merge."""
    if method == "concat":
        return list(getattr(other, "input_objs", None) or other.objs)
    if method == "merge":
        return list(getattr(other, "input_objs", None) or (other.left, other.right))
    return []


def _after_joining(result: Any, other: Any, method: str | None) -> Any:
    parts = [each for each in _parts(other, method) if provenance.of(each)]
    if not parts:
        return result
    whole = provenance.joined([each.attrs[provenance.KEY] for each in parts])
    if method == "merge" and len(result) > sum(map(len, parts)):
        whole = whole.with_caution(
            "A merge added rows to the table, so some scores may now count twice. "
            f'{IN_CODE} merge with validate="many_to_one".'
        )
    if method == "concat" and (shared := _labels_in_several_sheets(parts)):
        whole = whole.with_caution(
            f"The label {str(min(shared, key=str))[:60]!r} names a study in more than one of "
            f"the joined sheets, as do {len(shared) - 1:,} others. Each was taken as one "
            "study. If they are different studies, give them different labels."
        )
    result.attrs[provenance.KEY] = whole
    return result


def _labels_in_several_sheets(parts: list[Any]) -> set[Any]:
    by_sheet: dict[int, set[Any]] = {}
    for each in parts:
        if (
            (reading := reading_of(each))
            and "study" in reading.columns
            and "study" in each
        ):
            by_sheet.setdefault(id(reading), set()).update(each["study"].dropna())
    seen: set[Any] = set()
    shared: set[Any] = set()
    for labels in by_sheet.values():
        shared |= seen & labels
        seen |= labels
    return shared
