"""The module paths of version 0.1, which programs may still import."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "arrays": "inputs.arrays",
    "cautions": "inputs.cautions",
    "checks": "inputs.arguments",
    "clusters": "inputs.clusters",
    "comparison": "estimators.comparison",
    "conditional": "estimators.conditional",
    "constrained": "estimators.constrained.estimator",
    "distributions": "simulation.distributions",
    "downloads": "datasets.downloads",
    "estimator": "estimators.spectral.estimator",
    "hermite": "core.hermite",
    "literature": "simulation.literature",
    "mixture": "estimators.constrained.mixture",
    "power": "core.power",
    "profile": "estimators.constrained.profile",
    "reading.summary": "reading.account",
    "report": "results.printing",
    "result": "results.gain",
    "rounding": "inputs.rounding",
    "selection": "core.selection",
    "spectral": "core.svd",
    "tuning": "core.tuning",
    "variance": "core.variance",
    "writeup": "export",
    "zcurve": "estimators.zcurve",
}
_PATHS = {f"powergain.{old}": f"powergain.{new}" for old, new in MOVED.items()}


class _Forwarder(MetaPathFinder, Loader):
    """Answers an import of an old path with the very module that took its place."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _PATHS else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_PATHS[module.__name__])


def install() -> None:
    """Make ``import powergain.hermite`` and the like work."""
    sys.meta_path.append(_Forwarder())


def attribute_of(package: str) -> Callable[[str], ModuleType]:
    """A package's ``__getattr__``, for ``powergain.hermite`` with no import of its own."""

    def find(name: str) -> ModuleType:
        if f"{package}.{name}" not in _PATHS:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return find
