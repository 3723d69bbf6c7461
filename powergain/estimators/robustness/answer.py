"""The result of ``sensitivity``: its intervals, what each rests on, and its verdicts."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from math import nan
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...inputs import arguments
from ...results.gain import IntervalResult
from ...results.plausibility import ceiling
from ...results.printing import Details
from ..constrained import ConstrainedEstimate
from ..constrained.distortion import MISSING_SHARES
from ..constrained.envelope import envelope
from ..constrained.fit_check import POOR_FIT
from ..spectral import Estimate
from .fitter import Fitter
from .inconclusive import Reason, Withheld, telling_ends, why_inconclusive, why_withheld
from .models import (
    A_THIRD,
    HACKED,
    NOTHING,
    ONE_STEP,
    SHARES_DRAWN,
    SPECTRAL,
    Assumption,
    named_models,
)

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Sensitivity(IntervalResult):
    """The result of :func:`sensitivity`.

    It prints the gain under your assumption, if you stated one, and the limit that holds
    under all the models that fit. :meth:`plot_missing` is the picture to show beside it.
    Every printed figure and verdict is also an attribute.

    Attributes
    ----------
    spectral : Estimate
        The paper's estimate, which assumes one step and counts every test once. It has no
        part in the interval. Look at ``spectral_withheld`` before you quote it.
    stated : Assumption
        What you stated: its ``missing`` and ``hacked`` are None if you did not.
    benchmark : float or None
        The gain that was given to compare with.
    overturning_floor, overturning_hacked : float
        The highest floor of rising selection, and the least share of hacking, at which the
        interval holds the benchmark, to two decimals. Each is NaN if there is none.
    n, factor, cv, source, cautions
        As in :class:`Estimate`.
    """

    spectral: Estimate
    stated: Assumption
    benchmark: float | None
    overturning_floor: float
    overturning_hacked: float
    _fitter: Fitter

    def fit_under(
        self, missing: float | None = None, hacked: float | None = None
    ) -> ConstrainedEstimate:
        """The fit under any assumption, which is stated as in :func:`sensitivity`.

        With no share missing, its intervals hold under all the models that fit.
        """
        return self._fitter.under(Assumption.checked(missing, hacked))

    @property
    def assumption_rejected(self) -> bool:
        """Whether the scores reject what was stated. The answer then does without it."""
        return self.stated != NOTHING and self._fitter.under(self.stated).rejected

    @property
    def least_missing(self) -> float | None:
        """The first of a few round shares, from the stated one up, that the scores accept.

        It is None if they accept none, or if no share missing was stated.
        """
        if (stated := self.stated.missing) is None:
            return None
        shares = [stated, *(share for share in MISSING_SHARES if stated < share < 1)]
        hacked = self.stated.hacked
        return next((x for x in shares if not self.fit_under(x, hacked).rejected), None)

    @property
    def assumption(self) -> Assumption:
        """What ``low`` and ``high`` rest on: ``stated``, or nothing if that is rejected."""
        return NOTHING if self.assumption_rejected else self.stated

    @property
    def _fit(self) -> ConstrainedEstimate:
        return self._fitter.under(self.assumption)

    def ci(self, level: float = 0.95) -> tuple[float, float]:
        """The interval for the gain under ``assumption``, or else under any model that fits.

        A model fits if its p-value is over 0.01. If none does, both ends are NaN.
        """
        level = arguments.level(level)
        return (nan, nan) if self._fit.rejected else self._fit.ci(level)

    @cached_property
    def inconclusive_reason(self) -> Reason | None:
        """Why the scores give no answer, or None if they give one.

        No interval can be trusted with "few_scores" (under 50), "fewer_than_chance" or
        "all_significant" (of the results), or "no_model_fits". Or the interval spans over
        nine tenths of what any literature could gain, because of "nearly_all_significant",
        "mostly_bounds", "imprecise" (too few scores), "wide_assumption", or else
        "unknown_selection".
        """
        known = self.assumption.missing is not None
        return why_inconclusive(self._fit, self._fitter, share_known=known)

    @property
    def inconclusive(self) -> bool:
        """Whether the scores give no answer."""
        return self.inconclusive_reason is not None

    @property
    def spectral_withheld(self) -> Withheld | None:
        """Why the paper's estimate should not be quoted, or None if it may be.

        The answer is "inconclusive", the results are "all_significant", its model of one
        step has a "poor_fit", its caliper has an "empty_window", its whole interval is
        "out_of_range" for any literature, the estimate alone is "impossible", or it is so
        "imprecise" that it rules out almost no gain.
        """
        if self.inconclusive:
            return "inconclusive"
        return why_withheld(self.spectral, self._one_step)

    @property
    def _one_step(self) -> ConstrainedEstimate:
        return self._fitter(named_models(self.cv)[ONE_STEP])

    @property
    def headline(self) -> tuple[float, ...]:
        """The ends of the interval that the first sentence gives: none, one or both."""
        if self.inconclusive:
            return ()
        if self.assumption != NOTHING:
            return self.ci()
        return tuple(compress(self.ci(), telling_ends(self._fit)))

    @cached_property
    def limit_fit(self) -> ConstrainedEstimate | None:
        """All the models that fit, yours among them, or None if they settle nothing."""
        fit, usual = self._fit, self._fitter.under(NOTHING)
        if fit is not usual and not usual.rejected:
            fit = envelope([usual, fit], None)
        return None if why_inconclusive(fit, self._fitter, share_known=False) else fit

    @property
    def main_assumption(self) -> Assumption:
        """What ``main_fit`` rests on."""
        if self.assumption != NOTHING or self._fitter.under(A_THIRD).rejected:
            return self.assumption
        return A_THIRD

    @property
    def main_fit(self) -> ConstrainedEstimate:
        """The fit to use for further questions, such as power today.

        It rests on ``assumption``, or else on the example of a third missing and no
        hacking. If the scores reject that example, each of its intervals holds under all
        the models that fit.
        """
        return self._fitter.under(self.main_assumption)

    @property
    def other_fits(self) -> list[ConstrainedEstimate]:
        """The fits that get a line each, whether or not the scores reject them.

        One step has no line if only the paper's estimate shows that it does not fit.
        """
        assumed, under = self.assumption, self._fitter.under
        if self.inconclusive or assumed.hacked is not None:
            return []
        if assumed != NOTHING:
            return [under(replace(assumed, hacked=HACKED))]
        fits = [under(A_THIRD), under(replace(A_THIRD, hacked=HACKED))]
        if self.spectral_withheld != "out_of_range":
            fits.append(self._one_step)
        return fits

    @cached_property
    def fits(self) -> dict[str, ConstrainedEstimate]:
        """The :class:`ConstrainedEstimate` under each model, by name."""
        return {name: self._fitter(x) for name, x in named_models(self.cv).items()}

    @property
    def details(self) -> Details:
        """The printout's lines: a condition and a gain for each of ``other_fits``."""
        return self._details()

    def by_missing(
        self, shares: ArrayLike = SHARES_DRAWN, *, hacked: float = 0.0
    ) -> pd.DataFrame:
        """The 95% interval for the gain if at most each of these shares went unpublished.

        The columns are ``missing``, ``low``, ``high`` and ``fit_pvalue``. A p-value of 0.01
        or less rejects the share: more than that is missing, and the row's interval must
        not be quoted. ``hacked`` is as in :func:`estimate_constrained`.
        """
        import pandas as pd

        hacked, rows = arguments.share(hacked, "hacked"), []
        listed = [shares] if isinstance(shares, Real) else shares
        for share in arguments.numbers(listed, "shares").tolist():
            fit = self._fitter.under(Assumption(share, hacked))
            rows.append((share, *fit.ci(), fit.fit_pvalue))
        return pd.DataFrame(rows, columns=["missing", "low", "high", "fit_pvalue"])

    def plot_missing(self, *, ax: Axes | None = None) -> Axes:
        """Draw the gain against the share that may be missing, with and without hacking.

        A band stops where the data reject it, and a grey strip marks the shares that they
        reject if nothing was hacked. Between the shares of :meth:`by_missing`, both are
        interpolated. Lines mark any share that was stated, and the limit under all the
        models, which may lie outside both bands.
        """
        from ... import plots

        stated, some = self.stated.missing, self.assumption.hacked or HACKED
        shares = sorted({*SHARES_DRAWN, max(stated or 0, SHARES_DRAWN[-1])})
        honest, hacked = (
            _with_verdicts(self.by_missing(shares, hacked=share)) for share in (0, some)
        )
        limit, most = self.limit_fit, ceiling(self.factor, self.cv)
        ends = list(compress(limit.ci(), telling_ends(limit))) if limit else []
        return plots.missing_fan(honest, hacked, some, most, ends, stated, ax=ax)

    def to_frame(self) -> pd.DataFrame:
        """A row for each model: ``gain``, ``low``, ``high``, ``fit_pvalue`` and ``fits``.

        An allowance has no ``gain``, and the spectral estimator no check of its fit.
        """
        import pandas as pd

        rows = [(SPECTRAL, self.spectral.gain, *self.spectral.ci(), nan)]
        rows += [(name, f.gain, *f.ci(), f.fit_pvalue) for name, f in self.fits.items()]
        table = pd.DataFrame(
            rows, columns=["model", "gain", "low", "high", "fit_pvalue"]
        )
        # The spectral estimator stands or falls with the one step that it assumes.
        sound = not (self._one_step.rejected or self.spectral.out_of_range)
        table["fits"] = [sound, *(not fit.rejected for fit in self.fits.values())]
        if self._one_step.weights:
            table.loc[0, "model"] = f"{SPECTRAL} (unweighted)"
        return table

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw each model's interval, in grey if the model does not fit."""
        from ... import plots

        return plots.intervals(self.to_frame(), self.benchmark, ax=ax)


def _with_verdicts(table: pd.DataFrame) -> pd.DataFrame:
    """Mark the shares that fit, with a row for where the fit first becomes acceptable."""
    import pandas as pd

    table = table.assign(fits=table.fit_pvalue > POOR_FIT)
    first = int(table.fits.to_numpy().argmax())
    if first == 0:
        return table
    around = table.iloc[[first - 1, first]]
    edge = {
        name: np.interp(np.log(POOR_FIT), np.log(around.fit_pvalue), around[name])
        for name in ("missing", "low", "high")
    }
    row = pd.DataFrame([edge | {"fit_pvalue": POOR_FIT, "fits": True}])
    return pd.concat([table.iloc[:first], row, table.iloc[first:]], ignore_index=True)
