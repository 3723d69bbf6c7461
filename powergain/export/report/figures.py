"""The report's pictures, as addresses that hold the whole image."""

from base64 import b64encode
from collections.abc import Callable, Sequence
from functools import partial
from io import BytesIO
from threading import Lock

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text

from ... import plots
from ...estimators.constrained import ConstrainedEstimate
from ...estimators.constrained.grid import BIN_WIDTH
from ...estimators.constrained.multiplier import DOUBLINGS
from ...results.plausibility import break_even
from .contents import Contents

_RENDERING = Lock()  # Matplotlib's renderers are not safe in two threads at once.


def draw_all(contents: Contents, target: float) -> dict[str, str]:
    """Each picture by name. With no answer there are only the scores, and no model."""
    answer, fit, groups = contents.answer, contents.fit, contents.subgroups
    if answer.inconclusive:
        edges = plots.edges_around(fit.cv, BIN_WIDTH)
        bars = partial(plots.t_curve, fit.scores, fit.bounded, fit.cv, edges)
        return {"t_curve": _picture(bars)}
    found = {
        "t_curve": _picture(fit.plot_t_curve),
        "power": _picture(partial(power_curve, fit, target)),
    }
    if contents.has_bands:
        found["missing"] = _picture(answer.plot_missing, 2.7)
    if groups and groups.ranged:
        height = 1 + 0.3 * len(groups.fits)
        found["groups"] = _picture(partial(group_ranges, groups.fits), height)
    return found


def group_ranges(fits: dict[str, ConstrainedEstimate], ax: Axes) -> None:
    """Each group's power, gain and break-even share, in three panels that replace ``ax``."""
    rows = {i: fit for i, fit in enumerate(fits.values()) if not fit.rejected}
    panels: dict[str, Sequence[tuple[float, float]]] = {
        "Power today (%)": [fit.power_ci() for fit in rows.values()],
        "Gain per 100 tests": [fit.ci() for fit in rows.values()],
    }
    if (factor := next(iter(rows.values())).factor) > 1:
        shares = [break_even(fit.relative_ci(), factor) for fit in rows.values()]
        panels["Break-even share (%)"] = shares
    axes = ax.figure.subplots(1, len(panels), sharey=True)
    ax.remove()
    for panel, (label, ends) in zip(axes, panels.items(), strict=True):
        panel.hlines(list(rows), *(100 * np.transpose(ends)), plots.GREEN, linewidth=7)
        panel.set(xlabel=label, xlim=(0, None), ylim=(len(fits) - 0.5, -0.5))
        panel.spines[["top", "right"]].set_visible(False)
    with _RENDERING:
        names = [_drawable(row, name) for row, name in enumerate(fits)]
    axes[0].set_yticks(range(len(fits)), names)


def _drawable(row: int, name: str) -> str:
    """A group's name, or its row in the table if that is long or the font lacks its letters."""
    font = get_font(findfont(FontProperties()))
    if len(name) <= 24 and all(font.get_char_index(ord(letter)) for letter in name):
        return plots.literal(name)
    return f"Row {row + 1} of the table"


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
