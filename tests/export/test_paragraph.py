import dataclasses
import re

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.formatting import points, simulated_p
from powergain.inputs.cautions import quiet
from tests.export.test_report import words


def intervals(text):
    """Every interval of a paragraph, in order, without those of its cautions."""
    return re.findall(r"-?\d+\.\d to -?\d+\.\d", text.partition("[Resolve")[0])


def of_spectral(fit):
    return [points(*fit.ci()), points(*fit.ci(allow_for_bias=True))]


def test_paragraph_is_filled_in_from_the_results():
    with quiet():
        scores = pg.read_scores(pg.datasets.simulated_sheet(), deround=True, seed=7)
    fit = pg.estimate(scores.t, factor=3, cluster=scores.study)
    sharp = pg.estimate_constrained(scores.t, factor=3, cluster=scores.study)
    text = pg.methods_paragraph(fit, constrained=sharp, reading=scores.reading)
    for part in [
        f"{len(scores)} test statistics in {scores.study.nunique()} clusters",
        f"{len(scores.left_out)} rows could not",
        "seed 7",
        f"J = {fit.cutoff}",
        f"{100 * fit.gain:.1f} percentage points (95% interval: {points(*fit.ci())})",
        f"gave {100 * sharp.gain:.1f} percentage points",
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
        "591 test statistics in 122 clusters.",
        "J = 14 and σ = 1, and with clustered standard errors",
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
    assert f"range of {points(*same.ci())} percentage points" in text
    assert "up to 10% hacked" in text
    assert intervals(text)[-1] == points(*same.ci())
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
    for part in [
        f"{len(scores)} test statistics in {scores.study.nunique()} clusters",
        "(seed 0).",
        f"{scores.reading.n_bounded} were reported only as a bound",
        "for example, up to a third of the results went unpublished",
        f"[Resolve before use: {scores.reading.cautions[0]}]",
    ]:
        assert part in text
    ranges = [points(*x.ci()) for x in (answer, answer.fits["A third missing"])]
    assert intervals(text) == [*of_spectral(answer.spectral), *ranges]


@pytest.mark.slow
def test_it_gives_the_papers_estimate_the_assumption_and_the_models_once_each():
    t = pg.Literature({0: 0.5, 2: 0.2, 5: 0.3}, theta=0.9).draw(3000)
    answer = pg.sensitivity(t, missing=0.1)
    text, place = pg.methods_paragraph(answer), 0
    later = (answer, answer.fit_under(0.1, 0.1), answer.limit_fit)
    assert intervals(text) == [
        *of_spectral(answer.spectral),
        *(points(*each.ci()) for each in later),
    ]
    rejected = sum(fit.rejected for fit in answer.fits.values())
    for part in [
        "only significance affects",
        f"a gain of {100 * answer.spectral.gain:.1f} percentage points",
        "Assuming that up to a tenth of the results went unpublished",
        "14 models",
        "no selection; steps in",
        "leaving up to 70% of the results unpublished; and p-hacking of up to 25%",
        f"rejected {rejected or 'none'} of them",
    ]:
        place = text.index(part, place)


def test_a_comparison_stands_alone_or_follows_a_fit(scores, fit):
    other = pg.estimate(pg.Literature("bimodal").draw(2000))
    gap = pg.compare(fit, other)
    groups = [points(*fit.ci()), points(*other.ci())]
    alone = pg.methods_paragraph(gap)
    assert intervals(alone) == [*groups, points(*gap.ci())]
    assert "(591 in 122 clusters)" in alone
    assert "We treated the groups as independent" in alone
    beside = pg.methods_paragraph(fit, comparison=gap)
    assert intervals(beside) == [*of_spectral(fit), groups[1], points(*gap.ci())]
    with pytest.raises(ValueError, match="same factor and cv"):
        pg.methods_paragraph(pg.estimate(scores, factor=3), comparison=gap)
    with pytest.raises(TypeError, match="result of compare"):
        pg.methods_paragraph(fit, comparison=fit)
    with pytest.raises(TypeError, match="beside a fit"):
        pg.methods_paragraph(gap, comparison=gap)


@pytest.mark.slow
def test_a_comparison_under_one_selection_names_that_assumption():
    t = [pg.Literature({0: 0.5, h: 0.5}).draw(1500, seed=h) for h in (2, 5)]
    fits = [pg.estimate_constrained(each, missing=0.1) for each in t]
    gap = pg.compare(*fits, selection="same")
    text = pg.methods_paragraph(gap)
    assert intervals(text) == [points(*each.ci()) for each in (*fits, gap)]
    assert "the same chance of publication in both groups" in text


@pytest.mark.slow
def test_a_comparison_with_a_rejected_group_gives_only_the_others_interval():
    fields = (pg.Literature({0: 0.6, 2.8: 0.4}, theta=theta) for theta in (0.1, 1))
    with quiet():
        fits = [pg.estimate_constrained(x.draw(5000), missing=0.1) for x in fields]
        gap = pg.compare(*fits)
    assert gap.rejected_groups == ("first",)
    assert intervals(pg.methods_paragraph(gap)) == [points(*fits[1].ci())]


@pytest.mark.slow
def test_the_reports_methods_name_the_groups_the_assumption_and_the_correction(
    tmp_path,
):
    t = [pg.Literature({0: 0.5, h: 0.5}).draw(700, seed=h) for h in (1, 2, 5)]
    table = pd.DataFrame({"t": np.concatenate(t), "arm": np.repeat([*"ABC"], 700)})
    options = {"by": "arm", "missing": 0.1, "selection": "same"}
    path = pg.write_report(table, tmp_path / "report.html", **options)
    methods = words(path).partition("We analysed")[2]
    for part in [
        "by arm",
        *(
            f"{points(*pg.estimate_constrained(each, missing=0.1).ci())} for {name} (700 "
            for name, each in zip("ABC", t, strict=True)
        ),
        "The gain of B minus that of C was",
        "the same chance of publication in all of them",
        "Bonferroni’s correction for the 3 pairs, so each difference has a 98.33% interval",
    ]:
        assert part in methods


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


@pytest.mark.slow
def test_the_papers_estimate_brings_its_own_cautions():
    answer = pg.sensitivity(
        pg.Literature({0: 0.7, 1: 0.3}).draw(300, seed=2), missing=0.1
    )
    (caution,) = (x for x in answer.spectral.cautions if x.code == "theta_above_one")
    assert f"[Resolve before use: {caution}]" in pg.methods_paragraph(answer)
