import pickle

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.formatting import points
from powergain.inputs.cautions import quiet

TUNINGS = {
    "By scores": pg.Tuning(),
    "By studies": pg.Tuning(by="clusters"),
    "By scores (σ = 2)": pg.Tuning(sigma=2),
}


@pytest.fixture(scope="module")
def sheet():
    study = np.arange(1800) // 6
    field = pg.Literature("bimodal", theta=0.6, correlation=0.5)
    t = field.draw(1800, cluster=study, seed=0)
    design = np.resize(["Survey", "Survey", "Lab", "Lab"], 1800)
    return pd.DataFrame({"t": t, "study": study, "design": design})


def codes(table):
    return {each.code for each in table.attrs["cautions"]}


def test_each_cell_is_that_of_the_groups_own_fit(sheet):
    question = {"factor": 1.5, "cv": 1.645}
    table = pg.paper_table(sheet, by="design", **question)
    assert list(table) == [(x, name) for x in TUNINGS for name in ("Lab", "Survey")]
    groups = dict(list(sheet.groupby("design")))
    for (heading, name), cells in table.items():
        with quiet():
            fit, lab = (
                pg.estimate(groups[each], tuning=TUNINGS[heading], **question)
                for each in (name, "Lab")
            )
        expected = {
            "Gain": f"{100 * fit.gain:.1f}",
            "Its standard error": f"{100 * fit.se:.1f}",
            "95% interval": points(*fit.ci()),
            "θ": f"{fit.theta:.2f}",
            "Standard error of θ": f"{fit.theta_se:.2f}",
            "Cutoff J": str(fit.cutoff),
            "Caliper width ε": f"{fit.bandwidth:.2f}",
            "p-value for the gap": "",
            "z-curve's gain": "",
            "z-curve's standard error": "",
            "Share significant": f"{(groups[name].t.abs() > 1.645).mean():.2f}",
            "Scores": "900",
            "Studies": "300",
        }
        if name != "Lab":
            gap = pg.compare(lab, fit, shared=True)
            expected["p-value for the gap"] = f"{gap.pvalue:.3f}"
        if heading == "By scores":
            zcurve = pg.estimate_zcurve(groups[name], **question)
            expected["z-curve's gain"] = f"{100 * zcurve.gain:.1f}"
            expected["z-curve's standard error"] = f"{100 * zcurve.se:.1f}"
            assert table.fits[name].gain == fit.gain
        assert list(cells.items()) == list(expected.items())
    assert len(table.attrs["notes"]) == 1


@pytest.mark.real_data
def test_economics_has_the_papers_counts_and_tuning():
    data = pg.datasets.methods_matter(seed=0)
    design = pd.Categorical(data.method == "RCT", [True, False])
    table = pg.paper_table(data.assign(rct=design), by="rct", cluster="article")
    assert table.loc["Scores"].tolist() == ["7,569", "14,171"] * 3
    assert table.loc["Studies"].tolist() == ["145", "559"] * 3
    assert table.loc["Cutoff J"].tolist()[:5] == ["17", "17", "13", "14", "53"]


def test_clusters_may_be_a_column_labels_or_two_way(sheet):
    usual = pg.paper_table(sheet, by="design")
    renamed = sheet.rename(columns={"study": "paper"})
    for cluster in ("paper", sheet.study, list(sheet.study)):
        assert pg.paper_table(renamed, by="design", cluster=cluster).equals(usual)
    assert "unclustered" in codes(pg.paper_table(renamed))
    both = pg.paper_table(sheet, cluster=(sheet.study, np.arange(1800) % 25))
    assert both.loc["Studies"].tolist() == ["300 and 25"] * 3
    assert "z-curve's gain" not in both.index


def test_with_no_studies_their_tuning_and_row_give_way_to_a_note(sheet):
    table = pg.paper_table(sheet[["t"]])
    assert list(table) == [("By scores", "All"), ("By scores (σ = 2)", "All")]
    assert {"Studies", "p-value for the gap"}.isdisjoint(table.index)
    assert "by studies is left out" in table.attrs["notes"][1]


