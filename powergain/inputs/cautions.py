"""Input that can be used but may mislead. Each caution names the cause and the remedy."""

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from math import sqrt
from typing import TypeVar

import numpy as np

from ..formatting import counted
from .arrays import Floats
from .clusters import Grouping, degrees_of_freedom
from .messages import Caution
from .sample import Sample

THIN_WINDOW = 10
FEW_SCORES = 50
FEW_CLUSTERS = 20
FEW_EFFECTIVE_CLUSTERS = 15
MORE_STUDIES = (
    "Studies count for more than scores: the method needs about 50 to 100 if the share "
    "unpublished is stated, and often several hundred if it is not. If you have one "
    "meta-analysis, pool it with several others."
)
TWO_WAY_FALLBACK = Caution(
    "two_way_fallback",
    "The two-way clustered variance is not positive, so the larger one-way variance "
    "is used instead. This happens with few clusters: check each one-way result too.",
)
# Python's own filters are shared by all threads, so they cannot safely be changed.
_QUIET = ContextVar("quiet", default=False)
_Message = TypeVar("_Message", bound=str)


class PowergainWarning(UserWarning):
    """The result was computed, but something about the data may make it misleading."""


def issue(messages: Iterable[_Message]) -> tuple[_Message, ...]:
    """Warn the caller of a public function, and return the messages for its result."""
    distinct = tuple(dict.fromkeys(messages))
    for message in () if _QUIET.get() else distinct:
        warnings.warn(message, PowergainWarning, stacklevel=3)
    return distinct


def carried(sources: Mapping[str, Sequence[Caution]]) -> Iterator[Caution]:
    """The cautions of several results, each once, for whatever is built from them.

    One that they do not all share is labelled with its sources. Nothing is warned again.
    """
    for note in dict.fromkeys(note for notes in sources.values() for note in notes):
        names = [name for name, notes in sources.items() if note in notes]
        yield note if len(names) == len(sources) else note.labelled(", ".join(names))


@contextmanager
def quiet() -> Iterator[None]:
    """Hold back powergain's warnings in a ``with`` block. Results keep them as cautions."""
    before = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(before)


def about_sample(scores: Floats, sample: Sample, cv: float) -> Iterator[Caution]:
    """Samples that do not look like a whole literature of t-scores, once filled in."""
    yield from about_changes(sample)
    # Even among true nulls, eight scores in a row stay within ±1 under 5% of the time.
    if len(scores) >= 8 and scores.max() <= 1:
        yield Caution(
            "p_values",
            "Every value lies between 0 and 1, so these look like p-values, not t-scores. "
            "They need to be converted.",
            "load them with read_scores, or use scipy.stats.norm.isf(p / 2) for two-sided ones.",
        )
    if scores.min() > cv:
        yield Caution(
            "all_significant",
            "Every score is significant. The gain comes from insignificant results, so it "
            "cannot be learned from a sample of only significant ones: do not use this "
            "estimate. Collect the insignificant results too.",
        )
    elif scores.max() <= cv and len(scores) >= FEW_SCORES:
        yield Caution(
            "none_significant",
            "No score is significant, although chance alone makes some so. If the "
            "significant results were left out, or these are not t-scores, no gain can be "
            "learned from them. Check how they were collected.",
        )
    if len(scores) < FEW_SCORES:
        yield Caution(
            "few_scores",
            f"There are only {len(scores)} scores, which is too few to describe a "
            f"literature. {MORE_STUDIES}",
        )
    elif (exact := len(scores) - len(sample.ranges)) < FEW_SCORES:
        yield Caution(
            "few_exact",
            f"There is an exact score in only {counted(exact, 'row')}, and bounds alone leave "
            "many gains equally likely. Quote the interval, not the estimate, and recover "
            "more values if you can.",
        )
    if not len(sample.ranges) and sample.bounded_as_read * len(scores) >= 10:
        yield Caution(
            "lost_bounds",
            f"In the sheet, {sample.bounded_as_read:.0%} of the rows have only a bound, but "
            "none of these does. Losing such rows biases the gain.",
            "a filter on t, or dropna(), loses them: filter on t_min, and pass the whole table.",
        )
    yield from about_clusters(sample.clusters, sample.weights)


