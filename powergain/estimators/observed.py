"""What larger studies of the same question found: a comparison, and not a prediction."""

from __future__ import annotations

from dataclasses import dataclass
from math import log, nan, sqrt
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.variance import Variance
from ..inputs import arguments, cautions
from ..inputs.arrays import Flags, Floats, frozen
from ..inputs.clusters import Grouping, effective_number, read_labels, student
from ..inputs.heaps import about_heaps
from ..inputs.sample import Sample, named_column, read_sample, with_index_as_columns
from ..results.cautions import about_partners
from ..results.gain import IntervalResult, normal_margin
from .spectral.filling import Filling

if TYPE_CHECKING:
    import pandas as pd

SPREAD = 4 / 3  # A partner's multiple is within this ratio of the factor.


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ObservedGain(IntervalResult):
    """The result of :func:`observed_gain`.

    Attributes
    ----------
    gain, se : float
        How much more often the partners were significant, and its standard error.
    matched : ndarray of bool
        For each row, whether it has partners. The gain is for those rows.
    mean_factor : float
        How many times as large their partners are, as a geometric mean. To compare a
        prediction with ``gain``, make it for the ``matched`` rows at this factor.
    share_significant : float
        The share of those rows that is significant.
    n, n_bounded : int
        The number of scores, with partners or without, and of those with only a range.
    factor, cv, source, cautions
        As in :class:`Estimate`.
    """

    gain: float
    se: float
    matched: Flags
    mean_factor: float
    share_significant: float
    n_clusters: tuple[int, ...]
    n_bounded: int
    _degrees: float
    # How far rows of unknown significance can move the gain.
    _leeway: tuple[float, float]

    def ci(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval, as (low, high). Unlike a true gain, it can be negative."""
        margin = float(normal_margin(self.se, level)) * student(self._degrees, level)
        down, up = self._leeway
        return self.gain - margin - down, self.gain + margin + up

    def to_frame(self) -> pd.DataFrame:
        """The result's numbers as one row, ready to stack with ``pandas.concat``."""
        import pandas as pd

        names = ("factor", "gain", "se", "low", "high", "mean_factor", "cv", "n")
        row = {name: getattr(self, name) for name in names}
        return pd.DataFrame([row | {"n_matched": int(self.matched.sum())}])


def observed_gain(
    t: ArrayLike | pd.DataFrame,
    *,
    size: ArrayLike | str,
    within: Any,
    cluster: Any = None,
    factor: float = 2.0,
    cv: float = 1.96,
) -> ObservedGain:
    """Compare each test with larger studies of the same question.

    A test's *partners* are the tests of other studies, on its question, whose samples are
    about ``factor`` times as large: 1.5 to 2.67 times, for a doubling. We subtract the
    test's own significance, 0 or 1, from the share of its partners that are significant,
    and average over the tests that have partners.

    Parameters
    ----------
    t : array_like or DataFrame
        Scores, or a table of them, as in :func:`estimate`. With a table, the next three
        can be names of its columns.
    size : array_like
        Each test's sample size. It must not depend on the result, as 1/se² does for a
        standardised difference.
    within : array_like
        A label for each test's question. Choose the grouping before you see the answer.
    cluster : array_like or tuple of two array_like, optional
        Each test's study, as in :func:`estimate`. Of two columns, the first is the study.
    factor, cv : float
        The sample-size multiplier, which must exceed 1, and the critical value.

    Notes
    -----
    This estimates the gain only if every result is published and, within a question, size
    is unrelated to the raw effect, in the outcome's units. Where researchers plan larger
    samples for smaller effects, it can be 0 although the gain is large.

    The interval is for these questions, and counts each test both as the smaller and as a
    partner. It uses Student's t, since a few large studies may be partners to many. A row
    whose range lies on both sides of ``cv`` is filled in as :func:`estimate` does it, and
    the interval is widened to allow for either side.

    Examples
    --------
    >>> size = np.tile([50, 100], 1000)
    >>> t = np.random.default_rng(0).normal(0.28 * np.sqrt(size))
    >>> seen = observed_gain(t, size=size, within=np.arange(2000) // 100)
    >>> print(f"{seen.gain:.2f} ± {seen.se:.2f} for {seen.matched.sum()} tests")
    0.31 ± 0.02 for 1000 tests
    """
    sample = read_sample(t, cluster)
    sizes, questions = _read_design(t, size, within, cluster)
    cv = arguments.critical_value(cv)
    if arguments.real(factor, "factor") <= 1:
        raise ValueError(
            f"factor must be more than 1, not {factor}, since each test is compared with "
            "larger ones. Pass 2 for samples twice as large."
        )
    y, unknown = _significance(sample, cv)
    if np.ptp(y) == 0:
        raise ValueError(
            "Every score is significant, so larger studies cannot have found more. "
            "Collect the insignificant results too."
            if y[0]
            else f"No score exceeds {cv:g}, so there is nothing to compare. If these are "
            "p-values or effect sizes, load them with read_scores to get t-scores."
        )

    studies = sample.clusters[0] if sample.clusters else Grouping.of_each(len(y))
    cells = questions.crossed(studies)
    matched, as_partner = _match(sizes, questions, cells, factor)
    # The gain is a weighted sum: a test counts for it as a partner, and against it as the
    # smaller of a pair.
    weights = (as_partner - matched) / matched.sum()
    gain = float(weights @ y)

    expected = gain * (as_partner + matched) / (2 * matched.sum())
    residuals, correction = _residuals(y, questions, cells)
    terms = (weights * residuals - expected) * correction
    variance, fell_back = Variance(sample.clusters).of_sum(terms)
    # A study's part in the variance goes with the square of its weight.
    ways = sample.clusters or [studies]
    effective = min(effective_number(way.sums(abs(weights)) ** 2) for way in ways)

    def difference(other: Sample) -> dict[str, list[float]]:
        return {"the difference": [float(weights @ _significance(other, cv)[0])]}

    notes = [
        *about_heaps(sample, cv, difference),
        *cautions.about_sample(np.nan_to_num(sample.scores, nan=cv), sample, cv),
        *about_partners(effective, int(np.count_nonzero(weights[unknown])), cv),
    ]
    if fell_back:
        notes.append(cautions.TWO_WAY_FALLBACK)
    moves = weights[unknown] * (np.array([[0], [1]]) - y[unknown])
    return ObservedGain(
        gain=gain,
        se=sqrt(variance) if variance > 1e-20 else nan,
        matched=frozen(matched),
        mean_factor=float(np.exp(weights @ np.log(sizes))),
        share_significant=float(y[matched].mean()),
        factor=float(factor),
        cv=cv,
        n=len(y),
        n_clusters=tuple(map(len, sample.clusters)),
        source=sample.source,
        cautions=(*sample.inherited, *cautions.issue(notes)),
        _degrees=max(effective - 1, 1),
        n_bounded=len(sample.ranges),
        _leeway=(-float(moves.min(axis=0).sum()), float(moves.max(axis=0).sum())),
    )


def partner_multiples(factor: float) -> tuple[float, float]:
    """How many times as large a partner may be. Below a doubling, the window narrows."""
    spread = SPREAD ** min(log(factor, 2), 1)
    return factor / spread, factor * spread


def _match(
    sizes: Floats, questions: Grouping, cells: Grouping, factor: float
) -> tuple[Flags, Floats]:
    """Which tests have partners, and each test's total share in others' partners."""
    least, most = partner_multiples(factor)
    distinct, rank = np.unique(sizes, return_inverse=True)
    # Rounding must not decide whether a size at the very edge is in the window.
    first = np.searchsorted(distinct, distinct * least * (1 - 1e-6))[rank]
    last = np.searchsorted(distinct, distinct * most * (1 + 1e-6))[rank]

    # Sorted by group and then by size, a window is a run of rows, so no pair is ever listed.
    def runs(groups: Grouping) -> tuple[Any, Any, Any]:
        base = groups.codes * len(distinct)
        order = np.argsort(base + rank)
        start, stop = np.searchsorted((base + rank)[order], [base + first, base + last])
        return order, start, stop

    # A test's partners are its question's run, less the run of its own study.
    signed = [(1, *runs(questions)), (-1, *runs(cells))]
    counts = sum(sign * (stop - start) for sign, _, start, stop in signed)
    matched = np.asarray(counts > 0)
    if not matched.any():
        raise ValueError(
            f"No test has a partner: a test of another study, on the same question, that is "
            f"{least:.3g} to {most:.3g} times as large. Check the labels of the questions "
            "and of the studies, or try another factor or broader questions."
        )
    n, share = len(sizes), matched / np.maximum(counts, 1)
    as_partner = np.zeros(n)
    for sign, order, start, stop in signed:
        steps = np.bincount(start, share, n + 1) - np.bincount(stop, share, n + 1)
        as_partner[order] += sign * steps.cumsum()[:n]
    return matched, np.where(as_partner > 0.5 / n, as_partner, 0)  # Less is rounding.


def _residuals(
    y: Floats, questions: Grouping, cells: Grouping
) -> tuple[Floats, Floats]:
    """Each y less its question's mean over studies, and a factor for having estimated that.

    The mean of a test's own partners would hide the noise of one that many tests share.
    """
    part = 1 / np.bincount(cells.codes)[cells.codes]
    studies = questions.sums(part)[questions.codes]
    mean = questions.sums(part * y)[questions.codes] / studies
    return y - mean, np.sqrt(studies / np.maximum(studies - 1, 1))


def _significance(sample: Sample, cv: float) -> tuple[Floats, Flags]:
    """1 for a significant row and 0 for another; and the rows for which it is a guess."""
    y, unknown = (sample.scores > cv).astype(float), np.zeros_like(sample.bounded)
    low, high = sample.ranges.T
    above = low > cv - 0.005  # "p < .05" starts at 1.95996.
    y[sample.bounded], unknown[sample.bounded] = above, ~above & (high > cv + 0.005)
    if unknown.any():
        y[unknown] = np.mean(Filling(sample, cv, selected=True).scores[unknown] > cv)
    return y, unknown


def _read_design(
    t: Any, size: Any, within: Any, cluster: Any
) -> tuple[Floats, Grouping]:
    """Check the sizes and the questions, which may be named if ``t`` is a table."""
    given = {"size": size, "within": within}
    for name, value in given.items():
        if isinstance(value, str) and hasattr(t, "columns"):
            given[name] = named_column(with_index_as_columns(t), value)
    if isinstance(size, int | np.integer):
        raise TypeError(
            f"size must hold a sample size for each score, not the one number {size}. Write "
            "data['size'], because data.size is pandas' count of a table's cells."
        )
    sizes = arguments.positive_column(given["size"], t, "size")
    questions = read_labels(given["within"], t, "within")
    ways = cluster if isinstance(cluster, tuple) else [cluster]
    arguments.same_rows([("t", t), *given.items(), *(("cluster", way) for way in ways)])
    return sizes, questions
