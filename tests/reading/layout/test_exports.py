"""read_scores: what other programs export, and columns that are not what they seem."""

import io

import pytest

import powergain as pg
from tests.reading import sheets
from tests.reading.helpers import one, read, z_of

PROPORTIONS = "yi,sei / .45,.05 / .62,.04 / .33,.06 / .71,.03 / .52,.05"


def lines(sheet):
    return sheet.replace(" / ", "\n")


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        (
            "study,test,t,df / A,t,2.2,28 / B,F,9,'1, 23'".replace("'", '"'),
            [z_of(2.2, 28), z_of(3, 23)],
        ),
        (
            "statistic,parameter,method / 6.25,1,Pearson's Chi-squared test"
            " / 2.2,8,Welch Two Sample t-test",
            [2.5, z_of(2.2, 8)],
        ),
        ("study,F,df1,df2 / A,9,1,23", [z_of(3, 23)]),
        ("study,t,F,df1,df2 / A,,9,1,23 / B,2.2,,,8", [z_of(3, 23), z_of(2.2, 8)]),
        ("study,r,n / A,.40,32", [2.268354]),
        (
            "test_type,df1,df2,test_comp,test_value,raw / t,,8,=,2.2,t(8) = 2.2",
            [z_of(2.2, 8)],
        ),
        ("term,B,Std. Error,Beta,t,Sig. / x,2.5,1.0,.25,2.5,.012", [2.5]),
        ("ri,ni,zi,vi / .3,50,0.5,0.04", [2.5]),
        ("Result,d,SE_d / 1,0.2,0.2 / 2,0.4,0.2", [1, 2]),
        ("measure,yi,vi / OR,0.5,0.04", [2.5]),
        ("β,Robust SE / 0.5,0.2", [2.5]),
        ("estimate,95% CI, / 0.5,0.108,0.892", [2.5]),
        ("estimate,90% CI / 0.5,0.171 to 0.829", [2.5]),
        ("Title / Study,t,2001,2002,2003 / A,2.5,1,1,1", [2.5]),
        (
            "Study,Result,Test,Source / A,z = 1.1,z,table / B,,t,text / C,z = 2,z,text",
            [1.1, 2],
        ),
        (
            "study,t / A,2.5 / Subtotal (95% CI),3.1 / B,1.5"
            " / Mean,2.0 / SD,0.7 / Min,1.5 / Max,2.5",
            [2.5, 1.5],
        ),
        ("study,p_comp,p / A,<,0.05 / B,=,0.032", [2.144411]),
        ("study,t / A,-99 / B,2.5", [2.5]),
        ("test,statistic / t,2.5 / t,1.5 / Wilcoxon,45", [2.5, 1.5]),
    ],
)
def test_exports(sheet, expected):
    assert read(lines(sheet)).t.tolist() == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("sheet", "options", "message"),
    [
        ("Adjusted OR,Lower,Upper / 1.5,1.1,2.05", {}, "look like ratios"),
        ("Exp(B),Lower,Upper / 1.5,1.1,2.05", {}, "look like ratios"),
        ("x,Lower,Upper / 1,1.1,2.05 / 2,0.6,1.35 / 3,0.9,1.9", {}, "look like ratios"),
        ("measure,ES,SE / OR,1.5,0.2", {}, "look like ratios"),
        ("logOR,se / 0.5,0.2", {"ratio": True}, "log scale already"),
        (
            "B,S.E.,Wald,df,Sig. / 0.5,0.2,6.25,1,.012",
            {},
            "(?s)1 in every row.*df=False",
        ),
        ("statistic,df / 6.25,1 / 9,3 / 4,1", {}, "call their column chi2"),
        ("study,z,se / A,0.31,0.146", {}, "Fisher's z"),
        ("study,Result,SE / A,0.5,0.2", {}, "could be a score, or an estimate"),
        ("effect,r,se / 1,.3,.1 / 2,.1,.1", {}, "number the effects"),
        (
            "Authors,Study,t / Ada,1,2.5 / Ben,1,1.5 / Ben,2,0.5",
            {},
            "'Authors', 'Study'",
        ),
        ("article,title,t / 11,Ada,2.5 / 11,Ben,1.5", {}, "'article', 'title'"),
        ("study,t / A,2.1 / study,p / C,0.5", {}, "Line 3 .* second table"),
        ("study,t / A,2.1 / study,b,se / C,0.5,.2", {}, "Line 3 .* second table"),
    ],
)
def test_doubts_that_stop(sheet, options, message):
    with pytest.raises(ValueError, match=message):
        read(lines(sheet), **options)


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ('result / "t = 45, p = .03"', "different scores on line 2"),
        ("p,tails / .03,1 / .2,2 / .04,unclear", "on line 4 was taken as two-sided"),
        ("p,note / .03,the authors used a one-tailed test", "taken as two-sided"),
        (
            "t-statistics in parentheses / id,coef / A,.5 (2.5)",
            "brackets hold t-scores",
        ),
        ("id,coef / A,.5 (2.5) / Note: t values are in brackets,", "hold t-scores"),
        (PROPORTIONS, "no test of a proportion"),
        ("Effect,SE / .8,.2 / 1.1,.1 / .92,.15 / 1.3,.2 / .75,.12", "ratio=True"),
        ("T / " + " / ".join("1234567891234"), "whole number"),
    ],
)
def test_doubts_that_caution(sheet, message):
    with pytest.warns(pg.PowergainWarning, match=message):
        pg.read_scores(io.StringIO(lines(sheet)))


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("z = 2·31", 2.31),
        ("t(1,28) = 2.21", z_of(2.21, 28)),
        ("t = 2.21, 10 df", z_of(2.21, 10)),
        ("F = 9, df = 1, 23", z_of(3, 23)),
        ("U = 120, p = .032, r = .3, N = 20", 2.144411),
        ("d = 0.5, SE = 0.2", 2.5),
        ("b = 0.5 (0.2)", 2.5),
        ("b = 0.5, 95% CI [0.108, 0.892]", 2.5),
        ("OR = 2·00 (1·00–4·00)", 1.959964),
        ("z=1. 96", "not a number"),
        ("t(28) = 2.21 and 3.10", "not a number"),
        ("p = .03/.20", "not a number"),
        ("p < .001, η2 p = .13", "bound"),
        ("F2,23 = 5.1, p = .015", "joint"),
        ("ΔF(2, 30) = 5, p = .013", "joint"),
        ("Q(12) = 25.1, p = .014", "joint"),
    ],
)
def test_written_results_from_articles(cell, expected):
    if isinstance(expected, str):
        assert expected in one(cell)
    else:
        assert one(cell) == pytest.approx(expected, abs=1e-3)


def test_large_estimates_get_no_caution_if_zero_is_their_null():
    assert not read(lines(PROPORTIONS), ratio=False).reading.cautions
    assert not read(lines(PROPORTIONS + " / -.1,.05")).reading.cautions


def test_a_saved_table_is_not_converted_twice(tmp_path):
    scores = read("study,t,df\nA,2.21,8")
    pg.save_table(scores, tmp_path / "saved.csv")
    assert pg.read_scores(tmp_path / "saved.csv").t[0] == scores.t[0]


def test_a_summary_sheet_does_not_win_over_the_data():
    data = [["Study", "Size", "Noise"], *[["a", 0.5, 0.2]] * 5]
    book = sheets.workbook(Data=data, Pooled=[["estimate", "se"], [0.5, 0.1]])
    with pytest.raises(ValueError, match=r"\['Data', 'Pooled'\]"):
        pg.read_scores(io.BytesIO(book))


def test_an_unused_estimate_is_not_reported_as_used():
    assert read("t,b\n2.5,0.5").reading.columns == {"t": ["t"]}