def about_changes(sample: Sample) -> Iterator[Caution]:
    """What a table has lost or gained on its way to an estimator."""
    changes, n = sample.changes, len(sample.scores)
    anew = "pass the table through read_scores to give it a new record."
    if changes.unrecorded:
        yield Caution(
            "record_lost",
            "This table was once read from a sheet, but the record of that is gone, with "
            "any cautions, the sheet's name, and perhaps a mark that it is simulated.",
            f"put the table from read_scores first in a merge or a concat, or {anew}",
        )
    if changes.added:
        yield Caution(
            "rows_added",
            f"At least {changes.added:,} of these {n:,} scores cannot be found among those "
            "that were read, so some were changed or came from elsewhere. Another sheet's "
            "cautions are lost, and its name and any mark that it is simulated may be too. "
            "A label that two sheets share counts as one study.",
            f"if all is as you meant, {anew}",
        )
    if changes.repeated:
        yield Caution(
            "rows_repeated",
            f"At least {changes.repeated:,} of these {n:,} rows may duplicate others, so "
            "some scores may now count twice, which overstates the evidence. Keep one row "
            "for each test.",
            "look for a concat of tables that overlap, a sample with replacement, or a merge "
            'that fails validate="many_to_one".',
        )
    if changes.filled:
        yield Caution(
            "bounds_filled",
            f"A score has been filled into {counted(changes.filled, 'row')} that had only a "
            "bound, and was taken as exact.",
            "fillna does this: leave their t as NaN.",
        )
    if (name := sample.unused_studies) is not None:
        yield Caution(
            "unclustered",
            "The table has no column called study, so its scores were taken as independent, "
            f"which overstates the evidence. But {name!r} seems to say which share a study.",
            f"pass cluster={json.dumps(name, ensure_ascii=False)}, or cluster=False if they "
            "are independent.",
        )
    elif sample.lost_studies:
        yield Caution(
            "unclustered",
            "The sheet named its studies, but these scores came with no column called study, "
            "so their clusters were lost. They were taken as independent, which overstates "
            "the evidence.",
            "pass the whole table, give the labels with cluster=, or pass cluster=False.",
        )


def about_clusters(
    clusters: Sequence[Grouping], weights: Floats | None = None
) -> Iterator[Caution]:
    """Too few clusters to measure the variation between them."""
    fewest = min(map(len, clusters), default=FEW_CLUSTERS)
    if fewest < FEW_CLUSTERS:
        yield Caution(
            "few_clusters",
            f"There are only {fewest} clusters. With so few clusters (under "
            f"{FEW_CLUSTERS}) the standard error is unreliable and often too small. Add "
            "studies, or treat the interval as a rough guide.",
        )
    elif (
        effective := degrees_of_freedom(clusters, weights) + 1
    ) < FEW_EFFECTIVE_CLUSTERS:
        yield Caution(
            "uneven_clusters",
            f"A few clusters hold much of the sample, so the {fewest:,} count for about "
            f"{effective:.0f} of equal size, and a standard error is often too small. Code "
            "more studies, and fewer results from the largest ones.",
        )


def about_rounding(near: Floats) -> Iterator[Caution]:
    """One value that holds too many of the scores near the critical value."""
    # Rounding merges ratios such as 0.06/0.03 and 0.14/0.07, which differ in the last bit.
    values, counts = np.unique(near.round(9), return_counts=True)
    # A pile of k scores among N moves log θ̂ by about 2k/N. Chance moves it by 2/√N.
    if len(near) and counts.max() >= max(6, 1.5 * sqrt(len(near))):
        yield Caution(
            "rounded",
            f"{counts.max()} of the {len(near)} scores near the critical value equal "
            f"{values[counts.argmax()]:g}. Such a pile-up comes from rounded inputs, and "
            "passes for publication bias. De-round them first.",
            "use deround or read_scores(..., deround=True).",
        )


def about_windows(
    below: int, above: int, cv: float, bandwidth: float
) -> Iterator[Caution]:
    """Caliper windows with too few scores to estimate θ."""
    lower = f"lower caliper window ({cv - bandwidth:.3f}, {cv:g}]"
    upper = f"upper caliper window ({cv:g}, {cv + bandwidth:.3f}]"
    if below == above == 0:
        finding = (
            f"The {lower} and the {upper} are both empty, so θ is set to 1 and there is "
            "no standard error."
        )
    elif below == 0:
        finding = (
            f"The {lower} is empty, so θ is set to its lower limit of 0.01 and there is no "
            "standard error."
        )
    elif above == 0:
        finding = (
            f"The {upper} is empty, so θ is set to its ceiling of 100 and the standard "
            "error leaves out the uncertainty in θ."
        )
    else:
        finding = (
            f"The caliper is thin, so θ is poorly estimated: the {lower} holds {below} "
            f"and the {upper} holds {above} of the scores."
        )
    if min(below, above) < THIN_WINDOW:
        yield Caution(
            "thin_window" if below and above else "empty_window",
            f"{finding} Widen the windows, or add scores.",
            "raise C or bandwidth in Tuning, or pass publication_bias=False.",
        )
