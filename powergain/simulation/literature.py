"""A made-up literature, whose true gain is known."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, fields
from functools import cached_property
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.selection import WeightFunction, publication_weights
from ..inputs import arguments
from ..inputs.arrays import Flags, Floats
from ..inputs.clusters import Grouping, read_labels
from .distributions import EFFECTS, NOISES, Distribution, distribution
from .hacking import HABITS, hack

MAX_ROUNDS = 20_000


@dataclass(frozen=True)
class Literature:
    """A population of studies: each score is a true effect plus noise, then selected.

    Parameters
    ----------
    effects
        The distribution of true effects H. One of the paper's seven ("null", "cauchy",
        "bimodal", "large", "slope", "uniform", "fitted"); a number; a frozen SciPy
        distribution; a dict of these with their shares, such as ``{0: 0.4, 2.8: 0.6}``;
        or a function ``(rng, size) -> array``.
    theta : float or callable
        The chance that an insignificant score is published; significant ones always
        are. Or a function that gives the chance of publication from absolute scores.
    noise
        "normal", "t30" (Student's t), "lognormal" (the standardised mean of 185
        log-normals), or a continuous distribution in any form that ``effects`` takes.
    correlation : float
        The share of the noise variance that scores in one cluster have in common. They
        always share their true effect.
    cv : float
        The critical value.
    hacking : {"tries", "outcomes", "stopping"}, optional
        What some authors do about an insignificant result, before any selection: try five
        other analyses, each correlated 0.9 with the first; try two other outcomes,
        correlated 0.5; or add a tenth more data, up to five times. They report the first
        success, or else their original score. The true gain is that of the honest tests.
    hacked : float
        Enough authors try that this share of the insignificant results is pushed over the
        line. If all of them together cannot manage that, see :attr:`share_hacked`.

    Notes
    -----
    True values are sums over 20,000 quantiles of each continuous distribution, good to
    about four decimals. A function is represented by a million draws: three decimals.

    Examples
    --------
    >>> literature = Literature({0: 0.5, 2.8: 0.5}, theta=0.3)
    >>> round(literature.power(), 3), round(literature.gain(factor=2), 3)
    (0.425, 0.089)
    >>> literature.draw(500, seed=1).shape
    (500,)
    """

    effects: Any
    _: KW_ONLY
    theta: float | WeightFunction = 1.0
    noise: Any = "normal"
    correlation: float = 0.0
    cv: float = 1.96
    hacking: str | None = None
    hacked: float = 0.25
    _effects: Distribution = field(init=False, repr=False, compare=False)
    _noise: Distribution = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        arguments.critical_value(self.cv)
        if (
            not callable(self.theta)
            and not 0 <= arguments.real(self.theta, "theta") <= 1
        ):
            raise ValueError(f"theta is a chance: pass 0 to 1, not {self.theta}.")
        arguments.share(self.correlation, "correlation")
        if self.hacking is not None:
            arguments.choice(self.hacking, "hacking", tuple(HABITS))
            if self.noise != "normal":
                raise ValueError('hacking draws more normal noise. Use noise="normal".')
        elif self.hacked != Literature.hacked:
            raise ValueError(
                'hacked needs a way of hacking too, such as hacking="tries".'
            )
        arguments.share(self.hacked, "hacked")
        if self.correlation and self.noise != "normal":
            raise ValueError(
                "Only normal noise keeps its shape when split into a shared part and an "
                'own part. Use noise="normal", or correlation=0.'
            )
        object.__setattr__(
            self, "_effects", distribution(self.effects, "effects", EFFECTS)
        )
        object.__setattr__(self, "_noise", distribution(self.noise, "noise", NOISES))

    def __getstate__(self) -> dict[str, Any]:
        """Only the arguments are pickled, since the distributions hold local functions."""
        return {
            each.name: getattr(self, each.name) for each in fields(self) if each.init
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @cached_property
    def share_hacked(self) -> float:
        """The true share of insignificant results that are pushed over the line."""
        return min(self.hacked, self._success_rate)

    @cached_property
    def _success_rate(self) -> float:
        """How often hacking works, by simulation, to about two decimals."""
        if self.hacking is None:
            return 0.0
        rng = np.random.default_rng(0)
        effects = np.asarray(self._effects.draw(rng, 100_000), dtype=float)
        scores = effects + rng.standard_normal(len(effects))
        failed = np.abs(scores) <= self.cv
        reported = hack(self.hacking, effects[failed], scores[failed], self.cv, rng)
        return float(np.sum(np.abs(reported) > self.cv) / max(failed.sum(), 1))

    def average(self, function: Callable[[Floats], ArrayLike]) -> Floats:
        """The mean of ``function(H)`` over the true effects, which fill its last axis."""
        return np.asarray(function(self._effects.points)) @ self._effects.weights

    def power(self, factor: float = 1.0) -> float:
        """The true share of significant scores, before any are lost to selection."""
        c, cdf = sqrt(arguments.positive(factor, "factor")), self._noise.cdf
        return float(
            self.average(lambda h: 1 - cdf(self.cv - c * h) + cdf(-self.cv - c * h))
        )

    def gain(self, factor: float = 2.0) -> float:
        """The true gain in power when every sample is ``factor`` times as large."""
        return self.power(arguments.factor(factor)) - self.power()

    def draw(
        self, n: int, *, cluster: Any = None, seed: int | np.random.Generator = 0
    ) -> Floats:
        """Draw ``n`` published scores, with their signs.

        ``cluster`` gives each a label. Scores with the same label share a true effect
        and some noise, yet each by itself is distributed like an independent score.
        """
        n = arguments.whole(n, "n", least=1)
        grouping = (
            None if cluster is None else read_labels(cluster, range(n), "cluster")
        )
        return self.draw_many(np.random.default_rng(seed), 1, n, grouping)[0]

    def draw_many(
        self,
        rng: np.random.Generator,
        reps: int,
        n: int,
        grouping: Grouping | None = None,
    ) -> Floats:
        """``reps`` samples of ``n`` published scores, one sample to a row.

        :meta private:
        """
        if grouping is None:
            return self._publish(rng, reps * n, 0.0)[1].reshape(reps, n)
        # Keeping the centre of a published score makes a study appear in proportion to
        # its chance of publishing, which is what selection score by score would do.
        centres = self._publish(rng, reps * len(grouping), self.correlation)[0]
        centres = centres.reshape(reps, -1, 2)[:, grouping.codes].reshape(-1, 2)
        return self._publish(rng, reps * n, self.correlation, centres)[1].reshape(
            reps, n
        )

    def _publish(
        self,
        rng: np.random.Generator,
        size: int,
        shared: float,
        fixed_centres: Floats | None = None,
    ) -> tuple[Floats, Floats]:
        """Run studies again and again until ``size`` are published.

        Returns each one's centre (a row with its effect and its shared noise) and score.
        """

        def attempt(which: Any, count: int) -> tuple[Floats, Floats]:
            if fixed_centres is not None:
                centre = fixed_centres[which]
            else:
                centre = np.zeros((count, 2))
                centre[:, 0] = self._effects.draw(rng, count)
                if shared:
                    centre[:, 1] = sqrt(shared) * self._noise.draw(rng, count)
            effect, common = centre.T
            score = effect + common + sqrt(1 - shared) * self._noise.draw(rng, count)
            if self.hacking and self.share_hacked:
                willing = rng.random(count) < self.share_hacked / self._success_rate
                rows = willing & (np.abs(score) <= self.cv)
                score[rows] = hack(
                    self.hacking, effect[rows], score[rows], self.cv, rng
                )
            return centre, score

        centres, scores = attempt(slice(None), size)
        waiting = np.flatnonzero(~self._accepted(rng, scores))
        attempts = size
        for _ in range(MAX_ROUNDS):
            if not len(waiting):
                return centres, scores
            attempts += len(waiting)
            if attempts > MAX_ROUNDS * (1 + size - len(waiting)):
                break  # At this rate the rounds will run out, so do not wait for that.
            centres[waiting], scores[waiting] = attempt(waiting, len(waiting))
            waiting = waiting[~self._accepted(rng, scores[waiting])]
        raise ValueError(
            "Almost nothing in this literature gets published, so the sample cannot be "
            "filled. Raise theta, or the chances that the function gives."
        )

    def _accepted(self, rng: np.random.Generator, scores: Floats) -> Flags:
        luck = rng.random(len(scores))
        if not callable(self.theta):
            return (luck < self.theta) | (np.abs(scores) > self.cv)
        chance = publication_weights(self.theta, np.abs(scores))
        if not np.all((chance >= 0) & (chance <= 1)):
            raise ValueError(
                "The function for theta gives chances of publication, so every value "
                "must be from 0 to 1. Divide it by its largest value."
            )
        return luck < chance
