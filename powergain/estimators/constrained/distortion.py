"""What may happen to scores on their way into print: p-hacking first, then selection.

Each is written as columns that may be added in any amounts that are not negative.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...core.selection import THETA_LIMITS
from ...inputs.arrays import Floats
from .grid import Grid

PLATEAU = 1.33  # Selection from a floor levels off this far past 1.96, at p = .001.
OVERSHOOT = 1.1  # A hacked score may land up to this far past the line that it crossed.
# The standard levels of each allowance, from narrow to wide. See Distortion.narrower.
FLOORS = (0.5, 0.2, 0.1, 0.05, 0.01)
HACKED_SHARES = (0.05, 0.1, 0.25, 0.5, 1.0)
MISSING_SHARES = (0.1, 0.2, 1 / 3, 0.5, 0.7, 0.9, 1.0)


def share_name(share: float) -> str:
    """A share in words if it has a common name, and otherwise in per cent."""
    names = {
        0.1: "a tenth",
        0.2: "a fifth",
        0.25: "a quarter",
        1 / 3: "a third",
        0.5: "half",
    }
    return names.get(share, f"{100 * share:.3g}%")


@dataclass(frozen=True)
class Distortion:
    """One model of how the published t-curve may differ from the true one.

    The chance of publication either steps at ``thresholds``, or rises in any way. A rise
    is limited by a ``floor`` or by the share that it leaves ``missing``.
    """

    thresholds: tuple[float, ...] = ()
    floor: float | None = None  # the least chance, where the greatest is 1
    hacked: float = 0.0  # the most of the insignificant results that were pushed over
    missing: float | None = None  # the most of all results that went unpublished
    marginal: float | None = None  # a line below cv that hacking may cross too

    @property
    def name(self) -> str:
        """What the model allows for, as a phrase that can follow "with"."""
        name = "no selection"
        if self.thresholds:
            steps = "steps" if len(self.thresholds) > 1 else "a step"
            name = f"{steps} at {', '.join(f'{at:g}' for at in self.thresholds)}"
        if self.floor is not None:
            name = f"rising selection from {self.floor:g}"
        if self.missing is not None:
            name = f"up to {share_name(self.missing)} unpublished"
        if self.hacked:
            name += f", up to {100 * self.hacked:g}% hacked"
        if self.marginal is not None:
            name += f", also across {self.marginal:g}"
        return name

    @property
    def rises(self) -> bool:
        """Whether selection may have any rising shape."""
        return self.floor is not None or self.missing is not None

    @property
    def point_identified(self) -> bool:
        """Whether the t-curve determines the gain, and not just an identified set."""
        return not self.rises and not self.hacked

    def rounded_up(self) -> "Distortion":
        """This model with each allowance widened to the nearest standard level."""
        return replace(
            self,
            floor=self.floor and max(f for f in FLOORS if f <= self.floor),
            hacked=self.hacked and min(s for s in HACKED_SHARES if s >= self.hacked),
            missing=self.missing
            and min(s for s in MISSING_SHARES if s >= self.missing),
        )

    def narrower(self, cv: float) -> list["Distortion"]:
        """The models one level down, whose intervals this one's must contain."""
        found = []
        if self.hacked:
            hacked = max((s for s in HACKED_SHARES if s < self.hacked), default=0.0)
            marginal = self.marginal if hacked else None
            found.append(replace(self, hacked=hacked, marginal=marginal))
        if self.missing is not None:
            missing = max((s for s in MISSING_SHARES if s < self.missing), default=None)
            found.append(replace(self, missing=missing))
        if self.floor is not None:
            if higher := [f for f in FLOORS if f > self.floor]:
                found.append(replace(self, floor=min(higher)))
            else:
                found += [
                    replace(self, thresholds=at, floor=None) for at in ((), (cv,))
                ]
        return found

    def within(self, cv: float) -> set["Distortion"]:
        """This model, and every narrower one at any level down."""
        todo = [self]
        for model in todo:
            todo += [each for each in model.narrower(cv) if each not in todo]
        return set(todo)

    def inverse_weights(self, grid: Grid) -> Floats:
        """Shapes for 1/w: how many results each published one in a bin stands for.

        Each is 1 in the last bin, where the chance of publication is greatest.
        """
        left, (least, most) = grid.edges[:-1, None], THETA_LIMITS
        # Any rising chance is a blend of single steps up from the lowest chance.
        if self.missing is not None:
            return np.where(left < grid.edges[:-1], 1 / least, 1.0)
        if self.floor is not None:
            last = np.searchsorted(grid.edges, max(grid.cv, 1.96) + PLATEAU - 0.01)
            return np.where(left < grid.edges[: last + 1], 1 / self.floor, 1.0)
        if self.hacked:
            most = 1  # Nobody hacks a result to make it less likely to be published.
        band = np.searchsorted(self.thresholds, left, side="right")
        lowest = np.where(band < len(self.thresholds), 1 / most, 1.0)
        extra = (band == np.arange(len(self.thresholds))) * (1 / least - 1 / most)
        return np.hstack([lowest, lowest + extra])

    def moves(self, grid: Grid) -> Floats:
        """Ways to take a score out of a bin below a line, and put it just past the line."""
        left = grid.edges[:-1]
        allowed = np.zeros(
            (len(left), len(left)), dtype=bool
        )  # to (row), from (column)
        for line in filter(None, [self.marginal, grid.cv] if self.hacked else []):
            allowed |= np.outer((left >= line) & (left < line + OVERSHOOT), left < line)
        arrivals, departures = np.nonzero(allowed)
        bins = np.eye(len(left))
        return bins[:, arrivals] - bins[:, departures]
