"""Fitting many models to one sample."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from math import nan

from ...inputs.sample import Sample
from ..constrained import ConstrainedEstimate
from ..constrained.distortion import Distortion
from ..constrained.envelope import envelope
from ..constrained.estimator import fit
from ..constrained.fit_check import DOUBTFUL, POOR_FIT
from ..constrained.histogram import Histogram
from ..constrained.nesting import Profiles
from .models import Assumption


class Fitter:
    """Fits any model to one sample. Models with the same bins share their work."""

    def __init__(self, sample: Sample, factor: float, cv: float, seed: int) -> None:
        self.sample, self.factor, self.cv, self.seed = sample, factor, cv, seed
        self._profiles: dict[tuple[float, ...], Profiles] = {}
        self._fits: dict[Distortion, ConstrainedEstimate] = {}
        self._under: dict[Assumption, ConstrainedEstimate] = {}

    def _profiles_for(self, model: Distortion) -> Profiles:
        edges = tuple(sorted({self.cv, *model.thresholds}))
        if edges not in self._profiles:
            self._profiles[edges] = Profiles(Histogram(self.sample, self.cv, edges))
        return self._profiles[edges]

    def __call__(self, model: Distortion) -> ConstrainedEstimate:
        if model not in self._fits:
            self._fits[model] = self._fit(model, DOUBTFUL)
        return self._fits[model]

    def _fit(self, model: Distortion, enough: float) -> ConstrainedEstimate:
        profiles = self._profiles_for(model)
        return fit(self.sample, profiles, model, self.factor, self.seed, enough=enough)

    def interval(self, model: Distortion) -> tuple[float, float]:
        """The 95% interval for the gain, without a check of the fit."""
        profiles = self._profiles_for(model)
        return profiles.interval(model, profiles.grid.gain(self.factor), 0.95)

    def overturning(self, benchmark: float) -> tuple[float, float]:
        """The highest floor, and the least hacking, at which the interval holds a gain."""

        def admits(model: Distortion) -> bool:
            low, high = self.interval(model)
            return low <= benchmark <= high

        return (
            _first(range(100, 0, -1), lambda f: admits(Distortion(floor=f))),
            _first(range(101), lambda h: admits(Distortion((self.cv,), hacked=h))),
        )

    def under(self, assumption: Assumption) -> ConstrainedEstimate:
        """What holds under all the models that an assumption allows and that fit.

        If none fits, the result is rejected.
        """
        models = assumption.models(self.cv)
        if len(models) == 1:
            return self(models[0])
        if assumption not in self._under:
            fits = self._widest_that_fit(models) or list(map(self, models))
            self._under[assumption] = envelope(fits, assumption.hacked)
        return self._under[assumption]

    def _widest_that_fit(self, models: list[Distortion]) -> list[ConstrainedEstimate]:
        """A model within one that fits adds nothing to its intervals, and is not checked."""
        within = {model: model.within(self.cv) for model in models}
        fits: list[ConstrainedEstimate] = []
        spanned: set[Distortion] = set()
        for model in sorted(within, key=lambda model: -len(within[model])):
            if model in spanned:
                continue
            if not (found := self._fit(model, POOR_FIT)).rejected:
                fits.append(found)
                spanned |= within[model]
        return fits


def _first(percents: Sequence[int], holds: Callable[[float], bool]) -> float:
    """The first share for which something holds, given that it holds from then on."""
    index = bisect_left(percents, True, key=lambda percent: holds(percent / 100))
    return percents[index] / 100 if index < len(percents) else nan
