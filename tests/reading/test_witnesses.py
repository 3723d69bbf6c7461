"""Kinds of sheet that were once misread in silence, each in several layouts."""

import io
from math import inf

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from tests import FIXTURES
from tests.reading.helpers import calls, codes, offered, read


def fixture(name):
    return pd.read_csv(FIXTURES / "witnesses" / f"{name}.csv", keep_default_na=False)


def layouts(sheet, *headings):
    """A sheet as it is, in reverse, and under each other set of headings."""
    renamed = (sheet.set_axis(each.split(","), axis=1) for each in headings)
    return [sheet, sheet.iloc[::-1, ::-1], *renamed]


def scores_of(sheet, **options):
    with quiet():
        return pg.read_scores(sheet, bounds=True, **options).sort_index()


def stops_with_no_call(sheet, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        scores_of(sheet)
    return calls(caught.value) == []


MIXED = fixture("ratios-among-differences")


@pytest.mark.parametrize(
    "sheet",
    [
        *layouts(
            MIXED,
            "study,x,point,lower,upper",
            "study,x,estimate,ci.lb,ci.ub",
            "study,x,y,LCI,UCI",
        ),
        MIXED.round(2),
        MIXED.drop(columns="Outcome"),
        MIXED.drop(columns="Mean"),
        MIXED.assign(
            CI=MIXED["CI.start"].astype(str) + " to " + MIXED["CI.end"].astype(str)
        ).drop(columns=["CI.start", "CI.end"]),
    ],
)
def test_ratios_among_differences_get_no_call_that_treats_them_alike(sheet):
    assert stops_with_no_call(sheet, "look like ratios")


def test_marking_the_ratios_settles_it():
    scores = scores_of(MIXED.assign(mark=MIXED.Outcome == "relapse"), ratio="mark")
    expected = [0.06, 1.19, -2.43, 1.71, -0.97, -2.33, -0.36, 2.17, -2.5]
    assert scores.t.round(2).tolist() == expected


def test_positive_differences_in_the_middle_of_their_intervals_are_no_ratios():
    middle = np.array([0.9, 1.1, 0.8, 1.3, 1.0])
    sheet = pd.DataFrame({"Mean": middle, "lower": middle - 0.7, "upper": middle + 0.7})
    np.testing.assert_allclose(scores_of(sheet.round(3) + 0.001).t, middle * 2.8, 0.01)


REVIEW = fixture("review-export")


@pytest.mark.parametrize(
    "sheet",
    [
        *layouts(
            REVIEW,
            "Outcome,Study,Mean 1,SD 1,Events 1,Total 1,Mean 2,SD 2,Events 2,Total 2,"
            "Effect,lower,upper",
            "x,study,mean_t,sd_t,events_t,n_t,mean_c,sd_c,events_c,n_c,mean,ci_low,ci_high",
        ),
        REVIEW.drop(columns=["Mean", "Analysis.name"]),
        pd.concat(
            [REVIEW, REVIEW[:1].replace({60: 0, 59: 0, 19: 0, 18: 0})],
            ignore_index=True,
        ),
        REVIEW.assign(**{"GIV.Mean": 0.0, "GIV.SE": 0.0, "O.E": 0.0, "Variance": 0.0}),
    ],
)
def test_a_review_is_read_from_its_counts_and_means(sheet):
    (scores,) = offered(sheet)
    sizes = scores.t.abs().sort_index()
    assert len(sizes) == 9
    assert sizes[[1, 5]].tolist() == pytest.approx([1.31, 2.34], abs=0.01)


def test_a_review_of_differences_alone_needs_no_question():
    assert scores_of(REVIEW[5:]).t.round(2).tolist() == [-2.38, -0.39, 1.97, -2.79]


@pytest.mark.parametrize(
    "sheet",
    layouts(
        fixture("value-with-ci"),
        "author,type,x,CI1,CI2",
        "author,metric,size,ci_l,ci_u",
    )[::2]
    + layouts(fixture("value-with-ci"), "author,metric,val,95% CI from,95% CI to")[1:],
)
def test_a_ratio_between_its_ends_under_any_name(sheet):
    (scores,) = offered(sheet)
    assert scores.t.sort_index().round(2).tolist() == [2.84, -0.51, 3.65, 1.06, -2.47]


MEANS = fixture("error-type-means")


@pytest.mark.parametrize(
    "sheet",
    [
        *layouts(MEANS, "study,Me,Se,Ne,Mc,Sc,Nc,bars"),
        MEANS.replace({"SE": "s.e.m.", "SD": "Std. Dev."}),
        MEANS.replace({"SE": "95% CI"}),
        MEANS.replace({"SD": ""}),
        MEANS.assign(error_type="standard error"),
        pd.DataFrame({"b": [0.5, 0.3], "se": [0.2, 1.4], "given as": ["SE", "SD"]}),
    ],
)
def test_errors_of_several_kinds(sheet):
    assert stops_with_no_call(sheet, "says that the errors on")


def test_errors_of_one_kind_or_named_by_the_user():
    assert not codes(scores_of(MEANS.assign(error_type="SD", country="SE")))
    assert not codes(scores_of(MEANS, ignore="error_type"))
    assert codes(scores_of(MEANS, means=tuple(MEANS)[1:7])) == ["kinds_of_error"]


JOINT = fixture("joint-chi2-kept")


@pytest.mark.parametrize(
    "sheet",
    [
        *layouts(
            JOINT, "paper,Test type,statistic,dof,p-value", "paper,test,x,test df,p"
        ),
        JOINT.replace({"chi2": "Chi-square"}),
        JOINT.replace({"chi2": "F"}),
        JOINT.drop(columns="value"),
    ],
)
def test_joint_tests_are_left_out_even_if_the_df_are_not_used(sheet):
    lost = scores_of(sheet).left_out
    assert sorted(lost.line[lost.reason.str.contains("joint")]) == [0, 1, 6]


@pytest.mark.parametrize(
    ("cell", "ends"),
    [
        ("Wilcoxon T = 8, p < .05", [1.96, inf]),
        ("T = 8, p < .05", [1.96, inf]),
        ("signed-rank test, T(19) = 41.5, p = .02", [2.33, 2.33]),
        ("t = 12.5 (Wilcoxon), ns", [0, 1.96]),
        ("Wilcoxon T = 8, z = 2.2", [2.2, 2.2]),
        ("t(999) = 2.20; Wilcoxon agreed", [2.2, 2.2]),
        ("T = 2.2", [2.2, 2.2]),
        ("Wilcoxon T = 12", []),
        ("T = 12", []),
        ("Hotelling's T = 9.31", []),
        ("Kolmogorov-Smirnov Z = 1.2", []),
        ("Fisher's z = 0.31", []),
    ],
)
def test_a_statistic_that_is_no_t_is_not_taken_for_one(cell, ends):
    scores = scores_of(pd.DataFrame({"result": ["z = 1.1", "z = 2.7", cell]}))
    assert scores[["t_min", "t_max"]][2:].round(2).to_numpy().ravel().tolist() == ends


def test_nor_is_it_when_a_column_names_the_test():
    sheet = "test,statistic,p\nWilcoxon T-test,8,.02\nMann-Whitney,31,.32\nWilcoxon,4,"
    assert read(sheet).t.round(2).tolist() == [2.33, 0.99]


SHARES = fixture("proportions")


@pytest.mark.parametrize(
    ("sheet", "code"),
    [
        *((each, "no_test") for each in layouts(SHARES, "study,x,estimate,variance")),
        (SHARES.assign(measure="Logit proportion")[:2], "no_test"),
        (
            SHARES.assign(
                measure=["PLO", "SMD"] * 2 + ["SMD"], yi=[-2, 0.1, 1, 0, 0.2]
            ),
            "no_test",
        ),
        (SHARES.drop(columns="measure"), "null_not_zero"),
    ],
)
def test_proportions_are_no_test(sheet, code):
    assert codes(scores_of(sheet)) == [code]


@pytest.mark.parametrize(
    "sheet",
    [
        "p (one-tailed)\n.025\n.2\n1.000",
        "p,tails\n.025,1\n.4,2\n1,1",
        'result\nz = 1.96\nz = .84\n"p = 1.000, one-tailed"',
    ],
)
def test_a_one_sided_p_of_1_is_a_bound(sheet):
    scores = read(sheet, bounds=True)
    assert scores.t_min.round(2).tolist() == [1.96, 0.84, 3.29]
    assert "bounds_left_out" in codes(read(sheet))


BOUNDED = fixture("bound-among-estimates")


@pytest.mark.parametrize(
    "sheet", layouts(BOUNDED, "study,coef,Std. Err.", "study,yi,vi")
)
def test_a_bound_in_the_place_of_an_estimate_or_its_error(sheet):
    scores = scores_of(sheet)
    assert scores.t_min[scores.t.isna()].round(2).to_dict() == {1: 3.29, 3: 3.29}


def test_any_written_result_may_stand_in_the_place_of_an_interval():
    sheet = "b,lower,upper\n.5,.1,.9\n.2,-.2,.6\n.9,p<.001,\n.1,ns,\n.4,p = .02,"
    assert read(sheet, bounds=True).t_min.round(2).tolist() == [
        2.45,
        0.98,
        3.29,
        0,
        2.33,
    ]


@pytest.mark.parametrize(
    ("row", "is_strong"),
    [
        (".05,0.00", True),
        (".05,<.001", True),
        ("***,", True),
        (".05,", False),
        ("0,0", False),
    ],
)
def test_losing_a_very_significant_row_is_pointed_out(row, is_strong):
    scores = read(f"b,se\n.5,.2\n-.1,.3\n{row}")
    assert ("significant_left_out" in codes(scores)) == is_strong


ZEROS = fixture("p-mostly-zero")


@pytest.mark.parametrize(
    "sheet",
    [
        *layouts(ZEROS, "study,p,p_final,t_reported", "study,p_a,p_b,z_main"),
        ZEROS.drop(columns="pvalue_merged"),
    ],
)
def test_p_values_that_are_nearly_all_zero_are_not_offered(sheet):
    (scores,) = offered(sheet, bounds=True)
    assert scores.t.sort_index().tolist() == ZEROS.tstat.tolist()


@pytest.mark.parametrize(
    "sheet",
    layouts(
        fixture("adjusted-p-first"),
        "study,p_holm,p_raw",
        "study,padj,punadj",
        "study,p (Tukey),p (not corrected)",
        "study,p,p_uncorrected",
    ),
)
def test_adjusted_p_values_are_not_offered(sheet):
    (scores,) = offered(sheet)
    assert scores.t.sort_index().round(2).tolist() == [2.33, 1.04, 3.29, 1.88, 0.39]


def test_two_sided_p_values_are_not_adjusted_ones():
    p = np.array([0.04, 0.3, 0.002, 0.5, 0.11])
    assert not codes(scores_of(pd.DataFrame({"p": p, "p_half": p / 2})))


RESTARTS = fixture("study-restarts")


@pytest.mark.parametrize(
    "sheet",
    [
        *layouts(RESTARTS, "Reference,Study,result", "x,study,result"),
        RESTARTS.assign(**{"# study": "Study " + RESTARTS["# study"]}),
        RESTARTS.replace(" - ", " on the ", regex=True),
    ],
)
def test_studies_that_are_numbered_within_papers(sheet):
    assert [each.study.nunique() for each in offered(sheet)] == [7]


@pytest.mark.parametrize("holder", [";;", "Unknown", "[No author name available]", "-"])
@pytest.mark.parametrize("title", ["title", "Paper title"])
def test_a_placeholder_does_not_join_papers(holder, title):
    sheet = fixture("author-placeholder").replace({";;": holder})
    assert scores_of(sheet.rename(columns={"title": title})).study.nunique() == 12
    assert scores_of(sheet.drop(columns="title")).study.isna().sum() == 12


@pytest.mark.parametrize(
    "sheet",
    layouts(
        fixture("original-and-replication-doi"),
        "a,doi_original,b,doi_replication,z",
        "a,link 1,b,link 2,z",
    ),
)
def test_the_original_paper_comes_before_its_replication(sheet):
    assert offered(sheet)[0].study.nunique() == 12


def test_na_is_a_surname_unless_it_is_in_capitals():
    sheet = fixture("study-called-na").to_csv(index=False) + "NA,1.5\nn/a,0.2"
    with quiet():
        study = pg.read_scores(io.StringIO(sheet)).study
    assert (study.nunique(), study.isna().sum()) == (3, 2)


def test_log_ratios_and_a_country_are_no_witnesses():
    sheet = SHARES.assign(measure="OR", country=["IR", "US", "DE", "FR", "PR"])
    sheet = sheet.drop(columns="yi").assign(effect=[0.9, -0.2, 0.3, 0.1, 0.8])
    assert not codes(scores_of(sheet))


def lines(sheet):
    return io.StringIO(sheet.replace(" / ", "\n"))


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        (
            "x,es,lower,upper / a,1.02,.98,1.06 / a,.97,.91,1.03 / a,1.05,.99,1.11 / b,-2,-3,-1",
            "look like ratios",
        ),
        (
            "x,est,se / death (RR),1.2,.2 / pain (MD),-.5,.2 / pain (MD),.7,.3",
            "look like ratios",
        ),
        (
            "Me,Se,Ne,Mc,Sc,Nc,is_se / 5,.3,20,4,.3,20,1 / 6,2,30,5,2,30,0",
            "errors on line 2",
        ),
        (
            "Me,Se,Ne,Mc,Sc,Nc,x / 5,.3,20,4,.3,20,mean ± SE / 6,2,9,5,2,9,mean ± SD",
            "errors on line 2",
        ),
    ],
)
def test_other_ways_to_say_that_rows_are_of_different_kinds(sheet, cause):
    with pytest.raises(ValueError, match=cause):
        pg.read_scores(lines(sheet))