def test_bounds_cost_z_curve_and_the_readers_cautions_come_along():
    with quiet():
        scores = pg.read_scores(pg.datasets.simulated_sheet(), bounds=True)
        gain = pg.estimate(scores).gain
    table = pg.paper_table(scores)
    assert table.loc["Gain"].iloc[0] == f"{100 * gain:.1f}"
    assert "z-curve's gain" not in table.index
    assert "z-curve is left out" in table.attrs["notes"][1]
    assert "SIMULATED" in table.attrs["notes"][0]
    assert "left_out" in codes(table)


def test_a_group_that_cannot_be_fitted_is_named_and_one_of_few_studies_cautioned(sheet):
    design = sheet.design.to_numpy(object, copy=True)
    design[:60], design[60:120], design[120:160] = "Alone", "Few", "Small"
    design[160:163], design[170:180] = None, " lab"
    design[200:][sheet.t[200:].abs() > 4] = "Huge"
    rows = sheet.assign(design=design, study=sheet.study.clip(9))
    table = pg.paper_table(rows, by="design")
    assert list(table["By scores"]) == ["Few", "Lab", "Survey"]
    merged, small, single, huge = table.attrs["notes"][1:5]
    assert "' lab'" in merged
    assert small.endswith("43 of the rows: Small (40), blank (3).")
    assert (single.split(" is ")[0], huge.split(" is ")[0]) == ("Alone", "Huge")
    (few,) = (x for x in table.attrs["cautions"] if x.code == "few_clusters")
    assert few.startswith("Few: ")


def test_an_interval_below_zero_is_not_cut_to_an_exact_zero():
    t = np.r_[np.linspace(0.7, 1.1, 900), np.linspace(1.7, 2.2, 40), 3.5]
    table = pg.paper_table(pd.DataFrame({"t": t}))
    assert table.fits["All"].ci() == (0, 0)
    assert table.loc["95% interval"].iloc[0] == "none"
    assert "impossible" in codes(table)


def test_nor_is_an_interval_given_that_lies_above_every_possible_gain():
    t = np.r_[np.linspace(1.4, 2.1, 900), np.linspace(0, 4, 100)]
    table = pg.paper_table(pd.DataFrame({"t": t}))
    assert table.fits["All"].low > pg.conditional_gain(np.linspace(0, 4, 401)).max()
    assert table.loc["95% interval"].iloc[0] == "none"


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"by": "topic"}, ValueError, "Choose from"),
        ({"by": "study"}, ValueError, "no group to estimate.*50 scores"),
        ({"factor": 0.5}, ValueError, "^factor"),
        ({"cluster": "paper"}, ValueError, "one column called 'paper'"),
    ],
)
def test_bad_input_is_refused(sheet, options, error, message):
    with pytest.raises(error, match=message):
        pg.paper_table(sheet, **options)
    with pytest.raises(TypeError, match="takes a table"):
        pg.paper_table(sheet.t.tolist())


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "html", "tex"])
def test_notes_and_cautions_are_shown_and_saved_with_it(sheet, suffix, tmp_path):
    table = pg.paper_table(sheet[:80].assign(design="<b>"), by="design")
    part = pickle.loads(pickle.dumps(table)).iloc[:3]
    pg.save_table(part, path := tmp_path / f"table.{suffix}")
    saved = (
        pd.read_excel(path, engine="openpyxl").to_csv()
        if suffix == "xlsx"
        else path.read_text("utf-8")
    )
    for text in (saved, " ".join(repr(part).split()), part._repr_html_()):
        assert "Faridani" in text
        assert "only 14 clusters" in text
        assert table.iloc[2, 0] in text
    assert "&lt;b&gt;" in part._repr_html_()


def test_it_can_be_saved_with_a_row_for_each_group(sheet, tmp_path):
    table = pg.paper_table(sheet[:300], by="design")
    pg.save_table(table.T, tmp_path / "table.csv")
    saved = pd.read_csv(tmp_path / "table.csv", dtype=str)
    assert saved.iloc[1, :3].tolist() == ["By scores", "Survey", table.iloc[0, 1]]
    assert saved.iloc[6, 0] == table.attrs["notes"][0]
