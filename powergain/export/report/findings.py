"""The analysis behind a report, and the choice of what to lead with."""

from __future__ import annotations

from functools import partial
from math import isnan
from typing import TYPE_CHECKING, Any

from ...core.power import conditional_gain
from ...estimators.constrained import estimate_constrained
from ...estimators.constrained.fit_check import POOR_FIT
from ...estimators.robustness import ONE_STEP, sensitivity
from ...inputs import arguments
from ...results.plausibility import ceiling
from ...results.printing import points
from .subgroups import Subgroups, group_labels, split

if TYPE_CHECKING:
    import pandas as pd

MANY_SCORES = 5000  # The constrained interval is benchmarked up to this many.
# The later questions need one model. It is the first of these that fits.
PREFERRED = (
    ONE_STEP,
    "Rising, floor 0.2",
    "Steps at the stars",
    "Up to 25% hacked",
    "Floor 0.2 and 25% hacked",
)
Z_80 = 0.84  # An effect this far past the critical value has 80% power.


class Findings:
    """Every result that the report shows."""

    def __init__(self, table: pd.DataFrame, by: Any, **question: Any) -> None:
        grouped = None if by is None else group_labels(table, by)
        factor, cv = (
            arguments.factor(question["factor"]),
            arguments.critical_value(question["cv"]),
        )
        benchmark = float(conditional_gain(cv + Z_80, factor=factor, cv=cv))
        self.sensitivity = sensitivity(table, benchmark=benchmark, **question)
        self.spectral, fits = self.sensitivity.spectral, self.sensitivity.fits
        self.step = fits[ONE_STEP]
        fitting = (fits[name] for name in PREFERRED if fits[name].fit_pvalue > POOR_FIT)
        self.fit = fit = next(fitting, self.step)

        self.subgroups = None
        if grouped:
            model: dict[str, Any] = {
                "thresholds": fit.thresholds or None,
                "floor": fit.floor,
                "hacked": fit.hacked,
            }
            bias: Any = fit.floor is None or "rising"
            same = partial(
                estimate_constrained, publication_bias=bias, **model, **question
            )
            self.subgroups = Subgroups(str(by), notes=grouped[1])
            split(table, grouped[0], fit, same, self.subgroups)

    @property
    def lead(self) -> tuple[str, str]:
        """The finding, and why it is this estimate: the advice of Chapter 11."""
        step, spectral, wide = self.step, self.spectral, self.sensitivity
        unknown = "These results cannot say how much larger samples would help."
        if step.share_significant == 1:
            return (
                unknown,
                "Every one is significant, and the gain comes from insignificant results, so "
                "the numbers below should not be relied on.",
            )
        if isnan(wide.low):
            return (
                unknown,
                "None of the models that were tried can explain the pattern of scores, so "
                "the numbers below should not be relied on.",
            )
        if step.fit_pvalue <= POOR_FIT:
            amount = f"{points(wide.low, wide.high)} percentage points"
            reason = (
                "The data reject the usual model of publication bias, so this is the range "
                "under all the models that do fit. No single estimate can be defended."
            )
        elif (
            step.n > MANY_SCORES
            and spectral.se > 0
            and not spectral.bounded.any()
            and 0 <= spectral.gain <= ceiling(spectral.factor, spectral.cv)
        ):
            amount = _with_interval(spectral.gain, spectral.ci(allow_for_bias=True))
            reason = (
                "This is the spectral estimate, with an interval that allows for its bias. "
                "It is the more cautious choice for so large a sample."
            )
        else:
            amount = _with_interval(step.gain, step.ci())
            reason = (
                "This is the constrained estimate, which is the more precise choice for such "
                "a sample. It assumes that publication depends only on significance."
            )
        return (
            f"With every sample {step.factor:g} times as large, the share of significant "
            f"results would rise by {amount}.",
            reason,
        )

    @property
    def cautions(self) -> list[str]:
        """Those of the whole, and then any that only a subgroup has."""
        notes = [*self.sensitivity.cautions, *self.step.cautions, *self.fit.cautions]
        whole = dict.fromkeys(notes)
        for name, fit in self.subgroups.fits.items() if self.subgroups else ():
            notes += [
                f"In {name!r}: {note}" for note in fit.cautions if note not in whole
            ]
        return list(dict.fromkeys(notes))


def _with_interval(gain: float, interval: tuple[float, float]) -> str:
    return (
        f"about {100 * gain:.1f} percentage points (95% interval: {points(*interval)})"
    )