@pytest.mark.parametrize(
    "sheet",
    [
        "x,statistic / paired,2.4 / Wilcoxon signed-rank,8 / Welch,1.1",
        "analysis,df,p / t-test,30,.02 / chi-square,3,.048 / chi-square,1,.025",
        "test,statistic,df,p / t,2.4,30,.02 / Wald,9.5,2,.009 / t,1.1,40,.28",
        "result / z = 2.4 / T(N = 12) = 8.5 / z = 1.1",
    ],
)
def test_the_middle_row_is_no_t(sheet):
    assert scores_of(lines(sheet)).left_out.line.tolist() == [3]


def test_study_numbers_need_not_start_at_1():
    labels = ["2", "2", "3a", "2", "4", "3b", "Pilot", "Main", "5", "6"]
    sheet = pd.DataFrame({"Paper title": list("ABBCCDEEFF"), "Study": labels, "t": 2.1})
    assert [each.study.nunique() for each in offered(sheet)] == [6]


def test_an_estimate_or_a_groups_error_is_not_offered_as_a_score():
    sheet = "result,lo95,hi95 / 1.8,1.2,2.7 / .9,.6,1.35 / 2.4,1.5,3.84"
    assert [each.t.round(2)[0] for each in offered(lines(sheet))] == [2.84]
    assert stops_with_no_call(lines("error_t,error_c / .3,.4 / 2.2,1.6"), "not clear")


def test_a_moderator_that_crosses_the_studies_names_no_papers():
    study, kind = np.repeat(np.arange(1, 21), 3), list("abc") * 20
    sheet = pd.DataFrame({"study_id": study, "cluster": kind, "t": study / 7})
    assert (
        scores_of(sheet.assign(cluster=np.where(study < 6, kind, "a"))).study.nunique()
        == 20
    )
