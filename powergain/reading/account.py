"""The table of scores that the user gets, and the account of how it was read."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from html import escape
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ..estimators.constrained import estimate_constrained
from ..estimators.spectral import estimate
from ..inputs import arguments, cautions
from ..inputs.arrays import Flags, Floats
from ..inputs.sample import NOTES
from ..results.printing import Details, Report, without_maths
from . import files, labels, rungs
from .request import Doubt, Request, Roles, label
from .rows import Parsed
from .statistics import Kind, Reason, Statistics
from .table import Column, Stored, Table, distinct

DRAWS = 50  # de-rounding seeds behind the reported spread
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+|,(?![0-9]{3}$)[0-9]+)?|")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Reading(Report):
    """How :func:`read_scores` read its source.

    Attributes
    ----------
    source : str or None
        The name of the file, if it has one, marked if its title says SIMULATED.
    origin : str
        The kind of file, with its encoding and separator or its sheet.
    columns : dict
        The columns that were used, by role.
    n, n_converted, n_bounded : int
        The number of rows kept, of scores converted by their degrees of freedom, and of
        rows that have only a range.
    other_bounds : DataFrame or None
        ``t``, ``t_min``, ``t_max`` and ``study`` under the other meaning of each bound
        that has two, such as ``p < .05``. None if there is no such bound.
    left_out : DataFrame
        Each unused row's ``line``, the ``reason``, and its cells.
    seed : int or None
        The seed for de-rounding, or None if there was none.
    notes, cautions : tuple of str
        Choices that were made, and things that need a look.
    """

    source: str | None = None
    origin: str
    columns: Roles
    n: int
    n_converted: int
    n_bounded: int
    other_bounds: pd.DataFrame | None
    left_out: pd.DataFrame
    seed: int | None
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    _draw: Callable[[int | None], pd.DataFrame]

    @property
    def n_left_out(self) -> int:
        """The number of rows that gave no score."""
        return len(self.left_out)

    @property
    def sentence(self) -> str:
        """What was read, in one line."""
        used = "; ".join(f"{k} = {str(v)[1:-1]}" for k, v in self.columns.items())
        return f"Read {self.n:,} scores and left out {self.n_left_out:,} ({used})."

    def derounded_gains(self, draws: int = DRAWS, **options: Any) -> pd.Series:
        """The gain under each of the de-rounding seeds 0 to ``draws - 1``.

        ``options`` go to :func:`estimate`.
        """
        seeds = range(arguments.whole(draws, "draws", least=2))
        scores = (self._draw(seed) for seed in seeds)
        with cautions.quiet():
            return pd.Series([estimate(t, **options).gain for t in scores], name="gain")

    @cached_property
    def derounding_sd(self) -> float:
        """The standard deviation of the default estimate over 50 de-rounding seeds."""
        return (
            float(self.derounded_gains().std())
            if self.n - self.n_bounded > 1
            else np.nan
        )

    @property
    def both_meanings(self) -> tuple[pd.DataFrame, pd.DataFrame] | None:
        """The scores as read, and ``other_bounds``, if any bound has two meanings.

        :meta private:
        """
        if self.other_bounds is None or self.n < 2:
            return None
        return self._draw(self.seed), self.other_bounds

    @cached_property
    def other_meaning(self) -> tuple[float, float] | None:
        """The constrained gain from doubling as read, and with ``other_bounds``, if any."""
        if not (tables := self.both_meanings):
            return None
        with cautions.quiet():
            ours, other = (
                estimate_constrained(each, cluster=False).gain for each in tables
            )
        return ours, other

    def _details(self) -> Details:
        counts = self.left_out["reason"].value_counts()
        details = [("Format", self.origin)]
        details += [("Left out", f"{n:,}: {reason}") for reason, n in counts.items()]
        if count := self.n_converted:
            details.append(("Converted", f"{count:,} by their degrees of freedom"))
        if count := self.n_bounded:
            details.append(("Bounded", f"{count:,} kept as a range of |t|"))
        if self.other_meaning is not None:
            ours, other = (f"{100 * gain:.1f}" for gain in self.other_meaning)
            moved = f"doubling gains {ours} points as read, and {other} if read the other way"
            details.append(("Two meanings", moved))
        if self.seed is not None:
            spread = f"over {DRAWS} seeds the gain from doubling has SD {self.derounding_sd:.4f}"
            details.append(("De-rounded", f"seed {self.seed}; {spread}"))
        return details + [("Note", note) for note in self.notes]


class Scores(pd.DataFrame):
    """A DataFrame that remembers how it was read. Tables made from it are plain ones."""

    _metadata: ClassVar[list[str]] = ["reading"]
    reading: Reading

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
        return super().__getattr__(name)

    def _account(self) -> str:
        source = [f"Source: {self.reading.source}."] if self.reading.source else []
        return " ".join([*source, self.reading.sentence, *self.reading.notes])

    def __repr__(self) -> str:
        return f"{pd.DataFrame(self)!r}\n{self._account()}"

    def _repr_html_(self) -> str:
        table = pd.DataFrame(self).to_html(max_rows=10, max_cols=20)
        return without_maths(f"{table}<p>{escape(self._account())}</p>")


def assemble(
    table: Table, parsed: Parsed, request: Request, source: str | None
) -> Scores:
    """The usable rows with their scores, de-rounded if that was asked for."""
    roles, exact = parsed.cells.roles, parsed.reasons == 0
    seed = request["seed"] if request["deround"] else None
    ends = rungs.ranges(table, parsed, request["stars"]) if request["bounds"] else None
    used = exact if ends is None else exact | ~np.isnan(ends[0])
    left_out = _left_out(table, parsed, ~used)
    if not used.any():
        raise Doubt(
            f"None of the {len(used):,} rows gives a score. On line {left_out.line[0]} the "
            f"reason is: {left_out.reason[0]}. Check that these are the right columns: {roles}.",
            {"bounds": True},
        )
    statistics = parsed.statistics
    if not exact.all():
        statistics = Statistics({k: v[exact] for k, v in statistics.fields.items()})
    if seed is not None:
        statistics = _guess_digits(table, parsed, statistics)
    ranges = (None, None) if ends is None else (ends[:2, used], ends[2:, used])
    draw, other = (partial(_draw, statistics, exact[used], each) for each in ranges)
    study, own = _own_columns(table, roles, used)
    ours = draw(seed).assign(**study).set_axis(own.index)
    others = None
    if ends is not None and not np.array_equal(ends[:2], ends[2:], equal_nan=True):
        others = other(seed).assign(**study).set_axis(own.index)
    origins = pd.Series([label(each.roles) for each in parsed.sources])
    telling = np.argmax([each.faults for each in parsed.sources], axis=0)
    ours["t_from"] = origins.array.take(np.where(exact, parsed.choice, telling)[used])
    scores = Scores(_before(ours, own))
    if "SIMULATED" in table.above:
        source = f"{source or 'a sheet'} (SIMULATED: no real studies)"

    _caution(table, parsed, used, ours)
    hidden = {"df1", "test", "t_min", "t_max"} | (set() if "r" in roles else {"n"})
    scores.reading = Reading(
        source=source,
        origin=table.origin,
        columns={r.replace("saved", "t"): roles[r] for r in roles if r not in hidden},
        n=len(scores),
        n_converted=int(statistics.converted.sum()),
        n_bounded=int((used & ~exact).sum()),
        other_bounds=others,
        left_out=left_out,
        seed=seed,
        notes=tuple(dict.fromkeys(table.notes)),
        cautions=tuple(table.cautions),
        _draw=draw,
    )
    studied = request["study"] is not False
    scores.attrs[NOTES] = {
        "source": source,
        "cautions": scores.reading.cautions,
        "study": studied,
        "bounded": scores.reading.n_bounded / len(scores),
    }
    return scores


def _own_columns(table: Table, roles: Roles, used: Flags) -> tuple[dict, pd.DataFrame]:
    """The column of studies, if there is one, and the user's other columns."""
    own, study = table.cells[used], {}
    if table.origin != files.IN_MEMORY:
        own = own.reset_index(drop=True)
    tidy = partial(labels.tidy, saved="saved" in roles)
    for name in roles.get("study", []):
        if table.from_grid:
            study["study"] = _texts(table.column(name), used, tidy)
        else:
            tidied = {each: tidy(each) for each in own[name].dropna().unique()}
            study["study"] = own[name].map(tidied).array
        own = own.drop(columns="study") if name == "study" else own
    for name in own.columns if table.from_grid else []:
        own[name] = _typed(table.column(name), used, [name] == roles.get("study"))
    return study, own


