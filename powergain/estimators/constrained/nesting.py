"""Intervals that nest: a model's interval holds that of every narrower model."""

from collections.abc import Sequence
from math import inf

import numpy as np

from .distortion import Distortion
from .grid import Quantity
from .histogram import Histogram
from .mixture import Fit
from .profile import Profile


class Profiles:
    """The models of one histogram, each fitted once."""

    def __init__(self, histogram: Histogram) -> None:
        self.histogram, self.grid = histogram, histogram.grid
        self._profiles: dict[Distortion, Profile] = {}
        self._ends: dict[tuple[tuple[Distortion, ...], bytes, float], float] = {}

    def __getitem__(self, distortion: Distortion) -> Profile:
        if distortion not in self._profiles:
            self._profiles[distortion] = Profile(self.histogram, distortion)
        return self._profiles[distortion]

    def interval(
        self, distortion: Distortion, quantity: Quantity, level: float
    ) -> tuple[float, float]:
        """The confidence interval for a quantity under one model."""
        return (
            self.least([distortion], quantity, level),
            self.greatest([distortion], quantity, level),
        )

    def least(
        self, models: Sequence[Distortion], quantity: Quantity, level: float
    ) -> float:
        """The lowest end of these models' intervals."""
        return max(0.0, -self._outermost(tuple(models), -quantity, level))

    def greatest(
        self, models: Sequence[Distortion], quantity: Quantity, level: float
    ) -> float:
        """The highest end of these models' intervals."""
        most = max(1.0, float(quantity.values.max()))
        return min(self._outermost(tuple(models), quantity, level), most)

    def _outermost(
        self, models: tuple[Distortion, ...], quantity: Quantity, level: float
    ) -> float:
        if not np.ptp(quantity.values):
            return float(quantity.values[0])
        # An allowance between two standard levels is kept within the wider one's interval.
        ends = []
        for each in (models, tuple(model.rounded_up() for model in models)):
            key = each, quantity.key, level
            if key not in self._ends:
                self._ends[key] = self._descend(each, quantity, level)
            ends.append(self._ends[key])
        # The grid's own error is added, since the true effects need not lie on it.
        return min(ends) + quantity.slack

    def _descend(
        self, models: Sequence[Distortion], quantity: Quantity, level: float
    ) -> float:
        """Search the widest model, and then only those that might reach past its end.

        A model fits no better than one that contains it. So a wider model's fit at the
        end, if it is bad enough, shows that a narrower model stops short.
        """
        known, todo = -inf, list(models)
        wider: dict[Distortion, list[Fit]] = {}
        for model in todo:
            if known >= quantity.values.max():
                break
            profile, fits = self[model], wider.get(model, [])
            if not any(profile.rejects(fit, quantity, level) for fit in fits):
                end = profile.beyond(known, quantity, level)
                known, fits = max(known, end.value), [end.fit]
            for each in model.narrower(self.grid.cv):
                if each not in todo:
                    todo.append(each)
                # Otherwise it is not contained, or its misfit is on another scale.
                if each.thresholds == model.thresholds and not each.point_identified:
                    wider.setdefault(each, []).extend(fits)
        return known
