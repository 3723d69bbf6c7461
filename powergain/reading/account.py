"""The table of scores that the user gets, and the account of how it was read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ..estimators.spectral import estimate
from ..inputs import arguments, cautions
from ..inputs.arrays import Flags
from ..results.printing import Details, Report, without_maths
from . import numbers, rows
from .columns import Roles
from .statistics import EXPLANATIONS, Kind, Reason, Statistics
from .table import Table

DRAWS = 50  # de-rounding seeds behind the reported spread
_NO_LABEL = ("", "na", "n/a", ".", "ibid", "ibid.", "ditto", '"')


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Reading(Report):
    """How :func:`read_scores` read its source.

    Attributes
    ----------
    origin : str
        The kind of file, with its encoding and separator or its sheet.
    columns : dict
        The columns that were used, by role.
    n, n_converted : int
        The number of scores, and of those that were converted by their degrees of freedom.
    left_out : DataFrame
        Each unused row's ``line``, the ``reason``, and its cells.
    seed : int or None
        The seed for de-rounding, or None if there was none.
    notes, cautions : tuple of str
        Choices that were made, and things that need a look.
    """

    origin: str
    columns: Roles
    n: int
    n_converted: int
    left_out: pd.DataFrame
    seed: int | None
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    _statistics: Statistics

    @property
    def n_left_out(self) -> int:
        """The number of rows that gave no score."""
        return len(self.left_out)

    @property
    def sentence(self) -> str:
        """What was read, in one line."""
        used = "; ".join(
            f"{k} = {', '.join(map(repr, v))}" for k, v in self.columns.items()
        )
        return f"Read {self.n:,} scores and left out {self.n_left_out:,} ({used})."

    def derounded_gains(self, draws: int = DRAWS, **options: Any) -> pd.Series:
        """The gain under each of the de-rounding seeds 0 to ``draws - 1``.

        ``options`` go to :func:`estimate`.
        """
        seeds = range(arguments.whole(draws, "draws", least=2))
        scores = (
            self._statistics.scores(np.random.default_rng(seed)) for seed in seeds
        )
        with cautions.quiet():
            return pd.Series([estimate(t, **options).gain for t in scores], name="gain")

    @cached_property
    def derounding_sd(self) -> float:
        """The standard deviation of the default estimate over 50 de-rounding seeds."""
        return float(self.derounded_gains().std()) if self.n > 1 else np.nan

    def _details(self) -> Details:
        counts = self.left_out["reason"].value_counts()
        details = [("Source", self.origin)]
        details += [
            ("Left out", f"{count:,}: {reason}") for reason, count in counts.items()
        ]
        if self.n_converted:
            details.append(
                ("Converted", f"{self.n_converted:,} by their degrees of freedom")
            )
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

    def _account(self) -> str:
        return " ".join([self.reading.sentence, *self.reading.notes])

    def __repr__(self) -> str:
        return f"{pd.DataFrame(self)!r}\n{self._account()}"

    def _repr_html_(self) -> str:
        table = pd.DataFrame(self).to_html(max_rows=10, max_cols=20)
        return without_maths(f"{table}<p>{escape(self._account())}</p>")


def assemble(
    table: Table, roles: Roles, parsed: rows.Parsed, *, seed: int | None
) -> Scores:
    """The usable rows with their scores, de-rounded if there is a seed."""
    used = parsed.reasons == 0
    left_out = _left_out(table, parsed)
    if not used.any():
        first = left_out.iloc[0]
        raise ValueError(
            f"None of the {len(used):,} rows gives a score. On line {first.line} the reason "
            f"is: {first.reason}. Check that these are the right columns: {roles}."
        )
    statistics = Statistics({k: v[used] for k, v in parsed.statistics.fields.items()})
    statistics = _pair_digits(statistics, parsed.stored[used])
    rng = None if seed is None else np.random.default_rng(seed)

    own = table.cells[used]
    new: dict[str, Any] = {"t": statistics.scores(rng)}
    if table.from_grid:
        own = pd.DataFrame(
            {
                name: _tidy(own[name].tolist(), name in roles.get("study", []))
                for name in own
            }
        )
    if "study" in roles:
        new["study"] = _labels(own[roles["study"][0]])
        own = own.drop(columns="study") if roles["study"] == ["study"] else own
    new["t_from"] = parsed.origins[used]
    scores = Scores(_before(pd.DataFrame(new, index=own.index), own))
    if not table.own_index:
        scores.index = pd.RangeIndex(len(scores))

    unlabelled = np.zeros(len(used), dtype=bool)
    unlabelled[used] = scores["study"].isna() if "study" in roles else False
    normal = np.isin(statistics["kind"], (Kind.P, Kind.ONE_SIDED_P))
    scores.reading = Reading(
        origin=table.origin,
        columns=roles,
        n=len(scores),
        n_converted=int((np.isfinite(statistics["df"]) & ~normal).sum()),
        left_out=left_out,
        seed=seed,
        notes=tuple(table.notes),
        cautions=(*_cautions(table, parsed, unlabelled, seed), *parsed.cautions),
        _statistics=statistics,
    )
    return scores


def _before(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """Our columns, then the user's, renamed where the names would clash."""
    renamed = theirs.rename(columns={name: f"{name} (as given)" for name in ours})
    return pd.concat([ours, renamed], axis=1)


