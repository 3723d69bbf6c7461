"""The Jinja environment that the methods paragraph and the report are written in."""

from math import isnan

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from .. import formatting
from ..estimators.robustness.models import NOTHING
from ..version import __version__
from ..wording import answer, comparisons, estimates, phrases, reasons

# It knows the package's wording, and escapes whatever goes into a web page.
ENVIRONMENT = Environment(
    loader=PackageLoader("powergain.export", "."),
    autoescape=select_autoescape(),
    undefined=StrictUndefined,
)
ENVIRONMENT.filters |= {
    "gains": phrases.gains,
    "condition": phrases.condition,
    "interval": estimates.interval,
    "reaching": estimates.reaching,
    "impossibility": estimates.impossibility,
    "difference": comparisons.difference,
    "percent": formatting.percent,
    "percents": lambda ends: formatting.percents(*ends),
    "points": lambda gain: f"{100 * gain:z.1f}",
    "ends": lambda ends: formatting.points(*ends),
    "counted": formatting.counted,
    "count": "{:,}".format,
}
ENVIRONMENT.globals |= {
    "formatting": formatting,
    "words": answer,
    "phrases": phrases,
    "reasons": reasons,
    "isnan": isnan,
    "nothing": NOTHING,
    "version": __version__,
}
