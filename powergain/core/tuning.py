"""The rules that set the cutoff J and the caliper's width ε from the sample size."""

from dataclasses import KW_ONLY, dataclass
from math import floor, log, log1p
from typing import Literal

from ..inputs import arguments


@dataclass(frozen=True)
class Tuning:
    """How much to smooth. The defaults are the ones that the paper recommends.

    Parameters
    ----------
    C : float
        Sets the width of each caliper window: ε = C n^(-1/3).
    D : float
        Sets the cutoff: J is the last order whose singular value η_j λ_j is at least
        D n^(-1/3). A smaller D keeps more terms.
    sigma : float
        σ_T, the standard deviation of the reference density for t-curves.
    by : {"scores", "clusters"}
        What n counts. With two-way clustering, "clusters" counts the first kind.
    cutoff : int, optional
        J, set by hand. D is then unused.
    bandwidth : float, optional
        ε, set by hand. C is then unused.

    Examples
    --------
    >>> Tuning().cutoff_for(500), round(Tuning().bandwidth_for(500), 3)
    (14, 0.252)
    """

    C: float = 2.0
    _: KW_ONLY
    D: float = 0.05
    sigma: float = 1.0
    by: Literal["scores", "clusters"] = "scores"
    cutoff: int | None = None
    bandwidth: float | None = None

    def __post_init__(self) -> None:
        for name in ("C", "D", "sigma"):
            arguments.positive(getattr(self, name), name)
        if not 0.01 <= self.sigma <= 100:
            raise ValueError(
                f"sigma = {self.sigma:g} is numerically unsafe. Keep it between 0.01 and "
                "100; the paper uses 1."
            )
        arguments.choice(self.by, "by", ("scores", "clusters"))
        if self.cutoff is not None:
            arguments.whole(self.cutoff, "cutoff", least=0)
        if self.bandwidth is not None:
            arguments.positive(self.bandwidth, "bandwidth")

    def cutoff_for(self, n: int) -> int:
        """J, the highest order kept, for ``n`` scores or clusters."""
        if self.cutoff is not None:
            return int(self.cutoff)
        log_decay = -0.5 * log1p(self.sigma**-2)  # the log of √(σ²/(1 + σ²))
        cutoff = floor(log(self.D * n ** (-1 / 3)) / log_decay)
        if cutoff < 0:
            raise ValueError(
                f"D = {self.D:g} is too large for n = {n}: it gives a negative cutoff J, "
                "which keeps no terms. Lower D; the paper uses 0.05."
            )
        return cutoff

    def bandwidth_for(self, n: int) -> float:
        """ε, the width of each caliper window, for ``n`` scores or clusters."""
        return float(self.bandwidth or self.C * n ** (-1 / 3))
