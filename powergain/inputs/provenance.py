"""Where a table's scores came from, and what has been done to them since.

``read_scores`` leaves a record in ``attrs``, as plain data so that any format can store it.
Nothing follows the table after that. When it is used, its rows are compared with the record.
"""

from base64 import b64decode, b64encode
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .arrays import Floats
from .messages import Caution

KEY = "powergain"  # in a table's ``attrs``
MARK = " (SIMULATED: no real studies)"
# A simulated sheet's name is in each row too, where no join or change of format can drop it.
MARK_COLUMN = "t_source"
ALTERED = ", with rows added or changed"  # after the name of a source
VARIED = 20  # Among fewer distinct scores, any pattern of ties may be honest.


@dataclass(frozen=True)
class Record:
    """What was known of a table when it was read. Stored tables hold these names."""

    source: str | None = None
    cautions: tuple[Caution, ...] = ()
    has_study: bool = False  # whether the sheet put several rows in one study
    ignores_study: bool = False  # whether the user said study=False
    bounded: float = 0.0  # the share of rows that had only a range
    sizes: str = ""  # every row's |t|, packed

    def attach(self, table: Any) -> None:
        """Leave this record with a table."""
        table.attrs[KEY] = vars(self) | {
            "cautions": [str(each) for each in self.cautions],
            "coded": [[each.code, each.plain, each.in_code] for each in self.cautions],
        }


class Provenance(dict[str, Any]):
    """The class that a pickle from 19d5a13 names for its record. It opens as plain data."""

    __setstate__ = dict.update

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


@dataclass(frozen=True)
class Changes:
    """What a table's contents show to have happened to it."""

    unrecorded: bool = False  # It was read from a sheet, and has lost its record.
    added: int = 0  # rows that the sheet does not account for
    repeated: int = 0  # rows that copy another
    filled: int = 0  # rows with a range, into which a score was put


def restored(stored: str) -> Caution:
    """A stored caution. Until 0.3.0 it was bare text, with any remedy after fixed words."""
    if isinstance(stored, Caution):
        return stored
    return Caution("stored", *stored.split(" In code, ", 1))


def of(table: Any) -> Record:
    """The record of a table or a column. It is empty if there is none."""
    found = getattr(table, "attrs", {}).get(KEY, {})
    known = {f.name: found[f.name] for f in fields(Record) if f.name in found}
    coded = tuple(Caution(*parts) for parts in found.get("coded", ()))
    known["cautions"] = coded or tuple(map(restored, found.get("cautions", ())))
    known.setdefault("ignores_study", found.get("study") is False)  # as 5e51890 had it
    return Record(**known)


def marked(table: Any, source: str | None) -> Any:
    """A table with the name of its source in each row, if that is simulated."""
    if MARK not in (source or "") or MARK_COLUMN in table:
        return table
    return table.assign(**{MARK_COLUMN: source})


def with_marks(source: str | None, table: Any) -> str | None:
    """The name of a source, and that of each other simulated sheet that a table holds."""
    names = [of(table).source]
    for place, column in enumerate(getattr(table, "columns", ())):
        if str(column).startswith(MARK_COLUMN):  # A merge may have added a suffix.
            names += table.iloc[:, place].unique().tolist()
    for name in map(str, names):
        if MARK in name and name not in (source or ""):
            source = f"{source} and {name}" if source else name
    return source


def packed(t: Any) -> str:
    """Scores as one string, which pandas need not copy each time that it copies ``attrs``."""
    return b64encode(_sizes(t).tobytes()).decode()


def _sizes(t: Any) -> np.ndarray:
    """Sorted sizes in single precision, which a trip through a text file leaves alone."""
    return np.sort(np.minimum(np.abs(np.asarray(t, float)), 1e30).astype("<f4"))


def surplus(t: Floats, sheet: str) -> tuple[int, bool]:
    """The fewest rows that are beyond a packed sheet, and whether any has a new score.

    A row with only a range, whose ``t`` is NaN, may be any row that is not otherwise there.
    """
    then = np.frombuffer(b64decode(sheet), "<f4")
    values, counts = np.unique(_sizes(t[~np.isnan(t)]), return_counts=True)
    had = np.searchsorted(then, values, "right") - np.searchsorted(then, values)
    extra = max(np.maximum(counts - had, 0).sum(), len(t) - len(then))
    return int(extra), bool((had == 0).any())


def changes(table: Any, t: Floats) -> Changes:
    """Judge a table or a column by its contents. ``t`` has its scores' sizes, or NaN."""
    if not hasattr(table, "iloc"):
        return Changes()
    rows = table if table.ndim == 2 else table.to_frame("t")
    is_recorded, filled = KEY in table.attrs, np.zeros(len(t), bool)
    if is_recorded and {"t_min", "t_max"} <= set(rows):
        ranged = (rows["t_min"] < rows["t_max"]).to_numpy(bool, na_value=False)
        filled = ranged & ~np.isnan(t)
    t, sheet = np.where(filled, np.nan, t), of(table).sizes
    added, is_new = surplus(t, sheet) if sheet else (0, False)
    repeated = added if added and not is_new else _copies(rows, t)
    identity = [name for name in ("t", "study") if name in rows]
    if repeated and repeated > rows.duplicated(identity).sum():
        repeated = 0  # The same score in another study is no copy.
    elif not is_new:
        added = 0
    if is_recorded and "t_from" in rows:
        added = max(added, int(rows["t_from"].isna().to_numpy().sum()))
    unrecorded = not is_recorded and "t_from" in rows
    return Changes(unrecorded, added, repeated, int(filled.sum()))


def _copies(rows: Any, t: Floats) -> int:
    """The repeated rows that show without a record, in patterns that ties do not make."""
    exact = ~np.isnan(t)
    counts = np.unique(t[exact], return_counts=True)[1]
    if len(counts) < VARIED:
        return 0
    if (times := int(np.gcd.reduce(counts))) > 1:
        return int(counts.sum()) // times * (times - 1)
    if rows.index.is_unique or rows.index.names != [None]:
        return 0
    # Rows that share a label in the index are seldom alike in all else, unless copied.
    cells = rows[exact].set_axis(range(rows.shape[1]), axis=1).reset_index()
    cells = cells.astype({name: str for name in cells if cells[name].dtype == object})
    labelled = cells["index"].value_counts()
    alike = cells.groupby(list(cells), dropna=False, observed=True, sort=False).size()
    pairs, twins = ((each * (each - 1)).sum() for each in (labelled, alike))
    return len(cells) - len(alike) if twins > pairs / 4 else 0
