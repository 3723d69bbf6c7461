"""Minimising the loss over the shares π, the hacking m and the inverse weights z = 1/w.

The model is p_b z_b = Σ_k π_k P_bk + m_b. Each unknown is a sum of columns in amounts that
are not negative, so each Gauss–Newton step is a non-negative least-squares problem.
"""

from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np

from ...inputs.arrays import Floats
from .distortion import Distortion
from .grid import Grid
from .histogram import Loss

HEAVY = 1e3  # In least squares, a row with this much weight acts as a constraint.
MOST_PIVOTS = 5000  # A solution takes a few hundred at most.


@dataclass(frozen=True, eq=False)
class Fit:
    """One point of the parameter space, with its fitted histogram and loss."""

    amounts: Floats  # every unknown: the shares, the hacking, then the selection
    shares: Floats  # of the components, before selection; they add up to 1
    inverse_weights: Floats  # 1/w in each bin, up to a common scale
    expected: Floats  # each bin's share of the published scores
    loss: float


class Mixture(ABC):
    """A parameter space, and the search for its best fit.

    ``sources`` has a column for each of ``count`` components and then for each way to hack,
    and ``shapes`` has those of 1/w. No row of ``limits``, times the amounts, may be positive.
    """

    def __init__(
        self, sources: Floats, count: int, shapes: Floats, limits: Floats, loss: Loss
    ) -> None:
        self._sources, self._count, self._split = sources, count, sources.shape[1]
        self._shapes, self._limits, self.loss = shapes, limits, loss

    def start(self, shares: Floats, selection: Floats | None = None) -> Floats:
        """The amounts for a mixture with no hacking, and by default little selection."""
        amounts = np.zeros(self._split + self._shapes.shape[1])
        amounts[: self._count] = shares / shares.sum()
        default = 1 / self._shapes.max(axis=0)
        amounts[self._split :] = default if selection is None else selection
        return self.evaluate(amounts).amounts

    def start_at_step(self, first_bin: int) -> Floats:
        """The amounts for evenly spread effects, and rising selection with one steep step."""
        selection = np.zeros(self._shapes.shape[1])
        selection[[0, first_bin]] = 1, 5 / self._shapes.max()
        return self.start(np.ones(self._count), selection)

    def selection(self, amounts: Floats) -> Floats:
        """The amount of each shape of selection."""
        return amounts[self._split :]

    @abstractmethod
    def evaluate(self, amounts: Floats) -> Fit:
        """Move the amounts on to the constraints, and score them."""

    def linearise(self, fit: Fit, hold: Floats | None = None) -> tuple[Floats, Floats]:
        """Near a fit, the histogram is its ``expected`` plus this matrix times the amounts.

        The second matrix has the constraints. Its first row times the amounts must be 1,
        which sets their scale, and each other row must give 0. Both matrices end in a
        slack column for each allowance, which takes up the part that is not used.
        """
        size, slack = len(fit.amounts), len(self._limits)
        selected = fit.expected[:, None] * self._shapes
        matrix = np.hstack([self._sources, -selected, np.zeros((len(selected), slack))])
        matrix /= fit.inverse_weights[:, None]
        rules = np.zeros((1 + slack + (hold is not None), size + slack))
        rules[0, self._split :] = -matrix[:, self._split :].sum(axis=0)
        rules[1 : 1 + slack] = np.hstack([self._limits, np.eye(slack)])
        if hold is not None:
            rules[-1, : self._count] = hold / np.abs(hold).max()
        return matrix, rules

    def minimise(
        self,
        start: Floats | None = None,
        hold: Floats | None = None,
        limit: float | None = None,
    ) -> Fit:
        """The best fit, keeping ``hold @ shares`` at 0 if ``hold`` is given.

        This is the Gauss–Newton method. Each step replaces the loss by a parabola and the
        model by a plane, and solves that by non-negative least squares. A loss that is
        only to be compared with ``limit`` needs less accuracy the further off it is.
        """
        fit = self.evaluate(
            self.start(np.ones(self._count)) if start is None else start
        )
        for _ in range(100):
            slopes, target = self.loss.parabola(fit.expected)
            matrix, rules = self.linearise(fit, hold)
            gap = target - slopes @ fit.expected
            proposal = LeastSquares(slopes @ matrix, rules).solve(gap, fit.amounts)[0]
            better = self._step(fit, proposal[: len(fit.amounts)])
            fit, improvement = better, fit.loss - better.loss
            margin = 0 if limit is None else abs(fit.loss - limit)
            if improvement < (1e-6 if hold is None else 0.005 + margin / 10):
                break
        return fit

    def _step(self, fit: Fit, proposal: Floats) -> Fit:
        """Move towards ``proposal``, halving the move until the fit improves."""
        for halvings in range(0 if proposal[: self._count].any() else 1, 12):
            trial = self.evaluate(fit.amounts + (proposal - fit.amounts) / 2**halvings)
            if trial.loss < fit.loss:
                return trial
        return fit


