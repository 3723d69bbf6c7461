import dataclasses

import pandas as pd
import pytest

import powergain as pg
from powergain.formatting import counted, percent, percents, points
from powergain.results.printing import Report


def test_printout_gives_the_finding_then_counts_and_tuning(fit):
    text = " ".join(str(fit).split())
    assert text.startswith("With every sample 2 times as large")
    expected = [
        "18.6 percentage points",
        "9.0 to 28.2",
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


def test_the_details_have_the_fits_numbers(fit):
    for part in [
        f"{100 * fit.gain:.1f} points (standard error {100 * fit.se:.1f})",
        f"{fit.share_significant:.1%} as published, {fit.share_corrected:.1%} after",
        f"θ = {fit.theta:.2f} (standard error {fit.theta_se:.2f})",
    ]:
        assert part in str(fit)


def test_a_terminal_shows_the_cautions(fit):
    text = str(dataclasses.replace(fit, cautions=("One.", "Two.")))
    assert text.endswith("Caution: One.\n\nCaution: Two.")


@pytest.mark.parametrize(
    ("ends", "shown"),
    [
        ((0.0099, 0.2211), ("0.9 to 22.2", "0% to 23%")),
        ((0.07, 0.29), ("7.0 to 29.0", "7% to 29%")),
        # In floating point these are a hair below 29% and a hair above 55%.
        ((0.29, 0.55), ("29.0 to 55.0", "29% to 55%")),
        ((-0.0501, -0.0001), ("-5.1 to 0.0", "-6% to 0%")),
    ],
)
def test_an_interval_is_rounded_outwards(ends, shown):
    assert (points(*ends), percents(*ends)) == shown


def test_everything_with_an_interval_offers_it_in_the_same_way(fit, scores):
    constrained = pg.estimate_constrained(scores, missing=0.1)
    size = 50 * 2 ** (scores.index % 2)
    for result in [
        fit,
        constrained,
        pg.sensitivity(scores, missing=0.1),
        pg.compare(fit, fit),
        pg.compare(constrained, constrained),
        pg.observed_gain(scores, size=size, within=scores.index // 200),
        pg.estimate_zcurve(scores, draws=5),
    ]:
        assert (result.low, result.high) == result.ci() == result.ci(level=0.95)
        assert result.low < result.ci(0.5)[0] < result.ci(0.5)[1] < result.high
        assert (result.factor, result.cv) == (2, 1.96)
        assert result.n == len(scores) * (1 + isinstance(result, pg.Comparison))


@pytest.mark.parametrize(
    ("n", "shown"), [(0, "0 studies"), (1, "1 study"), (1200, "1,200 studies")]
)
def test_a_count_agrees_with_its_noun(n, shown):
    assert counted(n, "study", "studies") == shown


@pytest.mark.parametrize(
    ("share", "shown"),
    [(0, "0%"), (1e-5, "0.1%"), (0.374, "37%"), (0.996, "99.6%"), (1, "100%")],
)
def test_a_share_never_rounds_to_none_or_all(share, shown):
    assert percent(share) == shown


@pytest.mark.parametrize("part", ["sentence", "details"])
def test_a_result_with_no_words_names_the_file_to_edit(part):
    with pytest.raises(
        NotImplementedError, match=r"Report has .*wording/estimates\.py"
    ):
        getattr(Report(), part)
