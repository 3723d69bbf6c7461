"""How much an answer leans on its model of selection."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import isnan, nan
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ..inputs import arguments, cautions
from ..inputs.sample import read_sample
from ..results.printing import Details, Report, points
from .constrained import ConstrainedEstimate
from .constrained.distortion import Distortion
from .constrained.estimator import (
    CLOSEST_THRESHOLDS,
    about_data,
    checked_thresholds,
    fit,
)
from .constrained.fit_check import POOR_FIT
from .constrained.histogram import Histogram
from .constrained.profile import Profiles
from .spectral import Estimate, estimate

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

STARS = (1.645, 1.96, 2.576)
SPECTRAL, NO_SELECTION, ONE_STEP = "Spectral", "No selection", "One step"


def _models(cv: float) -> dict[str, Distortion]:
    stars = {cv, *(star for star in STARS if abs(star - cv) >= CLOSEST_THRESHOLDS)}
    step = checked_thresholds(cv, cv)
    return {
        NO_SELECTION: Distortion(),
        ONE_STEP: Distortion(step),
        "Steps at the stars": Distortion(tuple(sorted(stars))),
        **{f"Rising, floor {f}": Distortion(floor=f) for f in (0.5, 0.2, 0.1)},
        **{
            f"Up to {h:.0%} hacked": Distortion(step, hacked=h)
            for h in (0.05, 0.1, 0.25)
        },
        "Floor 0.2 and 25% hacked": Distortion(floor=0.2, hacked=0.25),
    }


def sensitivity(
    t: ArrayLike | pd.DataFrame,
    *,
    factor: float = 2.0,
    cluster: Any = None,
    cv: float = 1.96,
    benchmark: float | None = None,
    seed: int = 0,
) -> Sensitivity:
    """Find the gain under many models of selection and hacking, side by side.

    Parameters
    ----------
    t, factor, cluster, cv, seed
        As in :func:`estimate_constrained`.
    benchmark : float, optional
        A gain to compare with, such as 0.178 for doubling a field with 80% power. The
        result then says how much selection or hacking would overturn the comparison.

    Returns
    -------
    Sensitivity

    Examples
    --------
    >>> import powergain as pg
    >>> t = pg.Literature({0: 0.7, 5: 0.3}, theta=0.6).draw(3000)
    >>> result = pg.sensitivity(t, benchmark=0.178)
    >>> result.high < 0.178
    True
    """
    sample = read_sample(t, cluster)
    factor, cv = arguments.factor(factor), arguments.critical_value(cv)
    if benchmark is not None:
        benchmark = arguments.share(benchmark, "benchmark")
    models = _models(cv)
    # All but the stars have the same bins, and so can build on each other's intervals.
    shared, fits = Profiles(Histogram(sample, cv)), {}
    for name, model in models.items():
        own_bins = len(model.thresholds) > 1
        profiles = (
            Profiles(Histogram(sample, cv, model.thresholds)) if own_bins else shared
        )
        fits[name] = fit(sample, profiles, model, factor, seed)
    with cautions.quiet():
        spectral = estimate(t, factor=factor, cluster=cluster, cv=cv)

    floor = hacked = nan
    if benchmark is not None:
        gain = shared.grid.gain(factor)

        def admits(model: Distortion) -> bool:
            low, high = shared.interval(model, gain, 0.95)
            return low <= benchmark <= high

        floor = _first(range(100, 0, -1), lambda f: admits(Distortion(floor=f)))
        hacked = _first(range(101), lambda h: admits(Distortion((cv,), hacked=h)))

    # The table shows each model's fit, so a poor one needs no caution of its own.
    notes = list(about_data(fits[ONE_STEP].scores, sample, cv, models[ONE_STEP]))
    notes += [
        f"{SPECTRAL}: {note}"
        for note in spectral.cautions
        if note not in (*sample.inherited, *notes)
    ]
    if all(each.fit_pvalue <= POOR_FIT for each in fits.values()):
        notes.append(
            "No model fits the t-curve, so none of these intervals can be trusted. Look at "
            "the t-curve for rounding or a missing range of scores, and check the clusters."
        )
    return Sensitivity(
        fits=fits,
        spectral=spectral,
        benchmark=benchmark,
        overturning_floor=floor,
        overturning_hacked=hacked,
        source=sample.source,
        cautions=(*sample.inherited, *cautions.issue(notes)),
    )


def _first(percents: Sequence[int], holds: Callable[[float], bool]) -> float:
    """The first share for which something holds, given that it holds from then on."""
    index = bisect_left(percents, True, key=lambda percent: holds(percent / 100))
    return percents[index] / 100 if index < len(percents) else nan


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Sensitivity(Report):
    """The result of :func:`sensitivity`.

    Attributes
    ----------
    fits : dict
        The :class:`ConstrainedEstimate` under each model, by name.
    spectral : Estimate
        The paper's estimate, which assumes one step.
    benchmark : float or None
        The gain that was given to compare with.
    overturning_floor, overturning_hacked : float
        The highest floor of rising selection, and the least share of hacking, at which the
        interval holds the benchmark, to two decimals. Each is NaN if there is none.
    """

    fits: Mapping[str, ConstrainedEstimate]
    spectral: Estimate
    benchmark: float | None
    overturning_floor: float
    overturning_hacked: float
    source: str | None = None
    cautions: tuple[str, ...] = ()

    @property
    def _fitting(self) -> dict[str, ConstrainedEstimate]:
        return {name: f for name, f in self.fits.items() if f.fit_pvalue > POOR_FIT}

    @property
    def low(self) -> float:
        """The least gain under any model that fits (p > 0.01); NaN if none does."""
        return min((fit.low for fit in self._fitting.values()), default=nan)

    @property
    def high(self) -> float:
        """The greatest gain under any model that fits."""
        return max((fit.high for fit in self._fitting.values()), default=nan)

    @property
    def sentence(self) -> str:
        """What holds under all the models that fit, and what would overturn it."""
        if not self._fitting:
            return f"None of the {len(self.fits)} models fits the t-curve, so no conclusion holds."
        text = (
            f"Under all the models that fit ({len(self._fitting)} of {len(self.fits)}), making "
            f"every sample {self.spectral.factor:g} times as large would raise the share of "
            f"significant results by {points(self.low, self.high)} percentage points."
        )
        return (
            text
            if self.benchmark is None
            else f"{text} {self._verdict(self.benchmark)}"
        )

    def _verdict(self, benchmark: float) -> str:
        step, name = self.fits[ONE_STEP], f"the benchmark of {100 * benchmark:.1f}"
        if step.low <= benchmark <= step.high:
            return f"Even with one step, the gain cannot be told apart from {name}."
        floor, hacked = self.overturning_floor, self.overturning_hacked
        side = "below" if step.high < benchmark else "above"
        rejected = "" if ONE_STEP in self._fitting else " (a rejected model)"
        rising = f"Rising selection overturns that at a floor of {floor:g} or less."
        if isnan(floor):
            rising = "No rising selection overturns that, down to a floor of 0.01."
        elif floor == 1 and NO_SELECTION not in self._fitting:
            rising = (
                "Every interval for rising selection holds the benchmark, but each contains "
                "that for no selection, which is a rejected model."
            )
        parts = [
            f"With one step{rejected}, the gain is {side} {name}.",
            rising,
            "No share of hacking overturns it."
            if isnan(hacked)
            else f"Hacking of {hacked:.0%} or more of the insignificant results overturns it.",
        ]
        for model, each in self._fitting.items():
            # The sentences above speak for each allowance alone.
            spoken_for = (each.floor is not None) != bool(each.hacked)
            if each.low <= benchmark <= each.high and not spoken_for:
                parts.append(f'It does not hold under "{model}".')
        return " ".join(parts)

    def to_frame(self) -> pd.DataFrame:
        """A row for each model: ``gain``, ``low``, ``high``, ``fit_pvalue`` and ``fits``.

        An allowance has no ``gain``, and the spectral estimator no check of its fit.
        """
        import pandas as pd

        rows = [(SPECTRAL, self.spectral.gain, *self.spectral.ci(), nan)]
        rows += [(name, f.gain, *f.ci(), f.fit_pvalue) for name, f in self.fits.items()]
        table = pd.DataFrame(
            rows, columns=["model", "gain", "low", "high", "fit_pvalue"]
        )
        # The spectral estimator stands or falls with the one step that it assumes.
        table["fits"] = table.model.replace(SPECTRAL, ONE_STEP).isin(self._fitting)
        return table

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw each model's interval, in grey if the model does not fit."""
        from .. import plots

        return plots.intervals(self.to_frame(), self.benchmark, ax=ax)

    def _details(self) -> Details:
        def line(fit: Estimate | ConstrainedEstimate) -> str:
            interval = "no interval" if isnan(fit.low) else points(*fit.ci())
            return (
                interval
                if isnan(fit.gain)
                else f"{interval} (estimate {100 * fit.gain:.1f})"
            )

        rows = [(SPECTRAL, line(self.spectral))]
        for name, each in self.fits.items():
            verdict = "fits" if name in self._fitting else "REJECTED"
            rows.append((name, f"{line(each)}; {verdict}, p = {each.fit_pvalue:.3f}"))
        return rows
