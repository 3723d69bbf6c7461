"""The report's pictures, as addresses that hold the whole image."""

import warnings
from base64 import b64encode
from collections.abc import Callable
from functools import partial
from io import BytesIO

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ... import plots
from ...estimators.constrained import ConstrainedEstimate
from .findings import Findings
from .subgroups import Subgroups

POWER_FACTORS = (1, 2, 4, 8, 16)
LONGEST_LABEL = 30


def draw_all(findings: Findings, target: float) -> dict[str, str]:
    """Each picture by name."""
    fit, groups = findings.fit, findings.subgroups
    found = {
        "missing": _picture(lambda ax: findings.answer.plot_missing(ax=ax), 2.9),
        "t_curve": _picture(lambda ax: fit.plot_t_curve(ax=ax)),
    }
    if findings.answer.stated_fits:
        found["power"] = _picture(partial(_power, fit, target))
    if groups and groups.fits:
        height = 1.3 + 0.35 * len(groups.fits)
        found["subgroups"] = _picture(partial(_subgroups, groups), height)
    return found


def _power(fit: ConstrainedEstimate, target: float, ax: Axes) -> None:
    curve = pd.DataFrame({"factor": POWER_FACTORS, "gain": np.nan})
    curve[["low", "high"]] = [fit.power_ci(factor) for factor in POWER_FACTORS]
    plots.gain_curve(curve, "constrained", ax=ax, label=None)
    ax.axhline(100 * target, color="black", linestyle=":", label="Target")
    ax.set(ylabel="Power (%)", ylim=(0, 100), xscale="log")
    ax.set_xticks(POWER_FACTORS, list(map(str, POWER_FACTORS)))
    ax.minorticks_off()
    ax.legend(frameon=False, loc="lower right")


def _subgroups(groups: Subgroups, ax: Axes) -> None:
    rows = [
        (plots.literal(_short(name)), np.nan, *fit.ci(), not fit.rejected)
        for name, fit in groups.fits.items()
    ]
    table = pd.DataFrame(rows, columns=["model", "gain", "low", "high", "fits"])
    plots.intervals(table, None, ax=ax)
    ax.set_xlabel("More significant results in every 100")
    if table["fits"].all():
        ax.legend().remove()


def _short(name: str) -> str:
    return name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…"


def _picture(draw: Callable[[Axes], object], height: float = 3.2) -> str:
    buffer = BytesIO()
    # Text stays text, so that the reader's own fonts can show any script.
    style = {"svg.fonttype": "none", "svg.hashsalt": "powergain", "text.usetex": False}
    with matplotlib.rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings(
            "ignore", "Glyph .* missing|Matplotlib currently does not"
        )
        figure = Figure(figsize=(6.8, height), layout="constrained")
        draw(figure.add_subplot())
        figure.savefig(buffer, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{b64encode(buffer.getvalue()).decode()}"
