"""What may happen to scores on their way into print: p-hacking first, then selection.

Each is written as columns that may be added in any amounts that are not negative.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...core.selection import THETA_LIMITS
from ...inputs.arrays import Floats
from .grid import Grid

PLATEAU = 1.33  # Rising selection levels off this far past 1.96, at p = .001.
OVERSHOOT = 1.1  # A hacked score may land up to this far past the critical value.
# The standard levels of each allowance, from narrow to wide. See Distortion.narrower.
FLOORS = (0.5, 0.2, 0.1, 0.05, 0.01)
SHARES = (0.05, 0.1, 0.25, 0.5, 1.0)


@dataclass(frozen=True)
class Distortion:
    """One model of how the published t-curve may differ from the true one."""

    thresholds: tuple[float, ...] = ()  # where the chance of publication may step
    floor: float | None = None  # if given, it may rise in any way from this up to 1
    hacked: float = 0.0  # the most of the insignificant results that were pushed over

    @property
    def pins_down(self) -> bool:
        """Whether endless scores would leave one gain, and not a range."""
        return self.floor is None and not self.hacked

    def __str__(self) -> str:
        selection = "no selection"
        if self.thresholds:
            steps = "steps" if len(self.thresholds) > 1 else "a step"
            selection = f"{steps} at {', '.join(f'{at:g}' for at in self.thresholds)}"
        if self.floor is not None:
            selection = f"rising selection from {self.floor:g}"
        return selection + f", up to {100 * self.hacked:g}% hacked" * bool(self.hacked)

    def rounded_up(self) -> "Distortion":
        """This model with each allowance widened to the nearest standard level."""
        floor = self.floor and max(f for f in FLOORS if f <= self.floor)
        hacked = self.hacked and min(s for s in SHARES if s >= self.hacked)
        return replace(self, floor=floor, hacked=hacked)

    def narrower(self, cv: float) -> list["Distortion"]:
        """The models one level down, whose intervals this one's must contain."""
        found = []
        if self.hacked:
            hacked = max((s for s in SHARES if s < self.hacked), default=0.0)
            found.append(replace(self, hacked=hacked))
        if self.floor is not None:
            if higher := [f for f in FLOORS if f > self.floor]:
                found.append(replace(self, floor=min(higher)))
            else:
                found += [Distortion(at, None, self.hacked) for at in ((), (cv,))]
        return found

    def inverse_weights(self, grid: Grid) -> Floats:
        """Shapes for 1/w: how many results each published one in a bin stands for."""
        left = grid.edges[:-1, None]
        if self.floor is not None:
            # Any rising chance is a blend of single steps up from the floor.
            last = np.searchsorted(grid.edges, max(grid.cv, 1.96) + PLATEAU - 0.01)
            return np.where(left < grid.edges[: last + 1], 1 / self.floor, 1.0)
        least, most = THETA_LIMITS
        if self.hacked:
            most = 1  # Nobody hacks a result to make it less likely to be published.
        band = np.searchsorted(self.thresholds, left, side="right")
        lowest = np.where(band < len(self.thresholds), 1 / most, 1.0)
        extra = (band == np.arange(len(self.thresholds))) * (1 / least - 1 / most)
        return np.hstack([lowest, lowest + extra])

    def moves(self, grid: Grid) -> Floats:
        """Ways to take a score out of an insignificant bin and make it significant."""
        left, bins = grid.edges[:-1], np.eye(len(grid.chances))
        if not self.hacked:
            return bins[:, :0]
        arrivals = bins[:, (left >= grid.cv) & (left < grid.cv + OVERSHOOT)]
        moves = arrivals[:, :, None] - bins[:, None, left < grid.cv]
        return moves.reshape(len(bins), -1)
