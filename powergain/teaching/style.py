"""The look of the book's figures and printed output."""

import warnings
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython import get_ipython
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..inputs.cautions import PowergainWarning
from ..plots import LINE_STYLES, PALETTE, literal
from ..results.printing import without_maths

_format_warning = warnings.formatwarning


def setup() -> None:
    """Use the book's plotting style, and print powergain's warnings without a file path."""
    # Jupyter's backend sets a style of its own when it starts, so start it first.
    plt.close(plt.figure())
    plt.rcParams.update(
        {
            "axes.prop_cycle": plt.cycler(color=PALETTE),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": "medium",
            "figure.constrained_layout.use": True,
            # In a column of panels, this keeps an axis label clear of the next title.
            "figure.constrained_layout.hspace": 0.1,
            # On a phone the site stacks panels, which it cuts apart at this gap.
            "figure.constrained_layout.wspace": 0.07,
            "figure.dpi": 120,
            "figure.facecolor": "white",
            "figure.figsize": (5.6, 3.2),
            "legend.fontsize": 9,
            "legend.frameon": False,
            "lines.linewidth": 1.8,
            "lines.markersize": 4.5,
        }
    )

    if shell := get_ipython():
        # A $ in a table is just a $, not the start of mathematics.
        html = shell.display_formatter.formatters["text/html"]
        html.for_type(pd.DataFrame, lambda table: without_maths(table._repr_html_()))
    pd.set_option("display.max_colwidth", 80)

    def brief(message: Any, category: type[Warning], *where: Any) -> str:
        if category is PowergainWarning:
            return f"{category.__name__}: {message}\n"
        return _format_warning(message, category, *where)

    warnings.formatwarning = brief  # type: ignore[assignment]


def figure(xlabel: str, ylabel: str, **settings: Any) -> Axes:
    """Start a figure with labelled axes. ``settings`` go to ``Axes.set``."""
    ax = plt.subplots()[1]
    ax.set(xlabel=xlabel, ylabel=ylabel, **settings)
    return ax


def panels(*labels: tuple[str, str], **settings: Any) -> list[Axes]:
    """Start a row of axes, one for each (xlabel, ylabel). ``settings`` go to all."""
    axes = list(plt.subplots(1, len(labels), figsize=(7.6, 3.2), squeeze=False)[1][0])
    for ax, (xlabel, ylabel) in zip(axes, labels, strict=True):
        ax.set(xlabel=xlabel, ylabel=ylabel, **settings)
    return axes


def error_bars(ax: Axes, x: ArrayLike, series: Mapping[Any, ArrayLike]) -> None:
    """Draw named series side by side, with bars of two standard errors each way.

    Each series has an (estimate, standard error) for each ``x``. An estimate that has no
    standard error is left as a gap. The names may be anything, and stay plain text.
    """
    x = np.asarray(x, dtype=float)
    spacing = np.ptp(x) / max(len(x) - 1, 1)
    shifts = np.linspace(-0.25, 0.25, len(series) + 2)[1:-1] * spacing
    looks = zip(shifts, cycle("os^Dv"), cycle(LINE_STYLES))
    for (name, pairs), (shift, mark, line) in zip(series.items(), looks, strict=True):
        y, se = np.transpose(pairs)
        y = np.where(np.isnan(se), np.nan, y)
        style: dict[str, Any] = {"elinewidth": 1, "label": literal(name)}
        ax.errorbar(x + shift, y, 2 * se, fmt=mark + line, **style)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)  # clear of any bars
