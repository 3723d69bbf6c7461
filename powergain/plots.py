"""The pictures that results draw of themselves."""

from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .formatting import counted, outwards, simulated_p
from .inputs.arrays import Flags, Floats

# Okabe and Ito's palette and a dark brown, which colour-blind readers can tell apart.
BLUE = "#0072B2"  #: The spectral estimator, or else the first series of a figure.
ORANGE = "#E69F00"  #: The shortcut of Chapter 2.
BROWN = "#7A4E00"  #: The plug-in of Chapter 2.
GREEN = "#009E73"  #: The constrained estimator.
PURPLE = "#CC79A7"  #: A second series, which belongs to no estimator.
GREY = "#BBBBBB"  #: Histograms and backgrounds.
RED = "#D55E00"  #: Intervals that miss, or else a third series.
SKY, PALE_GREEN = "#56B4E9", "#A3DCCB"
PALETTE = (BLUE, PURPLE, RED, SKY, ORANGE, GREEN)
ESTIMATOR_COLOURS = {"spectral": BLUE, "constrained": GREEN}
LINE_STYLES = ("-", "--", "-.", ":")


def literal(text: object) -> str:
    """A user's label, made safe from Matplotlib's markup.

    Dollar signs would start mathematics, and a legend skips a leading underscore.
    """
    escaped = "".join(
        c if c.isprintable() or c == "\n" else "\ufffd" for c in str(text)
    ).replace("$", r"\$")
    return "\N{ZERO WIDTH SPACE}" + escaped if escaped.startswith("_") else escaped


