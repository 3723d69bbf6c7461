import numpy as np
import pytest

import powergain as pg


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


def test_the_band_is_the_interval_and_reaches_the_factor_asked_for(scores):
    fit = pg.estimate_constrained(scores.t, factor=6)
    x, y = fit.plot_curve().collections[0].get_paths()[0].vertices.T
    assert (y[x == 6].min(), y[x == 6].max()) == pytest.approx(100 * np.array(fit.ci()))


def test_the_line_marks_the_critical_value(scores):
    ax = pg.estimate(scores.t, cv=1.645).plot_t_curve()
    assert list(ax.lines[0].get_xdata()) == [1.645, 1.645]


def test_an_empty_label_draws_no_legend(scores):
    ax = pg.estimate_constrained(scores.t).plot_curve([1, 2], label="")
    assert ax.get_legend() is None


def test_no_two_of_a_dozen_gain_curves_look_alike(fit):
    ax = None
    for _ in range(12):
        ax = fit.plot_curve([1, 2], ax=ax)
    assert len({(line.get_color(), line.get_linestyle()) for line in ax.lines}) == 12
