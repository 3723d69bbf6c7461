import pytest

import powergain as pg
from powergain.inputs.cautions import quiet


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
        f"{100 * sharp.low:.1f} to {100 * sharp.high:.1f}",
    ]:
        assert part in text
    with pytest.raises(ValueError, match="same scores"):
        pg.methods_paragraph(pg.estimate(scores.t), constrained=sharp)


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
