"""The report's pictures, as addresses that hold the whole image."""

from base64 import b64encode
from collections.abc import Callable
from functools import partial
from io import BytesIO
from threading import Lock

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from ... import plots
from ...estimators.constrained import ConstrainedEstimate
from ...estimators.constrained.grid import BIN_WIDTH
from ...estimators.constrained.multiplier import DOUBLINGS
from ...estimators.robustness import Sensitivity

_RENDERING = Lock()  # Matplotlib's renderers are not safe in two threads at once.


def draw_all(answer: Sensitivity, target: float) -> dict[str, str]:
    """Each picture by name. With no answer there are only the scores, and no model."""
    fit = answer.main_fit
    if answer.inconclusive:
        edges = plots.edges_around(fit.cv, BIN_WIDTH)
        bars = partial(plots.t_curve, fit.scores, fit.bounded, fit.cv, edges)
        return {"t_curve": _picture(bars)}
    return {
        "t_curve": _picture(fit.plot_t_curve),
        "missing": _picture(answer.plot_missing, 2.7),
        "power": _picture(partial(power_curve, fit, target)),
    }


def power_curve(fit: ConstrainedEstimate, target: float, ax: Axes) -> None:
    """The interval for power as every sample grows."""
    curve = pd.DataFrame({"factor": DOUBLINGS, "gain": np.nan})
    curve[["low", "high"]] = [fit.power_ci(factor) for factor in DOUBLINGS]
    plots.gain_curve(curve, "constrained", ax=ax, label=None)
    ax.axhline(100 * target, color="black", linestyle=":", label="Target")
    ax.set(ylabel="Power (%)", ylim=(0, 100), xscale="log")
    ax.set_xticks(DOUBLINGS, list(map(str, DOUBLINGS)))
    ax.minorticks_off()
    ax.legend(frameon=False, loc="lower right")


def _picture(draw: Callable[..., object], height: float = 3.2) -> str:
    """This changes none of Matplotlib's settings, which all threads share."""
    buffer, figure = BytesIO(), Figure(figsize=(6.8, height), layout="constrained")
    draw(ax=figure.add_subplot())
    for text in figure.findobj(Text):
        text.set_usetex(False)
    with _RENDERING:
        figure.savefig(buffer, format="png", dpi=150, facecolor="white")
    return f"data:image/png;base64,{b64encode(buffer.getvalue()).decode()}"
