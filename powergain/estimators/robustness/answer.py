"""The result of ``sensitivity``."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import isnan, nan
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...inputs import arguments
from ...inputs.sample import read_sample
from ...results.plausibility import ceiling
from ...results.printing import Details, Report, points, sample_size, simulated_p
from ..constrained import ConstrainedEstimate
from ..constrained.distortion import Distortion
from ..constrained.estimator import with_missing
from ..constrained.fit_check import POOR_FIT
from ..spectral import Estimate
from . import wording
from .benchmark import verdict
from .models import (
    CONDITIONS,
    HACKED,
    ONE_STEP,
    SHARES_DRAWN,
    SPECTRAL,
    Fitter,
    named_models,
)

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Sensitivity(Report):
    """The result of :func:`sensitivity`.

    It prints the limit that holds under all the models that fit, and then the gain under
    at most three conditions. :meth:`plot_missing` is the picture to show beside it.

    Attributes
    ----------
    fits : dict
        The :class:`ConstrainedEstimate` under each model, by name.
    spectral : Estimate
        The paper's estimate, which assumes one step. It has no part in the answer.
    benchmark : float or None
        The gain that was given to compare with.
    overturning_floor, overturning_hacked : float
        The highest floor of rising selection, and the least share of hacking, at which the
        interval holds the benchmark, to two decimals. Each is NaN if there is none.
    """

    fits: Mapping[str, ConstrainedEstimate]
    spectral: Estimate
    benchmark: float | None
    overturning_floor: float
    overturning_hacked: float
    source: str | None = None
    cautions: tuple[str, ...] = ()
    _fitter: Fitter

    @property
    def _fitting(self) -> dict[str, ConstrainedEstimate]:
        return {name: fit for name, fit in self.fits.items() if not fit.rejected}

    @property
    def low(self) -> float:
        """The least gain under any model that fits (p > 0.01); NaN if none does."""
        return min((fit.low for fit in self._fitting.values()), default=nan)

    @property
    def high(self) -> float:
        """The greatest gain under any model that fits."""
        return max((fit.high for fit in self._fitting.values()), default=nan)

    @property
    def inconclusive(self) -> bool:
        """Whether the scores rule out almost nothing.

        That is so if ``low`` to ``high`` spans over nine tenths of what any literature
        could gain, if no model fits, or if every score is significant.
        """
        step = self.fits[ONE_STEP]
        if not self._fitting or step.share_significant == 1:
            return True
        return self.high - self.low > (1 - wording.TELLING) * ceiling(
            step.factor, step.cv
        )

    @cached_property
    def _main_model(self) -> Distortion:
        named = named_models(self._fitter.cv)
        widest_first = sorted(self._fitting, key=lambda n: -np.ptp(self.fits[n].ci()))
        candidates = (*CONDITIONS, *(named[name] for name in widest_first))
        fitting = (model for model in candidates if not self._fitter(model).rejected)
        return next(fitting, CONDITIONS[0])

    @property
    def main_fit(self) -> ConstrainedEstimate:
        """The fit to use for further questions, such as power today.

        It allows for a third of the results being missing. If the scores reject that, it
        is the mildest wider model that they do not reject.
        """
        return self._fitter(self._main_model)

    def fit_alike(self, table: pd.DataFrame, cluster: Any) -> ConstrainedEstimate:
        """Fit other scores under the model of ``main_fit``.

        :meta private:
        """
        ours = self._fitter
        fitter = Fitter(read_sample(table, cluster), ours.factor, ours.cv, ours.seed)
        return fitter(self._main_model)

    @property
    def sentence(self) -> str:
        """What holds under all the models that fit, or why nothing does."""
        parts = [wording.lead(self), wording.grounds(self)]
        if self.benchmark is not None and self.stated_fits:
            parts.append(verdict(self, self.benchmark))
        return " ".join(parts)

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
            fit = self._fitter(replace(with_missing(share), hacked=hacked))
            rows.append((share, *fit.ci(), fit.fit_pvalue))
        return pd.DataFrame(rows, columns=["missing", "low", "high", "fit_pvalue"])

    def plot_missing(self, *, ax: Axes | None = None) -> Axes:
        """Draw the gain against the share that may be missing, with and without hacking.

        The shares that the data reject are grey. Between the shares of :meth:`by_missing`,
        the band and the end of the grey are interpolated.
        """
        from ... import plots

        honest, hacked = (
            _with_verdicts(table)
            for table in (self.by_missing(), self.by_missing(hacked=HACKED))
        )
        most = ceiling(self._fitter.factor, self._fitter.cv)
        return plots.missing_fan(honest, hacked, HACKED, most, ax=ax)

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
        table["fits"] = table.model.replace(SPECTRAL, ONE_STEP).isin(self._fitting)
        return table

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw each model's interval, in grey if the model does not fit."""
        from ... import plots

        table = self.to_frame()
        notes = ["" if isnan(p) else simulated_p(p) for p in table["fit_pvalue"]]
        return plots.intervals(table, self.benchmark, notes, ax=ax)

    @property
    def details(self) -> Details:
        """The conditions, each with its gain.

        :meta private:
        """
        return self._details()

    @property
    def stated_fits(self) -> list[ConstrainedEstimate]:
        """The fits whose conditions the answer states.

        :meta private:
        """
        first, *wider = CONDITIONS
        fitting = (fit for fit in map(self._fitter, wider) if not fit.rejected)
        fits = [self._fitter(first), next(fitting, self.main_fit)]
        if not self.inconclusive:
            fits.append(self.fits[ONE_STEP])
        elif not self._fitting or wording.nearly_all_significant(self.main_fit):
            return []  # No mild condition is credible.
        return list(dict.fromkeys(fits))

    def _details(self) -> Details:
        return list(map(wording.line, self.stated_fits))

    @property
    def footnote(self) -> str:
        """The sample, and where to look next.

        :meta private:
        """
        step = self.fits[ONE_STEP]
        source = f", from {self.source}" if self.source else ""
        return " ".join(
            [
                f"{sample_size(step.n, step.n_clusters, 'results')}{source}.",
                *wording.small_print(self),
                "See plot_missing() for the picture, and to_frame() for the models.",
            ]
        )

    @property
    def folded(self) -> tuple[str, Details]:
        """The table of models.

        :meta private:
        """
        rows = []
        for name, fit in self.fits.items():
            found = f"rejected ({simulated_p(fit.fit_pvalue)})"
            if not fit.rejected:
                found = (
                    f"{points(*fit.ci())} points (fit: {simulated_p(fit.fit_pvalue)})"
                )
            rows.append((name, found))
        return f"The {len(self.fits)} models", rows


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