def _draw(
    statistics: Statistics, exact: Flags, ends: Floats | None, seed: int | None
) -> pd.DataFrame:
    """The scores under one seed for de-rounding, with their ranges if bounds are kept."""
    t = np.full(len(exact), np.nan)
    rng = None if seed is None else np.random.default_rng(seed)
    t[exact] = statistics.scores(rng) if rng else statistics.as_typed
    if ends is None:
        return pd.DataFrame({"t": t})
    low, high = np.where(exact, np.abs(t), ends)
    return pd.DataFrame({"t": t, "t_min": low, "t_max": high})


def _before(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """Our columns, then the user's, renamed where the names would clash."""
    given = [f"{n} (as given)" if n in ours else n for n in theirs]
    return pd.concat([ours, theirs.set_axis(distinct(given), axis=1)], axis=1)


def _left_out(table: Table, parsed: Parsed, unused: Flags) -> pd.DataFrame:
    words = pd.Series([reason.words for reason in Reason]).array
    lines = table.cells.index[unused].to_numpy()
    ours = pd.DataFrame({"line": lines, "reason": words.take(parsed.reasons[unused])})
    cells = table.cells[unused].reset_index(drop=True)
    return _before(ours, cells.astype(str) if table.from_grid else cells)


def _guess_digits(table: Table, parsed: Parsed, statistics: Statistics) -> Statistics:
    """Stored numbers have lost their last zeros, so give a row's numbers its longest."""
    each = [[n for ns in s.roles.values() for n in ns] for s in parsed.sources]
    marks = [np.any([table.marked(n, Stored) for n in ns], axis=0) for ns in each]
    stored = np.choose(parsed.choice, marks)[parsed.reasons == 0]
    if stored.any():
        table.cautions.append(
            f"De-rounding had to guess the digits of {stored.sum():,} rows that are stored as "
            "numbers, which lose trailing zeros (0.10 becomes 0.1). That adds too much "
            "noise. Store them as text, or give their cells a format such as 0.00."
        )
    units = np.array([statistics[f"unit_{name}"] for name in "abc"])
    paired = stored & np.isin(statistics["kind"], (Kind.SE, Kind.INTERVAL))
    paired &= ~parsed.given_by("counts", "means")[parsed.reasons == 0]
    a, b, c = np.where(paired & (units > 0), statistics.finest_unit, units)
    return statistics.replace(unit_a=a, unit_b=b, unit_c=c)


def _texts(column: Column, used: Flags, tidy: Callable[[str], Any]) -> Any:
    """A column of text, with each cell tidied."""
    return pd.Series(list(map(tidy, column.cells))).array.take(column.codes[used])


def _typed(column: Column, used: Flags, is_label: bool) -> Any:
    """A column of text as numbers if that loses nothing, or else trimmed."""
    values, codes = column.plain.copy(), column.codes[used]
    rest = pd.unique(codes[np.isnan(values[codes])])
    cells = [cell.strip() for cell in column.cells[rest]]
    if is_label or not all(map(_DECIMAL.fullmatch, cells)):
        return _texts(column, used, lambda cell: " ".join(cell.split()) or None)
    values[rest] = [float(cell.replace(",", ".") or "nan") for cell in cells]
    return values[codes].astype(float if (values[codes] % 1 != 0).any() else int)


def _caution(table: Table, parsed: Parsed, used: Flags, ours: pd.DataFrame) -> None:
    """Put what was lost before the other cautions."""
    found = []
    if not used.all():
        found.append(
            f"Left out {(~used).sum():,} of {len(used):,} rows. "
            f"{cautions.IN_CODE} the result's left_out lists each with its line and the reason."
        )
    count = np.isin(parsed.reasons, (Reason.BOUND, Reason.VERDICT)).sum()
    if count and "t_min" not in ours:
        found.append(
            f"Of these, {count:,} gave only a bound or a verdict. Leaving them out biases the "
            'answer: losing the "p < .001" rows usually overstates the gain. Losing the "ns" '
            "rows looks like publication bias, and tends to overstate it too unless that is "
            f"corrected for. {cautions.IN_CODE} pass bounds=True to keep them."
        )
    if "study" in ours and (blank := ours["study"].isna().to_numpy()).any():
        rows_blank = np.isin(np.arange(len(used)), np.flatnonzero(used)[blank])
        found.append(
            f"The study is blank on {table.where(rows_blank)}. Fill it in before "
            f"clustering. {cautions.IN_CODE} use scores.study.ffill() if a blank means the "
            "same as above."
        )
    table.cautions[:0] = found
