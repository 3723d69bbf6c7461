"""What holds under several models at once."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from math import nan
from typing import Any

from .answer import ConstrainedEstimate
from .distortion import Distortion
from .nesting import Profiles


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Envelope(ConstrainedEstimate):
    """A result each of whose intervals spans those of several fits to one sample.

    It is right if any one of their models is. Its fitted t-curve is the first fit's.
    """

    _fits: tuple[ConstrainedEstimate, ...]
    stated_hacked: float | None  # the share that all its models allow, if they agree

    @property
    def is_range(self) -> bool:
        return True

    @property
    def model(self) -> str:
        if self.stated_hacked is None:
            return "any model that fits"
        hacked = f"up to {100 * self.hacked:g}% hacked" if self.hacked else "no hacking"
        return f"any model that fits with {hacked}"

    @property
    def _models(self) -> Mapping[Profiles, Sequence[Distortion]]:
        models: dict[Profiles, list[Distortion]] = {}
        for fit in self._fits:
            for profiles, own in fit._models.items():  # noqa: SLF001
                models.setdefault(profiles, []).extend(own)
        return models


def envelope(fits: Sequence[ConstrainedEstimate], hacked: float | None) -> Envelope:
    """The envelope of some fits, given any share hacked that was stated."""
    values: dict[str, Any] = {
        each.name: getattr(fits[0], each.name) for each in fields(ConstrainedEstimate)
    }
    values |= dict.fromkeys(("gain", "theta", "share_corrected"), nan)
    values |= asdict(Distortion(hacked=max(fit.hacked for fit in fits)))
    values["thetas"] = ()
    values["fit_pvalue"] = max(fit.fit_pvalue for fit in fits)
    return Envelope(**values, _fits=tuple(fits), stated_hacked=hacked)
