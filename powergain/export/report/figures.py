"""The report's pictures, as addresses that hold the whole image."""

import warnings
from base64 import b64encode
from collections.abc import Callable
from io import BytesIO

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ... import plots
from ...estimators.constrained.fit_check import POOR_FIT
from .findings import Findings

POWER_FACTORS = (1, 1.4, 2, 2.8, 4, 8, 16)


def draw_all(findings: Findings, target: float) -> dict[str, str]:
    """Each picture by name."""
    fit, groups = findings.fit, findings.subgroups

    def gain(ax: Axes) -> None:
        factors = np.linspace(1, max(4, fit.factor), 10)
        fit.plot_curve(factors, ax=ax, label="Constrained")
        findings.spectral.plot_curve(factors, ax=ax, label="Spectral")

    def power(ax: Axes) -> None:
        curve = pd.DataFrame({"factor": POWER_FACTORS, "gain": np.nan})
        if not fit.is_range:
            curve["gain"] = fit.share_corrected + fit.curve(POWER_FACTORS).gain
        curve[["low", "high"]] = [fit.power_ci(factor) for factor in POWER_FACTORS]
        plots.gain_curve(curve, ax=ax, label=None)
        ax.axhline(100 * target, color="black", linestyle=":", label="Target")
        ax.set(ylabel="Power (%)", ylim=(0, 100), xscale="log")
        ax.set_xticks([1, 2, 4, 8, 16], ["1", "2", "4", "8", "16"])
        ax.minorticks_off()
        ax.legend(frameon=False, loc="lower right")

    found = {
        "t_curve": _picture(lambda ax: fit.plot_t_curve(ax=ax)),
        "gain": _picture(gain),
        "power": _picture(power),
        "sensitivity": _picture(lambda ax: findings.sensitivity.plot(ax=ax), 4.2),
    }
    if groups and groups.fits:
        table = pd.concat(
            [each.to_frame() for each in groups.fits.values()], ignore_index=True
        )
        short = (name if len(name) <= 30 else f"{name[:29]}…" for name in groups.fits)
        table = table.assign(
            model=list(map(plots.literal, short)), fits=table.fit_pvalue > POOR_FIT
        )
        found["subgroups"] = _picture(
            lambda ax: plots.intervals(table, None, ax=ax), 1.3 + 0.35 * len(table)
        )
    return found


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
