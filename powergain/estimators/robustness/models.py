"""The models that ``sensitivity`` tries, and the assumptions that choose among them."""

from dataclasses import dataclass, replace
from typing import Any

from ...inputs import arguments
from ..constrained.distortion import Distortion
from ..constrained.estimator import CLOSEST_THRESHOLDS, checked_thresholds, with_missing

STARS = (1.645, 1.96, 2.576)
SPECTRAL, NO_SELECTION, ONE_STEP = "Spectral", "No selection", "One step"
# The shares missing that the picture shows, each with and without this much hacking.
SHARES_DRAWN, HACKED = (0, 0.1, 0.2, 1 / 3, 0.5, 0.7), 0.1


def named_models(cv: float) -> dict[str, Distortion]:
    """The table of models. It includes the widest that the picture shows."""
    others = (star for star in STARS if abs(star - cv) >= CLOSEST_THRESHOLDS)
    step, stars = checked_thresholds(cv, cv), Distortion(tuple(sorted({cv, *others})))
    models = {
        NO_SELECTION: Distortion(),
        ONE_STEP: Distortion(step),
        "Steps at the stars": stars,
        **{f"Rising, floor {f}": Distortion(floor=f) for f in (0.5, 0.2, 0.1)},
        **{
            f"Up to {h:.0%} hacked": Distortion(step, hacked=h)
            for h in (0.05, 0.1, 0.25)
        },
        "Floor 0.2 and 25% hacked": Distortion(floor=0.2, hacked=0.25),
        "A third missing": Distortion(missing=1 / 3),
        "A third missing and 10% hacked": Distortion(missing=1 / 3, hacked=HACKED),
        "70% missing and 10% hacked": Distortion(missing=0.7, hacked=HACKED),
    }
    if stars.thresholds[0] < cv:
        models["25% hacked, across 1.645 too"] = replace(
            stars, hacked=0.25, marginal=STARS[0]
        )
    return models


@dataclass(frozen=True)
class Assumption:
    """The most that may be missing, and the most that may be hacked, if either is given.

    A share missing that comes alone means that nothing was hacked.
    """

    missing: float | None = None
    hacked: float | None = None

    @classmethod
    def checked(cls, missing: Any, hacked: Any) -> "Assumption":
        """The assumption that a caller stated."""
        return cls(
            None if missing is None else arguments.share(missing, "missing"),
            None if hacked is None else arguments.share(hacked, "hacked"),
        )

    def models(self, cv: float) -> list[Distortion]:
        """The models that it allows."""
        if self.missing is not None:
            return [replace(with_missing(self.missing), hacked=self.hacked or 0.0)]
        named = list(named_models(cv).values())
        if self.hacked is None:
            return named
        return [
            replace(m, hacked=self.hacked, marginal=m.marginal if self.hacked else None)
            for m in named
        ]


NOTHING, A_THIRD = Assumption(), Assumption(1 / 3)
