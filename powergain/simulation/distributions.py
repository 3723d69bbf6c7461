"""Distributions of true effects and of noise, for simulated literatures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Any

import numpy as np

from ..inputs import arguments
from ..inputs.arrays import Floats

Sampler = Callable[[np.random.Generator, int], Floats]
EFFECTS = ("null", "cauchy", "bimodal", "large", "slope", "uniform", "fitted")
NOISES = ("normal", "t30", "lognormal")


@dataclass(frozen=True, eq=False)
class Distribution:
    """A way to draw values, and weighted points that stand in for them in a mean."""

    draw: Sampler
    points: Floats
    weights: Floats

    def cdf(self, x: Floats) -> Floats:
        """The chance of a value below ``x``, for a distribution with no point masses."""
        order = np.argsort(self.points, kind="stable")
        weights = self.weights[order]
        return np.interp(x, self.points[order], weights.cumsum() - weights / 2, 0, 1)


def distribution(spec: Any, name: str, known: tuple[str, ...]) -> Distribution:
    """Build a distribution from any of the forms that ``Literature`` documents."""
    if isinstance(spec, str):
        arguments.choice(spec, name, known)
        return _named(spec)
    if isinstance(spec, Real):
        value = arguments.real(spec, name)
        return _equally_likely(lambda _, size: np.full(size, value), np.array([value]))
    if isinstance(spec, Mapping):
        return _mixture([distribution(s, name, known) for s in spec], spec, name)
    if hasattr(spec, "rvs") and hasattr(spec, "ppf"):
        quantiles = spec.ppf(_midpoints(20_000))
        return _equally_likely(
            lambda rng, size: spec.rvs(size=size, random_state=rng), quantiles
        )
    if callable(spec):
        sample = np.asarray(spec(np.random.default_rng(0), 10**6), dtype=float)
        if sample.shape != (10**6,) or not np.isfinite(sample).all():
            raise ValueError(
                f"The function for {name} must return `size` finite numbers, as in "
                "lambda rng, size: rng.exponential(2, size)."
            )
        return _equally_likely(spec, sample)
    raise TypeError(
        f"{name} must be a name ({', '.join(known)}), a number, a SciPy distribution, a "
        f"dict of these with their shares, or a function of (rng, size), not {spec!r:.60}."
    )


def _midpoints(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count


def _equally_likely(draw: Sampler, points: Floats) -> Distribution:
    return Distribution(draw, points, np.full(len(points), 1 / len(points)))


def _mixture(parts: list[Distribution], spec: Mapping, name: str) -> Distribution:
    shares = arguments.numbers(list(spec.values()), name)
    if shares.min() < 0 or abs(shares.sum() - 1) > 1e-6:
        raise ValueError(
            f"The shares in {name} must not be negative and must add up to 1, but they "
            f"run from {shares.min():g} and add up to {shares.sum():g}. Rescale them."
        )
    shares = shares / shares.sum()

    def draw(rng: np.random.Generator, size: int) -> Floats:
        counts = rng.multinomial(size, shares)
        values = np.concatenate(
            [p.draw(rng, k) for p, k in zip(parts, counts, strict=True)]
        )
        rng.shuffle(values)
        return values

    weights = [share * part.weights for share, part in zip(shares, parts, strict=True)]
    points = np.concatenate([part.points for part in parts])
    return Distribution(draw, points, np.concatenate(weights))


@cache
def _named(name: str) -> Distribution:
    """The distributions in the simulations of Faridani (arXiv:2406.13122)."""
    from scipy import stats

    if name == "lognormal":
        pool = _lognormal_means()
        return _equally_likely(lambda rng, size: rng.choice(pool, size), pool)
    specs = {
        "null": 0,
        "cauchy": stats.cauchy(),
        "bimodal": {stats.norm(0): 0.5, stats.norm(2.8): 0.5},
        "large": stats.norm(1.96, 0.2),
        "slope": stats.norm(0.96, 0.2),
        "uniform": stats.uniform(-3, 6),
        "fitted": dict(enumerate([0.02, 0.47, 0.01, 0.27, 0.14, 0.00, 0.09])),
        "normal": stats.norm(),
        "t30": stats.t(30),
    }
    return distribution(specs[name], name, ())


def _lognormal_means(terms: int = 185) -> Floats:
    """Evenly spaced quantiles of the standardised mean of ``terms`` log-normals.

    The sum's distribution is a repeated convolution, done here by FFT. Resampling its
    quantiles is far quicker than drawing every term, and adds no simulation error.
    """
    from scipy import stats

    step, size = 0.01, 2**18
    upper_edges = (np.arange(size) + 0.5) * step
    one = np.diff(stats.lognorm(1).cdf(upper_edges), prepend=0)
    total = np.fft.irfft(np.fft.rfft(one) ** terms, size).clip(0)
    sums = np.interp(_midpoints(200_000), total.cumsum(), upper_edges)
    return (sums - terms * np.exp(0.5)) / np.sqrt(terms * np.e * (np.e - 1))
