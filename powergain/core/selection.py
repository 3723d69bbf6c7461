"""Undoing publication bias, by weighting each score by 1 / its chance of publication.

Scores lie along the last axis, so the same code serves one literature and a whole
batch of simulated ones.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..inputs.arrays import Flags, Floats

WeightFunction = Callable[[Floats], ArrayLike]
THETA_LIMITS = (0.01, 100.0)


def _mean(values: Floats | Flags) -> Floats:
    # Counting is far quicker than adding.
    if values.dtype == bool and values.ndim == 1:
        return np.array([np.count_nonzero(values) / len(values)])
    return values.sum(axis=-1, keepdims=True) / values.shape[-1]


def publication_weights(w: WeightFunction, scores: Floats) -> Floats:
    """Call a user's chance of publication, and check that it gave one number a score."""
    try:
        return np.broadcast_to(np.asarray(w(scores), dtype=float), scores.shape)
    except (TypeError, ValueError) as error:
        raise ValueError(
            "publication_bias must take an array of |t| and return one chance for "
            "each, as in lambda t: np.where(t > 1.96, 1, 0.5). "
            f"Calling it failed with: {error}"
        ) from error


def windows(scores: Floats, cv: float, bandwidth: float) -> tuple[Flags, Flags, Flags]:
    """Which scores are insignificant, which lie just below ``cv``, and which just above."""
    insignificant = scores <= cv
    below = insignificant & (scores > cv - bandwidth)
    return insignificant, below, ~insignificant & (scores <= cv + bandwidth)


def publication_ratio(below: Floats, above: Floats) -> Floats:
    """θ̂ from the two windows, clamped to ``THETA_LIMITS``; 1 when both are empty."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.clip(np.where(below + above > 0, below / above, 1.0), *THETA_LIMITS)


class NoSelection:
    """Every score was published, so a plain mean will do."""

    def power(self, significant: Flags) -> float:
        """The share of significant scores before selection."""
        return float(significant.mean())

    def average(self, values: Floats) -> tuple[Floats, Floats]:
        """The mean of ``values`` before selection, and each score's influence on it."""
        return values.mean(axis=-1), values


class KnownSelection:
    """The chance of publication is a known function of |t|."""

    def __init__(self, scores: Floats, w: WeightFunction) -> None:
        chance = publication_weights(w, scores)
        bad = ~(np.isfinite(chance) & (chance > 0))
        if bad.any():
            raise ValueError(
                f"The chance of publication is {chance[bad][0]:g} at |t| = "
                f"{scores[bad][0]:g}. Make it positive and finite for every score: a "
                "result that is never published cannot be weighted back in."
            )
        self.weights = 1 / chance / _mean(1 / chance)

    def power(self, significant: Flags) -> float:
        """The share of significant scores before selection."""
        return float(np.mean(self.weights * significant))

    def average(self, values: Floats) -> tuple[Floats, Floats]:
        """The mean of ``values`` before selection, and each score's influence on it."""
        mean = _mean(values * self.weights)
        return mean[..., 0], (values - mean) * self.weights


class Caliper:
    """Insignificant scores are published θ times as often as significant ones.

    θ is estimated by the count just below the critical value over the count just above.
    A score equal to the critical value is insignificant.
    """

    def __init__(self, scores: Floats, cv: float, bandwidth: float) -> None:
        if bandwidth >= cv:
            raise ValueError(
                f"The caliper's width ε = {bandwidth:.3g} is not below cv = {cv:g}, so "
                "its lower window would reach past 0. Use more scores, lower C or "
                "bandwidth in Tuning, or pass publication_bias=False."
            )
        self.insignificant, self.below, self.above = windows(scores, cv, bandwidth)
        self._share = _mean(self.insignificant)
        below, above = _mean(self.below), _mean(self.above)
        self._theta = publication_ratio(below, above)
        self._total = 1 + (1 / self._theta - 1) * self._share
        # The variance divides by the lower window's share: NaN when that is empty.
        self._below, self._above = np.where(below > 0, below, np.nan), above

    @property
    def theta(self) -> Floats:
        """θ̂, for each literature."""
        return self._theta[..., 0]

    def power(self, significant: Flags) -> float:
        """The share of significant scores before selection."""
        return (_mean(significant) / self._total).item()

    def inverse_influence(self) -> Floats:
        """X(t): each score's influence on 1/θ̂."""
        return self._add_pull(np.zeros(self.below.shape), 1.0)

    def _add_pull(self, influence: Floats, slope: Floats | float) -> Floats:
        """Add slope · X(t) in place. X is 0 outside the two windows."""
        pull = slope / self._below
        np.add(influence, pull, out=influence, where=self.above)
        np.add(
            influence,
            -pull * self._above / self._below,
            out=influence,
            where=self.below,
        )
        influence[np.isnan(pull[..., 0])] = np.nan
        return influence

    def average(self, values: Floats) -> tuple[Floats, Floats]:
        """The mean of ``values`` before selection, and each score's influence on it.

        The influence is the paper's m(t) = S(t) W(t) + Q X(t): a score counts once
        through its own weighted value, and again if it helps to set θ̂.
        """
        # S(t) W(t), built in place: ten million scores leave no room for copies.
        weighted = values * self.insignificant
        slope = (_mean(weighted) - self._share * _mean(values)) / self._total**2  # Q
        weighted *= 1 / self._theta - 1
        weighted += values
        weighted /= self._total
        mean = weighted.mean(axis=-1)
        return mean, self._add_pull(weighted, slope)


Selection = NoSelection | KnownSelection | Caliper


def selection_model(
    publication_bias: bool | WeightFunction, scores: Floats, cv: float, bandwidth: float
) -> Selection:
    """The correction that a ``publication_bias`` argument asks for."""
    if callable(publication_bias):
        return KnownSelection(scores, publication_bias)
    if publication_bias not in (True, False):
        raise TypeError(
            "publication_bias must be True (estimate θ), False (no correction) or a "
            f"function that gives the chance of publication, not {publication_bias!r}."
        )
    return Caliper(scores, cv, bandwidth) if publication_bias else NoSelection()