class SingleMixture(Mixture):
    """The parameter space of one sample, under one model of distortion."""

    def __init__(self, grid: Grid, distortion: Distortion, loss: Loss) -> None:
        moves, shapes = distortion.moves(grid), distortion.inverse_weights(grid)
        self._least_published = 1 - (distortion.missing or 1)
        parts = [grid.chances.shape[1], moves.shape[1], shapes.shape[1]]
        rows = []
        if distortion.hacked:
            insignificant = grid.chances[grid.edges[:-1] < grid.cv].sum(axis=0)
            rows.append(np.repeat([-distortion.hacked, 1, 0], parts))
            rows[-1][: parts[0]] *= insignificant
        if distortion.missing is not None:
            # The amounts of selection add up to the share that is published.
            rows.append(np.repeat([self._least_published, 0, -1], parts))
            self._amounts_for = np.linalg.inv(shapes)
        limits = np.reshape(rows, (len(rows), sum(parts)))
        super().__init__(
            np.hstack([grid.chances, moves]), parts[0], shapes, limits, loss
        )

    def evaluate(self, amounts: Floats) -> Fit:
        """Scale the amounts so that both sets of shares add up to 1, and score them."""
        amounts = amounts / amounts[: self._count].sum()
        run = np.maximum(self._sources @ amounts[: self._split], 1e-14)
        weights = self._shapes @ amounts[self._split :]
        published = weights[-1] * (run / weights).sum()
        if published < self._least_published:
            # A step can hide a little too much. Shrink each bin's loss in proportion.
            shrink = (1 - self._least_published) / (1 - published)
            weights = 1 / (1 - shrink * (1 - weights[-1] / weights))
            amounts[self._split :] = (self._amounts_for @ weights).clip(0)
        expected = run / weights
        total = expected.sum()
        amounts[self._split :] *= total
        expected /= total
        shares = amounts[: self._count]
        return Fit(amounts, shares, weights * total, expected, self.loss(expected))


class LeastSquares:
    """Least squares with no negative entry, under ``rules``, for any number of targets.

    Few entries are positive, so it is far quicker to begin with those of a guess, and
    then to add any column that would improve the fit (a working-set method).
    """

    def __init__(self, matrix: Floats, rules: Floats) -> None:
        self._system = np.concatenate([matrix, HEAVY * rules])
        self._ruled = np.zeros(len(rules))
        self._ruled[0] = HEAVY

    def solve(
        self, target: Floats, guess: Floats, enough: float = 0.0
    ) -> tuple[Floats, float]:
        """The solution and its residual's length, or the first whose is under ``enough``."""
        system, goal = self._system, np.concatenate([target, self._ruled])
        working = np.ones(system.shape[1], dtype=bool)
        working[: len(guess)] = guess > 1e-4
        working[::6] = True
        for attempt in count():
            amounts = np.zeros(len(working))
            amounts[working], misfit = _non_negative(system[:, working], goal)
            if misfit < enough:
                break
            helpful = ~working & ((goal - system @ amounts) @ system > 1e-7)
            if not helpful.any():
                break
            # After a few tries no column is dropped, so the loop must end.
            working = helpful | (amounts > 0 if attempt < 8 else working)
        return amounts, misfit


def _non_negative(system: Floats, goal: Floats) -> tuple[Floats, float]:
    from scipy.optimize import lsq_linear, nnls  # Slow to import, so not at the top.

    with suppress(RuntimeError):  # It can go round in circles on nearly equal columns.
        return nnls(system, goal, maxiter=MOST_PIVOTS)
    slower = lsq_linear(system, goal, (0, np.inf), "bvls", max_iter=MOST_PIVOTS)
    if not slower.success:
        raise ValueError(
            "The fit to the t-curve did not converge. That can happen when nearly all the "
            "scores or ranges are alike. Check the t-curve, or use estimate."
        )
    return slower.x.clip(0), float(np.linalg.norm(slower.fun))
