"""From checked rows to the ``Scores`` that the user gets, with their ``Reading``."""

from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

from ..estimators.constrained import estimate_constrained
from ..inputs import cautions, provenance
from ..inputs.arrays import Flags, Floats
from ..inputs.messages import Caution
from . import own_columns
from .account import Reading
from .checks import Sheet, losses
from .column import Stored
from .diagnostics import Concern, Diagnostic, Note
from .roles import SUMMARIES, Role, columns_of, label
from .scores import Scores
from .scoring import working
from .scoring.rows import Source
from .statistics import Kind, Reason, Statistics
from .table import distinct

VISIBLE = 0.005  # A smaller change rounds to no points.
TRIAL_SEEDS = 5


def assemble(sheet: Sheet, diagnostics: list[Diagnostic], source: str | None) -> Scores:
    """The usable rows with their scores, de-rounded if that was asked for."""
    table, options, _, rows = sheet
    used, statistics = rows.used, rows.statistics.subset(rows.exact)
    seed = options.seed if options.deround else None
    if seed is not None:
        statistics, guessed = _guess_digits(sheet, statistics)
        diagnostics = [*diagnostics, *guessed]
    study, own = own_columns.of_used_rows(sheet)

    def framed(scores: pd.DataFrame) -> pd.DataFrame:
        labelled = scores if study is None else scores.assign(study=study)
        return labelled.set_axis(own.index)

    as_read, other_bounds = None, None
    if rows.ranges is not None:
        as_read, otherwise = np.split(rows.ranges[:, used], 2)
        if not np.array_equal(as_read, otherwise, equal_nan=True):
            other_bounds = framed(_draw(statistics, rows.exact[used], otherwise, seed))
    draw = partial(_draw, statistics, rows.exact[used], as_read)
    labels = pd.Series([label(each.roles) for each in rows.sources]).array
    ours = framed(draw(seed)).assign(t_from=labels.take(rows.origin[used]))
    if "SIMULATED" in table.above:
        source = f"{source or 'a sheet'}{provenance.MARK}"
    source = provenance.with_marks(source, own)
    diagnostics = list(dict.fromkeys([*losses.check(sheet), *diagnostics]))

    scores = Scores(provenance.marked(_before(ours, own), source))
    scores.reading = Reading(
        source=source,
        origin=table.origin,
        columns=_columns_used(sheet),
        n=len(scores),
        n_converted=int(statistics.converted.sum()),
        n_bounded=int((used & ~rows.exact).sum()),
        other_bounds=other_bounds,
        left_out=_left_out(sheet),
        seed=seed,
        notes=_of_kind(Note, diagnostics),
        cautions=_of_kind(Concern, diagnostics),
        working=tuple(working.examples(sheet)),
        unused=_columns_unused(sheet),
        formulas=tuple(working.formulas(sheet)),
        _draw=draw,
    )
    provenance.Record(
        source,
        scores.reading.cautions,
        has_study=study is not None and not ours["study"].is_unique,
        ignores_study=options.study is False,
        bounded=scores.reading.n_bounded / len(scores),
        sizes=provenance.packed(ours["t"]),
    ).attach(scores)
    return scores


def _of_kind(kind: type, found: list[Diagnostic]) -> tuple[Caution, ...]:
    """Some diagnostics, under the public class, which is the one that a pickle names."""
    chosen = (each for each in found if isinstance(each, kind))
    return tuple(Caution(c.code, c.plain, c.in_code) for c in chosen)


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


def _columns_used(sheet: Sheet) -> dict[str, list[str]]:
    roles = dict(sheet.layout.roles)
    if roles.pop(Role.SAVED, None):
        roles[Role.T] = ["t"]
    roles.pop(Role.NUMERATOR_DF, None)
    if not roles.keys() & {Role.R, Role.D}:
        roles.pop(Role.N, None)
    return {str(role): columns for role, columns in roles.items()}


def _columns_unused(sheet: Sheet) -> tuple[str, ...]:
    table, options, layout, rows = sheet
    roles = dict(layout.roles)
    if Role.D not in roles and Kind.R not in rows.statistics["kind"]:
        roles.pop(Role.N, None)
    used = columns_of(roles)
    if isinstance(options.ratio, str):
        used.append(table.find(options.ratio, "ratio"))
    return tuple(name for name in table.names if name not in used)


def _before(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """Our columns, then the user's, renamed where the names would clash."""
    given = [f"{n} (as given)" if n in ours else n for n in theirs]
    return pd.concat([ours, theirs.set_axis(distinct(given), axis=1)], axis=1)


def _left_out(sheet: Sheet) -> pd.DataFrame:
    unused = ~sheet.rows.used
    reasons = pd.Series([reason.words for reason in Reason]).array
    ours = pd.DataFrame({"line": sheet.table.lines[unused].to_numpy()})
    ours["reason"] = reasons.take(sheet.rows.reasons[unused])
    return _before(ours, own_columns.as_text(sheet.table, unused))


def _guess_digits(
    sheet: Sheet, statistics: Statistics
) -> tuple[Statistics, list[Diagnostic]]:
    """Stored numbers have lost their last zeros, so give a row's numbers its longest."""
    table, rows = sheet.table, sheet.rows

    def is_stored(source: Source) -> Flags:
        columns = (table[name] for name in columns_of(source.roles))
        return np.any([c.map(lambda x: isinstance(x, Stored)) for c in columns], axis=0)

    marks = [is_stored(source) for source in rows.sources]
    stored = np.choose(rows.choice, marks)[rows.exact]
    if not stored.any():
        return statistics, []
    units = np.array([statistics[f"unit_{name}"] for name in "abc"])
    paired = stored & np.isin(statistics["kind"], (Kind.SE, Kind.INTERVAL))
    paired &= ~rows.given_by(*SUMMARIES)[rows.exact]
    finest = np.where(units > 0, units, np.inf).min(axis=0)
    units = np.where(paired & (units > 0), finest, units)
    # Had no zeros been lost, they would have at least the digits that are usual here.
    given = (each[stored & (each > 0)] for each in units)
    usual = [[np.median(each) if len(each) else 0] for each in given]
    likely_units = np.where(stored, np.minimum(units, usual), units)
    guessed, likely = (
        statistics.replace(unit_a=a, unit_b=b, unit_c=c)
        for a, b, c in (units, likely_units)
    )
    agree = np.array_equal(units, likely_units)
    moved = 0 if agree else abs(_mean_gain(guessed) - _mean_gain(likely))
    guess = (
        f"De-rounding had to guess the digits of {stored.sum():,} rows that are stored as "
        "numbers, which lose trailing zeros (0.10 becomes 0.1)."
    )
    if moved < VISIBLE:
        return guessed, [Note("guessed_digits", f"{guess} That hardly moves the gain.")]
    remedy = "Store them as text, or give their cells a format such as 0.00."
    harm = f"That adds noise, which moves the gain by about {100 * moved:.1f} points."
    return guessed, [Concern("guessed_digits", f"{guess} {harm} {remedy}")]


def _mean_gain(statistics: Statistics) -> float:
    """The gain over a few de-rounding seeds, or 0 if these scores give none."""
    draws = (statistics.scores(np.random.default_rng(i)) for i in range(TRIAL_SEEDS))
    with suppress(ValueError), cautions.quiet():
        return float(np.mean([estimate_constrained(t).gain for t in draws]))
    return 0.0
