import dataclasses

import pandas as pd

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