def side_by_side(
    first: Callable[..., Axes], second: Callable[..., Axes]
) -> tuple[Axes, Axes]:
    """Draw two plots, each of which takes ``ax``, in one new figure."""
    left, right = plt.subplots(1, 2, figsize=(7.6, 3.2), layout="constrained")[1]
    return first(ax=left), second(ax=right)


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        ax = plt.subplots(figsize=(5.6, 3.4), layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def edges_around(cv: float, width: float) -> Floats:
    """Bin edges from 0 to well past ``cv``, one of them at ``cv``."""
    width = float(np.clip(width, cv / 100, cv))
    steps = np.arange(-np.ceil(cv / width), np.ceil(max(4, cv) / width) + 1)
    edges = np.unique(np.maximum(cv + width * steps, 0))
    # A sliver next to 0 would be mostly noise.
    return np.delete(edges, 1) if edges[1] < width / 2 else edges


def t_curve(
    scores: Floats,
    bounded: Flags,
    cv: float,
    edges: Floats,
    weights: Floats | None = None,
    *,
    ax: Axes | None,
) -> Axes:
    """A histogram of absolute scores, as a density. Filled-in rows are hatched."""
    ax, widths = _axes(ax), np.diff(edges)
    # Bins are closed on the right, so a score equal to cv falls on the insignificant side.
    bins = np.searchsorted(edges[1:], scores)
    shares = (np.ones(len(scores)) if weights is None else weights) / len(scores)
    heights, tops = (
        np.bincount(bins, each, len(edges))[:-1] / widths
        for each in (shares, shares * bounded)
    )
    ax.bar(edges[:-1], heights, widths, align="edge", color=GREY, ec="white", lw=0.3)
    if bounded.any():
        label = counted(bounded.sum(), "bound") + ",\nspread as fitted"
        style: dict[str, Any] = {
            "fill": False,
            "hatch": "////",
            "ec": "#555555",
            "lw": 0,
            "zorder": 1.5,
        }
        ax.bar(
            edges[:-1], tops, widths, heights - tops, align="edge", label=label, **style
        )
        ax.set_ylim(0, 1.35 * heights.max() or 1)
        ax.legend(frameon=False, loc="upper right")
    ax.axvline(cv, color="black", linewidth=0.8, linestyle=":")
    unseen = np.count_nonzero(scores > edges[-1])
    beyond = f" ({unseen:,} above {edges[-1]:.1f} not shown)" if unseen else ""
    ax.set(
        xlabel=f"|t|{beyond}", ylabel="Density of published scores", xlim=(0, edges[-1])
    )
    return ax


def caliper(ax: Axes, cv: float, width: float, below: int, above: int, n: int) -> None:
    """Colour the two windows of a t-curve, whose counts give θ̂."""
    for left, count, side, colour in (
        (cv - width, below, "below", BLUE),
        (cv, above, "above", PURPLE),
    ):
        label = f"{count:,} just {side} {cv:g}"
        ax.bar(left, count / n / width, width, align="edge", color=colour, label=label)
    ax.legend(frameon=False, loc="upper right")


def fitted(ax: Axes, edges: Floats, shares: Floats) -> None:
    """Outline a model's bin shares over a t-curve."""
    heights = shares / np.diff(edges)
    ax.stairs(heights, edges, baseline=None, color=GREEN, linewidth=1.8, label="Fitted")
    ax.legend(frameon=False, loc="upper right")


def gain_curve(
    curve: pd.DataFrame, estimator: str, *, ax: Axes | None, label: str | None
) -> Axes:
    """A gain curve with its band, in its estimator's colour unless that is taken."""
    ax = _axes(ax)
    taken = [line.get_color() for line in ax.lines if line.get_gid() == "gain-curve"]
    choices = (ESTIMATOR_COLOURS.get(estimator, PURPLE), PURPLE, RED, SKY)
    colour = min(choices, key=taken.count)
    # A colour that comes round again gets another style.
    style = LINE_STYLES[(len(taken) + taken.count(colour)) % len(LINE_STYLES)]
    curve = curve.sort_values("factor")
    x, points = curve["factor"], 100 * curve[["gain", "low", "high"]]
    (line,) = ax.plot(
        x, points["gain"], color=colour, linestyle=style, gid="gain-curve"
    )
    band = ax.fill_between(x, points["low"], points["high"], color=colour, linewidth=0)
    band.set_alpha(0.18)
    ax.set(xlabel="Sample-size multiplier", ylabel="Gain (percentage points)")
    ax.margins(x=0)
    if label not in (None, ""):
        # A range has no line to stand for it.
        (line if points["gain"].notna().any() else band).set_label(literal(label))
        _legend(ax)
    return ax


def outer_band(ax: Axes, curve: pd.DataFrame) -> None:
    """Outline the band that allows for bias, around the gain curve that was drawn last."""
    curve, label = curve.sort_values("factor"), "Allowing for bias"
    style: dict[str, Any] = {"linewidth": 0.9, "linestyle": (0, (1.5, 1.5))}
    edges = [np.c_[curve["factor"], 100 * curve[end]] for end in ("low", "high")]
    ax.add_collection(LineCollection(edges, color=ax.lines[-1].get_color(), **style))
    ax.autoscale_view()
    if label not in ax.get_legend_handles_labels()[1]:
        ax.add_collection(LineCollection([], color="black", label=label, **style))
    _legend(ax)


def _legend(ax: Axes) -> None:
    """The curves' names, and after them what the outlines mean."""
    entries = zip(*ax.get_legend_handles_labels(), strict=True)
    handles, labels = zip(
        *sorted(entries, key=lambda e: isinstance(e[0], LineCollection)), strict=True
    )
    ax.legend(handles, labels, frameon=False, loc="upper left")


def missing_fan(
    honest: pd.DataFrame,
    hacked: pd.DataFrame,
    share_hacked: float,
    ceiling: float,
    limits: Sequence[float],
    stated: float | None,
    *,
    ax: Axes | None,
) -> Axes:
    """The range of gains against the share missing, without hacking and with it.

    Each table has the columns ``missing``, ``low``, ``high`` and ``fits``. Only what fits
    is drawn as a band.
    """
    ax = _axes(ax)
    top = 100 * ceiling
    bands = (
        (honest, GREEN, "No p-hacking", 2),
        (hacked, PALE_GREEN, f"Up to {100 * share_hacked:g}% p-hacked", 1),
    )
    for table, colour, label, layer in bands:
        x, low, high = 100 * table[["missing", "low", "high"]].to_numpy().T
        if (fits := table["fits"].to_numpy()).any():
            # The outline keeps a lone share in view.
            style: dict[str, Any] = {"color": colour, "lw": 1.5, "zorder": layer}
            ax.fill_between(x, low, high, where=fits, label=label, **style)
    bottom, ruled_out = 0.0, ~honest["fits"].to_numpy()
    if ruled_out.any():
        # A strip under the bands, which reaches the next share that fits.
        bottom, strip = -0.08 * top, ruled_out | np.r_[False, ruled_out[:-1]]
        style = {"color": GREY, "lw": 0, "gid": "rejected", "zorder": 0.5}
        label, shares = "Ruled out if there was no p-hacking", 100 * honest["missing"]
        ax.fill_between(shares, bottom, bottom / 4, where=strip, label=label, **style)
    if stated is not None:
        ax.plot([100 * stated] * 2, [0, top], "k--", lw=1.2, label="Stated share")
    if limits:
        label = "Limit under all the models"
        ax.hlines(100 * np.array(limits), 0, x[-1], RED, linewidth=1.5, label=label)
    ax.axhline(top, color="black", linestyle=":", linewidth=1)
    ax.annotate(
        f"With normal noise, no gain exceeds {outwards(0, ceiling, 1)[1]:g}",
        (0, top),
        (4, 3),
        textcoords="offset points",
        fontsize="small",
    )
    ax.set(
        xlabel="Share of results that may have gone unpublished",
        ylabel="Extra significant results\nper 100 tests run",
        xlim=(0, x[-1]),
        ylim=(bottom, 1.1 * top or 1),
    )
    ax.xaxis.set_major_formatter("{x:.0f}%")
    _legend_above(ax, columns=2 if ruled_out.any() or stated is not None else 3)
    return ax


def _legend_above(ax: Axes, columns: int) -> None:
    ax.legend(
        frameon=False,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=columns,
        columnspacing=1,
        handlelength=1.3,
    )


def intervals(
    table: pd.DataFrame,
    benchmark: float | None,
    *,
    ax: Axes | None,
) -> Axes:
    """One interval for each model, with a note on its fit at the right."""
    if ax is None:
        ax = plt.subplots(figsize=(6.8, 4.8), layout="constrained")[1]
    ax = _axes(ax)
    for fits, colour, label in ((True, GREEN, "Fits"), (False, "#999999", "Rejected")):
        rows = table[table["fits"] == fits]
        if len(rows):
            ends = 100 * rows["low"], 100 * rows["high"]
            ax.hlines(
                rows.index, *ends, color=colour, linewidth=5 if fits else 2, label=label
            )
    if table["gain"].notna().any():
        ax.plot(
            100 * table["gain"], table.index, "o", color="black", ms=4, label="Estimate"
        )
    if benchmark is not None:
        ax.axvline(100 * benchmark, color="black", ls=":", lw=1.2, label="Benchmark")
    ax.set_yticks(table.index, table["model"])
    ax.update_datalim([(0, 0)])
    ax.autoscale_view()
    ax.set(
        xlabel="Gain (percentage points), with 95% interval",
        ylim=(len(table) - 0.5, -0.6),
    )
    notes = ["" if np.isnan(p) else simulated_p(p) for p in table["fit_pvalue"]]
    right = ax.secondary_yaxis("right")
    right.set_yticks(table.index, notes, fontsize="small")
    right.tick_params(length=0)
    right.spines["right"].set_visible(False)
    _legend_above(ax, columns=4)
    return ax
