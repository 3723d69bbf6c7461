import dataclasses

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.formatting import points, simulated_p
from powergain.inputs.cautions import quiet
from tests.export.test_report import words


def test_paragraph_is_filled_in_from_the_results():
    with quiet():
        scores = pg.read_scores(pg.datasets.simulated_sheet(), deround=True, seed=7)
    fit = pg.estimate(scores.t, factor=3, cluster=scores.study)
    sharp = pg.estimate_constrained(scores.t, factor=3, cluster=scores.study)
    text = pg.methods_paragraph(fit, constrained=sharp, reading=scores.reading)
    for part in [
        f"{len(scores)} test statistics in {scores.study.nunique()} clusters",
        f"A further {len(scores.left_out)} could not",
        "seed 7",
        f"J = {fit.cutoff}",
        fit.sentence,
        f"gave {100 * sharp.gain:.1f} points",
        points(*sharp.ci()),
        simulated_p(sharp.fit_pvalue),
        f"deviation of {100 * scores.reading.derounded_gains().std():.1f} points",
        "converted to normal scores",
    ]:
        assert part in text
    with pytest.raises(ValueError, match="same scores"):
        pg.methods_paragraph(pg.estimate(scores.t, cluster=False), constrained=sharp)


def test_every_number_of_the_paragraph(fit):
    """The gain, θ and their errors are those of the author's R code for these scores."""
    text = pg.methods_paragraph(fit)
    for part in [
        "591 test statistics in 122 clusters, with clustered standard errors",
        "J = 14 and σ = 1.",
        "caliper of width 0.238",
        f"is published at {36 / 43:.2f} (standard error {fit.theta_se:.2f})",
        f"{100 * (fit.scores > 1.96).mean():.1f}% exceeded the critical value of 1.96",
        "18.6 percentage points (95% interval: 9.0 to 28.2)",
        "by at most 1.1 points",
    ]:
        assert part in text


def test_paragraph_names_a_known_weight_function_and_independence(scores):
    fit = pg.estimate(scores.t, publication_bias=lambda t: 1 + (t > 1.96))
    text = pg.methods_paragraph(fit)
    assert "591 test statistics, treated as independent." in text
    assert "an assumed chance of publication" in text


def test_paragraph_carries_the_cautions(scores):
    with quiet():
        fit = pg.estimate(scores.t, cluster=scores.index % 4, publication_bias=False)
    text = pg.methods_paragraph(fit)
    assert "no correction" in text
    assert "[Resolve before use: There are only 4 clusters" in text


def test_likely_mistakes(fit, scores):
    with pytest.raises(TypeError, match="to_frame"):
        pg.save_table(fit, "never.csv")
    with pytest.raises(TypeError, match=r"scores\.reading"):
        pg.methods_paragraph(fit, reading=scores)
    with pytest.raises(TypeError, match="estimate_constrained"):
        pg.methods_paragraph(fit, constrained=fit)


def test_paragraph_says_when_the_fit_is_of_part_of_the_sheet(scores):
    whole, part = (pg.read_scores(x[["t"]]).reading for x in (scores, scores[:100]))
    fit = pg.estimate(scores.t[:500])
    assert "chosen from the 591" in pg.methods_paragraph(fit, reading=whole)
    with pytest.raises(ValueError, match="more scores than were read"):
        pg.methods_paragraph(fit, reading=part)


def test_paragraph_carries_the_constrained_fits_cautions(scores, fit):
    sharp = pg.estimate_constrained(scores.t, cluster=scores.study)
    sharp = dataclasses.replace(sharp, cautions=("Look again.",))
    assert "Look again.]" in pg.methods_paragraph(fit, constrained=sharp)


def test_paragraph_carries_the_readers_cautions():
    with quiet():
        scores = pg.read_scores(pg.datasets.simulated_sheet())
    text = pg.methods_paragraph(
        pg.estimate(scores.t.to_numpy()), reading=scores.reading
    )
    assert len(scores.reading.cautions) > 1
    assert all(
        f"[Resolve before use: {note}]" in text for note in scores.reading.cautions
    )


def test_paragraph_refuses_two_fits_of_different_data(scores, fit):
    shuffled = scores.sample(frac=1, random_state=0)
    same = pg.estimate_constrained(
        -shuffled.t, cluster=shuffled.study + "x", hacked=0.1
    )
    text = pg.methods_paragraph(fit, constrained=same)
    assert f"range of {points(*same.ci())} points" in text
    assert "up to 10% hacked" in text
    assert "nan" not in text
    for t, study in (
        (scores.t * 1.01, scores.study),
        (scores.t, shuffled.study.to_numpy()),
    ):
        with pytest.raises(ValueError, match="same scores"):
            pg.methods_paragraph(
                fit, constrained=pg.estimate_constrained(t, cluster=study)
            )


@pytest.mark.slow
def test_the_paragraph_for_a_sensitivity_analysis_gives_each_condition():
    with quiet():
        scores = pg.read_scores(
            pg.datasets.simulated_sheet(), bounds=True, deround=True
        )
        answer = pg.sensitivity(scores)
    text = pg.methods_paragraph(answer, reading=scores.reading)
    third = answer.fits["A third missing"]
    for part in [
        f"{len(scores)} test statistics in {scores.study.nunique()} clusters.",
        "(seed 0).",
        f"{scores.reading.n_bounded} were reported only as a bound",
        answer.sentence,
        "If up to a third went unpublished, with no p-hacking, the 95% interval for the gain "
        f"is {points(*third.ci())} percentage points.",
        f"[Resolve before use: {scores.reading.cautions[0]}]",
    ]:
        assert part in text
    assert "spectral" not in text


def test_the_paragraph_and_the_report_say_how_counts_became_scores(tmp_path):
    rng = np.random.default_rng(0)
    counts = {"ai": rng.binomial(200, 0.3, 80), "ci": rng.binomial(200, 0.4, 80)}
    sheet = pd.DataFrame(counts).assign(n1i=200, n2i=200, **{"p (adjusted)": 0.5})
    with quiet():
        scores = pg.read_scores(sheet, counts=("ai", "n1i", "ci", "n2i"))
        text = pg.methods_paragraph(pg.estimate(scores), reading=scores.reading)
    (formula,) = scores.reading.formulas
    assert "odds ratio" in formula
    assert formula in text
    report = words(pg.write_report(scores, tmp_path / "report.html"))
    assert formula in report
    assert "were not used: “p (adjusted)”" in report
