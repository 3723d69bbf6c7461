"""Users paste the first call that is offered, so it must be the right one, or absent."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import powergain as pg
from powergain.inputs.cautions import quiet
from tests import FIXTURES
from tests.reading.helpers import calls, offered, read

SHEETS = FIXTURES / "questions"
RNG = np.random.default_rng(0)
T, SE = RNG.normal(1, 1.7, 60).round(2), RNG.uniform(0.1, 0.4, 60).round(2)
B, STUDY = T * SE, np.repeat(np.arange(12), 5)
IMPOSTORS = {
    "dummy": RNG.integers(2, size=60),
    "count": RNG.integers(1, 9, size=60),
    "correction": RNG.uniform(0.97, 1, 60),
    "moderator": RNG.normal(size=12)[STUDY],
    "weight": 1 / SE**2 / 100,
    "share": np.random.default_rng(2).random(60),
    "year": RNG.uniform(1990, 2020, 60),
}


def question(source):
    with pytest.raises(ValueError, match=r"pg\.read_scores") as caught:
        pg.read_scores(source)
    return str(caught.value)


def by_recipe(source):
    """What the lines of pandas give. They are shown only if there is no call to offer."""
    *steps, call = question(source).partition("import pandas as pd\n")[2].splitlines()
    exec("\n".join(steps), variables := {"pg": pg, "pd": pd, "source": source})
    return eval(call, variables).t.tolist()


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("arm-totals", "hcq_arm_event, hcq_arm_total, control_arm_event"),
        ("helper-columns", "d, Gv"),
        ("t-is-periods", "TSTAT_L"),
    ],
)
def test_the_first_call(name, columns):
    assert offered(SHEETS / f"{name}.csv")[0].t_from.iloc[0].startswith(columns)


def test_a_dummy_with_a_usual_name_is_passed_over():
    assert pg.read_scores(SHEETS / "dummy-called-beta.csv").t[0] == 2.31


def test_the_papers_come_before_a_label_for_each_row():
    assert offered(SHEETS / "study-order.csv")[0].study.nunique() == 12


@pytest.mark.parametrize("kind", IMPOSTORS)
def test_an_impostor_is_never_offered_and_naming_it_gets_a_caution(kind):
    sheet = pd.DataFrame({"study": STUDY, "premium": B, "x": IMPOSTORS[kind], "se": SE})
    (only,) = offered(sheet)
    np.testing.assert_allclose(only.t, T)
    assert calls(question(sheet.drop(columns="premium"))) == []
    with pytest.warns(pg.PowergainWarning, match="'x' .* Check that it holds"):
        pg.read_scores(sheet, estimate="x", se="se")


@pytest.mark.parametrize("keyword", ["t", "z", "text", "p"])
def test_naming_a_dummy_as_a_whole_result_gets_a_caution(keyword):
    with pytest.warns(pg.PowergainWarning, match="Check that it holds"):
        pg.read_scores(pd.DataFrame({"x": IMPOSTORS["dummy"]}), **{keyword: "x"})


@pytest.mark.parametrize("kind", ["dummy", "count"])
def test_naming_an_impostor_as_the_error_gets_a_caution(kind):
    sheet = pd.DataFrame({"b": B, "x": IMPOSTORS[kind]})
    with pytest.warns(pg.PowergainWarning, match="divided by whole numbers"):
        pg.read_scores(sheet, estimate="b", se="x")


@pytest.mark.parametrize("options", [{"t": "x"}, {"estimate": "b", "se": "x"}])
def test_a_count_with_decimal_places_is_still_a_count(options):
    sheet = pd.DataFrame({"b": B, "x": [f"{n}.00" for n in IMPOSTORS["count"]]})
    with pytest.warns(pg.PowergainWarning, match="whole numbers"):
        pg.read_scores(sheet, **options)


def test_scores_that_are_all_near_zero_get_a_caution_under_any_name():
    sheet = pd.DataFrame({"estimate": B, "se": 100 * SE})
    with pytest.warns(pg.PowergainWarning, match="too small to believe"):
        pg.read_scores(sheet)


def test_the_variance_in_the_name_of_a_test_is_no_error():
    df = 40 + 10 * SE
    sheet = pd.DataFrame({"ES": 9 * B, "t (unequal var)": T, "df (unequal var)": df})
    assert {each.t_from.iloc[0] for each in offered(sheet)} == {"t (unequal var)"}


def test_a_recipe_takes_no_effect_size_for_the_size_of_a_sample():
    sheet = pd.read_csv(SHEETS / "fisher-z.csv")
    sheet.insert(0, "size_measure", "Zr")
    assert by_recipe(sheet)[:2] == pytest.approx([1.84, 3.79], abs=0.005)


def test_agreement_outranks_position():
    noise = np.random.default_rng(1).normal(size=60)
    p = 2 * stats.norm.sf(np.abs(T))
    sheet = pd.DataFrame({"premium": B, "noise": noise, "se": SE, "p_reported": p})
    np.testing.assert_allclose(offered(sheet)[0].t.abs(), np.abs(T))


def test_more_rows_outrank_position():
    few = np.where(STUDY < 3, B[::-1], np.nan)
    sheet = pd.DataFrame({"iv": few, "iv_se": SE + 0 * few, "ols": B, "ols_se": SE})
    assert [len(each) for each in offered(sheet)] == [60, 15]


def test_whole_estimates_with_whole_errors_are_no_counts():
    sheet = pd.DataFrame({"dollars": (1000 * B).round(), "se": (1000 * SE).round()})
    assert not pg.read_scores(sheet, estimate="dollars", se="se").reading.cautions


@pytest.mark.parametrize("heading", ["z", "Zr", "fisher_z"])
def test_fishers_z_gets_a_recipe(heading):
    sheet = pd.read_csv(SHEETS / "fisher-z.csv").rename(columns={"z": heading})
    assert by_recipe(sheet)[:2] == pytest.approx([1.84, 3.79], abs=0.005)


@pytest.mark.parametrize(
    "headings", ["x1i t1i x2i t2i", "events_t total_years_t events_c total_years_c"]
)
def test_person_time_makes_no_table_of_counts(headings):
    sheet = pd.read_csv(SHEETS / "person-time.csv")
    sheet.columns = ["study", *headings.split()]
    assert calls(question(sheet)) == []


@pytest.mark.parametrize("name", ["pre-post", "within-and-between"])
def test_the_question_about_a_paired_design_gives_its_test(name):
    with pytest.raises(ValueError, match=r"A paired t-score is \(m1 − m2\)"):
        pg.read_scores(SHEETS / f"{name}.csv")


PAIRED = "5.4,1.2,20,5.0,1.1,20,{}\n6.1,1.5,30,5.6,1.4,30,{}"


@pytest.mark.parametrize(
    "sheet",
    [
        "pre_mean,pre_sd,post_mean,post_sd,n,r\n5.4,1.2,5.0,1.1,20,.8",
        "Mpre,SDpre,Mpost,SDpost,N,cor\n5.4,1.2,5.0,1.1,20,.8",
        "mean_t1,sd_t1,mean_t2,sd_t2,n,r\n5.4,1.2,5.0,1.1,20,.8",
        "m_pre_T,m_post_T,sd_pre_T,ni,ri\n5.4,5.0,1.1,20,.8",
        "mean_change,sd_change,n,r\n.4,.7,20,.8",
        "design,d,n,r\nwithin-subjects,.4,20,.8",
        "m1i,sd1i,n1i,m2i,sd2i,n2i,ri\n" + PAIRED.format(0.8, ""),
        "Me,Se,Ne,Mc,Sc,Nc,type\n" + PAIRED.format("Cross-over", "parallel"),
        "m1i,sd1i,n1i,m2i,sd2i,n2i,paired\n" + PAIRED.format(1, 0),
        "m1i,sd1i,n1i,m2i,sd2i,n2i,Design\n" + PAIRED.format("W", "B"),
        "ai,n1i,ci,n2i,design\n4,20,9,20,randomised crossover trial",
        "mean_drug,sd_drug,mean_placebo,sd_placebo,n,r\n5.4,1.2,5.0,1.1,20,.8",
        "design,M_red,SD_red,M_blue,SD_blue,N,r\nwithin,5.4,1.2,5.0,1.1,20,.8",
    ],
)
def test_a_paired_design_gets_a_question(sheet):
    with pytest.raises(ValueError, match="seems to be paired") as caught:
        pg.read_scores(io.StringIO(sheet))
    assert calls(caught.value) == []


@pytest.mark.parametrize(
    "sheet",
    [
        "mean_age,sd_age,mean_bmi,sd_bmi,n,r\n45.4,4.2,24.0,3.1,20,.3",
        "m1,sd1,m2,sd2,n,r\n55.4,1.2,5.0,1.1,20,.3",
        "design,n,r\nwithin,20,.3",
        "m1i,sd1i,n1i,m2i,sd2i,n2i,r\n" + PAIRED.format(0.17, 0.17),
        "m1i,sd1i,n1i,m2i,sd2i,n2i,design\n5.4,1.2,20,5.0,1.1,24,pre-post",
        "m1i,sd1i,n1i,m2i,sd2i,n2i,blocks\n" + PAIRED.format("within schools", ""),
    ],
)
def test_its_independent_twin_gets_none(sheet):
    assert not read(sheet).reading.cautions


@pytest.mark.parametrize(
    "sheet", ["d,n,r\n.4,20,.8", "M_red,SD_red,M_blue,SD_blue,N,r\n5.4,1.2,5,1.1,20,.8"]
)
def test_a_correlation_that_may_be_between_pairs_gets_a_caution(sheet):
    assert "paired" in read(sheet).reading.cautions[0]


def test_naming_the_columns_of_a_paired_design_gets_a_caution():
    path, means = SHEETS / "pre-post.csv", ("m1i", "sd1i", "ni", "m2i", "sd2i", "ni")
    for options in ({"r": "ri", "n": "ni"}, {"means": means}):
        with quiet():
            assert "paired" in pg.read_scores(path, **options).reading.cautions[0]
