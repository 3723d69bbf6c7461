"""Fitting a histogram of |t| as a distorted mixture of true effects, with no share below 0.

The model for the share of published scores in a bin is

    (Σ_k share_k · P(bin | effect k) + what hacking moved) · w(bin),

where w is the chance of publication. The unknowns are its inverse, the weights 1/w.
"""

from dataclasses import dataclass

import numpy as np

from ...inputs.arrays import Floats
from .distortion import Distortion
from .grid import Grid
from .histogram import Loss

HEAVY = 1e3  # In least squares, a row with this much weight acts as a constraint.


@dataclass(frozen=True, eq=False)
class Fit:
    """One explanation of the histogram."""

    amounts: Floats  # every unknown: the shares, the hacking, then the selection
    shares: Floats  # of the components, before selection; they add up to 1
    inverse_weights: Floats  # 1/w in each bin, up to a common scale
    expected: Floats  # each bin's share of the published scores
    loss: float


class Mixture:
    """All the explanations that one model of distortion allows."""

    def __init__(self, grid: Grid, distortion: Distortion, loss: Loss) -> None:
        self.loss, self._shapes = loss, distortion.inverse_weights(grid)
        moves = distortion.moves(grid)
        self._sources, self._count = grid.chances, grid.chances.shape[1]
        self._budget = None
        if distortion.hacked:
            # What was moved, plus one idle column for what was not, makes up the budget.
            self._sources = np.hstack([grid.chances, moves, 0 * moves[:, :1]])
            insignificant = grid.chances[grid.edges[:-1] < grid.cv].sum(axis=0)
            spent = np.ones(moves.shape[1] + 1)
            self._budget = np.r_[-distortion.hacked * insignificant, spent]
        self._split = self._sources.shape[1]

    def start(self, shares: Floats, selection: Floats | None = None) -> Floats:
        """The amounts for a mixture with no hacking, and by default little selection."""
        amounts = np.zeros(self._split + self._shapes.shape[1])
        amounts[: self._count] = shares / shares.sum()
        if self._budget is not None:
            amounts[self._split - 1] = -self._budget @ amounts[: self._split]
        default = 1 / self._shapes.max(axis=0)
        amounts[self._split :] = default if selection is None else selection
        return self.evaluate(amounts).amounts

    def selection(self, fit: Fit) -> Floats:
        """The amount of each shape of selection in a fit."""
        return fit.amounts[self._split :]

    def evaluate(self, amounts: Floats) -> Fit:
        """Scale the amounts so that both sets of shares add up to 1, and score them."""
        amounts = amounts / amounts[: self._count].sum()
        inverse_weights = self._shapes @ amounts[self._split :]
        expected = (
            np.maximum(self._sources @ amounts[: self._split], 1e-14) / inverse_weights
        )
        total = expected.sum()
        amounts[self._split :] *= total
        expected /= total
        shares = amounts[: self._count]
        return Fit(
            amounts, shares, inverse_weights * total, expected, self.loss(expected)
        )

    def linearise(self, fit: Fit, hold: Floats | None = None) -> tuple[Floats, Floats]:
        """Near a fit, the histogram is its ``expected`` plus this matrix times the amounts.

        The second matrix has the constraints. Its first row times the amounts must be 1,
        which sets their scale, and each other row must give 0.
        """
        selected = fit.expected[:, None] * self._shapes
        matrix = np.hstack([self._sources, -selected]) / fit.inverse_weights[:, None]
        others = [row for row in (self._budget, hold) if row is not None]
        rules = np.zeros((1 + len(others), matrix.shape[1]))
        rules[0, self._split :] = -matrix[:, self._split :].sum(axis=0)
        for rule, row in zip(rules[1:], others, strict=True):
            rule[: len(row)] = row / np.abs(row).max()
        return matrix, rules

    def minimise(self, start: Floats | None = None, hold: Floats | None = None) -> Fit:
        """The best explanation, keeping ``hold @ shares`` at 0 if ``hold`` is given.

        This is the Gauss–Newton method. Each step replaces the loss by a parabola and the
        model by a plane, and solves that by non-negative least squares.
        """
        fit = self.evaluate(
            self.start(np.ones(self._count)) if start is None else start
        )
        for _ in range(100):
            slopes, target = self.loss.parabola(fit.expected)
            matrix, rules = self.linearise(fit, hold)
            proposal = solve(slopes @ matrix, target - slopes @ fit.expected, rules)[0]
            better = self._step(fit, proposal)
            fit, improvement = better, fit.loss - better.loss
            if improvement < (1e-6 if hold is None else 1e-3):
                break
        return fit

    def _step(self, fit: Fit, proposal: Floats) -> Fit:
        """Move towards ``proposal``, halving the move until the fit improves."""
        for halvings in range(0 if proposal[: self._count].any() else 1, 12):
            trial = self.evaluate(fit.amounts + (proposal - fit.amounts) / 2**halvings)
            if trial.loss < fit.loss:
                return trial
        return fit


def solve(matrix: Floats, target: Floats, rules: Floats) -> tuple[Floats, float]:
    """Least squares with no negative entry, under ``rules``; and the residual's length."""
    from scipy.optimize import nnls  # Slow to import, so not at the top.

    goal = np.concatenate([target, [HEAVY], np.zeros(len(rules) - 1)])
    return nnls(np.vstack([matrix, HEAVY * rules]), goal, maxiter=10 * matrix.shape[1])