def _left_out(table: Table, parsed: rows.Parsed) -> pd.DataFrame:
    unused = parsed.reasons > 0
    reasons = [EXPLANATIONS[Reason(code)] for code in parsed.reasons[unused]]
    cells = table.cells[unused].reset_index(drop=True)
    ours = pd.DataFrame(
        {"line": table.lines[unused], "reason": pd.Series(reasons, dtype=str)}
    )
    return _before(ours, cells.astype(str) if table.from_grid else cells)


def _pair_digits(statistics: Statistics, stored: Flags) -> Statistics:
    """Stored numbers have lost their last zeros, so give a row's numbers its longest."""
    units = np.array([statistics[f"unit_{name}"] for name in "abc"])
    finest = np.where(units > 0, units, np.inf).min(axis=0)
    paired = stored & np.isin(statistics["kind"], (Kind.SE, Kind.INTERVAL))
    a, b, c = np.where(paired & (units > 0), finest, units)
    return statistics.replace(unit_a=a, unit_b=b, unit_c=c)


def _tidy(cells: list[str], is_label: bool) -> pd.Series:
    """A column of text as numbers if that loses nothing, or else trimmed."""
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    texts = [" ".join(cell.split()) or None for cell in distinct.tolist()]
    plain = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+|,(?![0-9]{3}$)[0-9]+)?")
    if not is_label and all(text is None or plain.fullmatch(text) for text in texts):
        values = np.array([float((text or "nan").replace(",", ".")) for text in texts])
        return pd.Series(
            (values if (values % 1 != 0).any() else values.astype(int))[codes]
        )
    return pd.Series(np.array(texts, dtype=object)[codes])


def _labels(column: pd.Series) -> pd.Series:
    """Study labels without the stray spaces that would split one study in two."""
    if pd.api.types.is_numeric_dtype(column):
        return column

    def trim(label: Any) -> Any:
        if not isinstance(label, str):
            return label
        return None if numbers.tidy(label) in _NO_LABEL else " ".join(label.split())

    return column.map({label: trim(label) for label in column.dropna().unique()})


def _cautions(
    table: Table, parsed: rows.Parsed, unlabelled: Flags, seed: int | None
) -> Iterator[str]:
    unused = parsed.reasons > 0
    if unused.any():
        yield (
            f"Left out {unused.sum():,} of {len(unused):,} rows. The result's left_out "
            "lists each with its line and the reason."
        )
    if count := np.isin(parsed.reasons, (Reason.BOUND, Reason.NOT_SIGNIFICANT)).sum():
        yield (
            f'Of these, {count:,} gave only a bound or a verdict, such as "p < .05" or "ns". '
            "Leaving them out biases the answer, because they are missing according to "
            "their size: losing significant results understates power, and losing "
            "insignificant ones looks like publication bias. Recover their values if you can."
        )
    if unlabelled.any():
        yield (
            f"The study is blank on {table.where(unlabelled)}. Fill it in before "
            "clustering; if a blank means the same as above, use scores.study.ffill()."
        )
    if seed is not None and (count := (parsed.stored & ~unused).sum()):
        yield (
            f"De-rounding had to guess the digits of {count:,} rows that are stored as "
            "numbers, which lose trailing zeros (0.10 becomes 0.1). That adds too much "
            "noise. Store them as text, or give their cells a format such as 0.00."
        )
