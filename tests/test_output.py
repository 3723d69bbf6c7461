import dataclasses

import numpy as np
import pandas as pd
import pytest

import powergain as pg


def test_printout_gives_the_finding_then_counts_and_tuning(fit):
    text = " ".join(str(fit).split())
    assert text.startswith("With every sample 2 times as large")
    expected = [
        "18.6 percentage points",
        "9.0 to 28.1",
        "591 in 122 clusters",
        "θ = 0.84",
    ]
    for part in [
        *expected,
        "J = 14",
        "ε = 0.238",
        "36 scores below",
        "C = 2, D = 0.05",
    ]:
        assert part in text
        assert part in fit._repr_html_()
    assert max(map(len, str(fit).splitlines())) <= 80


def test_html_keeps_text_as_text(fit):
    html = dataclasses.replace(fit, cautions=("<script>",))._repr_html_()
    assert "<script>" not in html
    assert "&lt;script&gt;" in html


def test_frames_stack_and_match_the_attributes(fit, scores):
    table = pd.concat([fit.to_frame(), pg.estimate(scores.t, factor=3).to_frame()])
    assert table.factor.tolist() == [2, 3]
    assert {"gain", "se", "low", "high", "theta", "n", "cutoff", "bandwidth"} <= set(
        table
    )
    assert all(table[name].iloc[0] == getattr(fit, name) for name in table)


def test_t_curve_shows_the_calipers_counts(fit):
    ax = fit.plot_t_curve()
    *bars, below, above = ax.patches
    areas = [bar.get_width() * bar.get_height() * fit.n for bar in ax.patches]
    assert areas[-2:] == pytest.approx([36, 43])
    assert (below.get_x() + below.get_width(), above.get_x()) == pytest.approx(
        (1.96, 1.96)
    )
    hidden = int((fit.scores > ax.get_xlim()[1]).sum())
    assert sum(areas[: len(bars)]) == pytest.approx(fit.n - hidden)
    assert f"{hidden} above" in ax.get_xlabel()


def test_gain_curve_is_drawn_in_points(fit):
    x, y = fit.plot()[1].lines[0].get_data()
    np.testing.assert_allclose(y, 100 * fit.curve(x).gain)


def test_labels_are_drawn_as_typed(fit):
    ax = fit.plot_curve(label=r"$5 or $\oops")
    fit.plot_curve(ax=ax, label="_pilot")
    ax.figure.canvas.draw()  # Read as mathematics, the first label would raise.
    texts = [text.get_text() for text in ax.get_legend().get_texts()]
    assert texts[0] == r"\$5 or \$\oops"
    assert texts[1].endswith("_pilot")
    assert ax.lines[0].get_color() != ax.lines[1].get_color()
