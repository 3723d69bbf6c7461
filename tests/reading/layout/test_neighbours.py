"""Columns that were not used, but change what the used ones mean."""

import io
from math import inf

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from tests import FIXTURES
from tests.reading.helpers import offered

SHEETS = FIXTURES / "neighbours"
OVER, UNDER = (1.96, inf), (0, 1.96)
READ = {
    "operator-words": [OVER, (3.29, inf), 1.20, UNDER],
    "operator-and-tails": [OVER, (3.29, inf), 1.75, (0, 1.64)],
    "level-column": [3.22, 1.29, -3.86],
    "t-with-df1": [2.11, 2.34, 1.85, 3.09],
    "joint-test-ddof": [2.30, 0.98],
    "prefixed-study": [2.17, 0.84, 2.58, 1.28],
    "mixed-ratios": [2, -0.33, 2.55, -0.51],
    "spaced-interval": [2.45, -2.94, -3.92],
    "wald-statistic": [2.61, -1, 3],
    "f-without-df": [2.11, 2.34, 0.70, 2.07],
    "level-as-alpha": [2.45, 0.98, -2.94],
    "labels-like-numbers": [1.2, 2.2, 0.3],
    "pooled-in-any-column": [3.27, 0.89, 2.86],
    "author-called-overall": [2.4, 1.1, 0.3],
    "odd-operators": [(3.89, inf), (3.29, inf), (1.96, 2.58), (2.58, 3.29), 1.28],
    "location-is-a-country": [2, 2, 1.5, -0.5],
}
ASKED = {  # The number of calls that are offered, and what the first gives.
    "three-stages": (3, [1.41, 2.45, 0.22]),
    "estimate-called-sigma": (2, [6, 3, 0.8, 5.5, 3]),
    "t-counts-periods": (2, [0.4, -3, 2.4, 0.5]),
    "proportions-called-p": (1, [2.5, 0.67, 3.13, 0.71]),
    "long-interval-names": (1, [3.27, 0.89, 2.86]),
    "headerless-pair": (3, [2.48, 2.89, 0.73, 1.26]),
    "d-with-sizes": (1, [2.56, 2.55, 2.85, 1.03]),
}


def read(sheet, **options):
    source = (
        io.StringIO(sheet.replace(" / ", "\n")) if isinstance(sheet, str) else sheet
    )
    with quiet():
        return pg.read_scores(source, bounds=True, **options)


def results(scores):
    rows = scores[["t", "t_min", "t_max"]].round(2).to_numpy().tolist()
    return [(low, high) if np.isnan(t) else t for t, low, high in rows]


def test_every_fixture_is_tried():
    assert {path.stem for path in SHEETS.iterdir()} == {*READ, *ASKED, "four-cells"}


@pytest.mark.parametrize("name", READ)
def test_fixtures_with_one_reading(name):
    assert results(read(SHEETS / f"{name}.csv")) == READ[name]


@pytest.mark.parametrize("name", ASKED)
def test_fixtures_with_a_question(name):
    calls = offered(SHEETS / f"{name}.csv", bounds=True)
    assert (len(calls), results(calls[0])) == ASKED[name]


def test_what_else_the_fixtures_show():
    assert read(SHEETS / "prefixed-study.csv").study.nunique() == 2
    assert not read(SHEETS / "location-is-a-country.csv").reading.cautions
    assert "taken as a t" in read(SHEETS / "t-with-df1.csv").reading.cautions[0]
    with pytest.raises(ValueError, match=r"pass level=0\.95"):
        read(SHEETS / "level-as-alpha.csv", level=0.05)


@pytest.mark.parametrize(
    ("sheet", "options", "expected"),
    [
        # Operators.
        ("p,rel / .05,smaller than / .23,exact / .05,GT", {}, [OVER, 1.2, UNDER]),
        ("x,how,id / .05,below,1 / .23,equal to,2", {"p": "x"}, [OVER, 1.2]),
        ("sign,id,p / ≤,1,.05 / ,2,.23", {}, [OVER, 1.2]),
        ("id,kind,note,p / 1,<,a,.05 / 2,>,b,.05", {}, [OVER, UNDER]),
        ("t,comparator / 2.5,equals / 1,less than", {}, [2.5, (0, 1)]),
        ("op,p / <,.05 / =,.23 / =,.23 / huh,.05", {}, [OVER, 1.2, 1.2]),
        ("p,direction / .23,greater / .03,less", {}, [1.2, 2.17]),
        ("p,id,effect sign / .23,1,> / .03,2,<", {}, [1.2, 2.17]),
        ("p,operator / .05,< / .23,=", {"ignore": "operator"}, [1.96, 1.2]),
        # Tails.
        ("study,p,p_tails / A,.04,1 / B,.04,2 / Total,.08,3", {}, [1.75, 2.05]),
        ("p,sides / .04,one / .04,two", {}, [1.75, 2.05]),
        ("p,one_tailed / .04,yes / .04,no", {}, [1.75, 2.05]),
        ("p,two.sided / .04,0 / .04,1", {}, [1.75, 2.05]),
        ("x,kind / .04,one-sided / .04,two-sided", {"p": "x"}, [1.75, 2.05]),
        ("p.value,alternative / .04,less / .04,two.sided", {}, [1.75, 2.05]),
        ("id,p (1-tailed) / 1,.04 / 2,<.05", {}, [1.75, (1.64, inf)]),
        ("result,tails / p = .04,1 / z = 2.5,1", {}, [1.75, 2.5]),
        # Levels.
        ("b,lower,upper,conf.level / .5,.1,.9,90 / .5,.1,.9,", {}, [2.06, 2.45]),
        ("b,ci,Confidence / .5,.1 to .9,99%", {}, [3.22]),
        ("x,l,u,coverage / .5,.1,.9,.99", {"estimate": "x", "ci": ("l", "u")}, [3.22]),
        ("b,lower,upper,q / .5,.1,.9,.01", {"level": "q"}, [3.22]),
        ("b,lower,upper,reliability / .5,.1,.9,.85", {}, [2.45]),
        # Summaries in other columns, and labels that only look like them.
        ("id,lab,t / 1,Pooled,9 / 2,A,1.5 / 3,B,2", {}, [1.5, 2]),
        ("id,x,where,t / 1,a,RE Model,9 / 2,a,A,1.5 / 3,a,B,2", {}, [1.5, 2]),
        ("id,assignment,t / 1,random,9 / 2,by age,1.5", {}, [9, 1.5]),
        ("study,t / Mean et al. 2001,1.5 / Total (n = 2012),9 / B,2", {}, [1.5, 2]),
    ],
)
def test_a_neighbour_is_used(sheet, options, expected):
    assert results(read(sheet, **options)) == expected


@pytest.mark.parametrize(
    ("sheet", "options", "first"),
    [
        ("b,lower,upper,alpha / .5,.1,.9,.01", {}, [3.22]),
        ("p,is_bound / .05,1 / .23,0", {}, [1.96, 1.2]),
        ("x,nu_df / 2.5,20 / 1.1,30", {"t": "x"}, [2.3, 1.08]),
        (
            "b_ls,se_ls,b_iv,se_iv / .5,.2,.1,.4 / .3,.3,.9,.3",
            {"estimate": "b_ls"},
            [2.5, 1],
        ),
    ],
)
def test_a_doubtful_neighbour_is_asked_about(sheet, options, first):
    source = io.StringIO(sheet.replace(" / ", "\n"))
    assert results(offered(source, bounds=True, **options)[0]) == first


@pytest.mark.parametrize(
    ("heading", "labels"),
    [
        ("meta_paper_id", "7 7 9"),
        ("x.StudyNumber", "a a b"),
        ("id of study", "7 7 9"),
        ("Quelle", "Lee_(2001) Lee_(2001) Ito_et_al._1999"),
        ("link", "10.1000/a 10.1000/a 10.1000/b"),
    ],
)
def test_a_study_under_an_unusual_name(heading, labels):
    labels = [each.replace("_", " ") for each in labels.split()]
    assert (
        read(pd.DataFrame({heading: labels, "t": [1.5, 2.5, 0.5]})).study.nunique() == 2
    )


def test_a_feature_of_a_study_is_no_label():
    assert "study" not in read("study_design,study_year,t / a,2001,1.5 / b,2002,2.5")


def test_unclear_tails_matter_only_beside_p_values():
    tails = ["a", "b", "a"]
    texts = pd.DataFrame({"result": ["z = 1", "z = 2", "z = 3"], "tails": tails})
    assert pg.read_scores(texts).t.tolist() == [1, 2, 3]
    with pytest.warns(pg.PowergainWarning, match="one-sided"):
        pg.read_scores(pd.DataFrame({"p": [0.3, 0.04, 0.01], "tails": tails}))


@pytest.mark.parametrize(
    ("sheet", "expected", "caution"),
    [
        ("b,lower,upper,x / .5,.1,.9,99", [2.45], "'x' may give the level"),
        ("p,tails / .04,? / .04,A", [2.05, 2.05], "taken as two-sided"),
        ("b,se,b_iv,se_iv / .5,.2,.1,.4 / .3,.3,.9,.3", [2.5, 1], "more than one set"),
        ("orig_r,orig_n,r,n / .9,20,.45,40", [2.91], "more than one set"),
        ("p,OneTailedInTxt / .04,TRUE / .04,FALSE", [2.05, 2.05], "line 2 was taken"),
        ("p,any_one_sided / .04,0 / .04,1", [2.05, 2.05], "line 3 was taken"),
        (
            'result,one_tailed / "z = 2.05, p = .04",yes / p = .04,yes',
            [2.05, 2.05],
            "statistics show two-sided",
        ),
        ("z,p,tails / 2.05,.04,1 / ,.04,1", [2.05, 2.05], "statistics show two-sided"),
        (
            "Short_Title,Full_Citation,t / A1,A,1.5 / A2,A,2.5 / B1,B,.5 / C1,C,1",
            [1.5, 2.5, 0.5, 1],
            "'Full_Citation' has 3, 'Short_Title' has 4",
        ),
    ],
)
def test_a_neighbour_that_is_probably_idle_gets_a_caution(sheet, expected, caution):
    scores = read(sheet)
    assert results(scores) == expected
    assert caution in " ".join(scores.reading.cautions)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *(
            (name, "0 1 1")
            for name in ("debt_LT", "exact_match", "censored", "fat_tails")
        ),
        ("details", "1 2 2"),
        ("Eth_Detail", "a b c"),
        ("alternative", "bus car bus"),
        ("sides", "left right left"),
        ("precision", "lower higher lower"),
        ("income", "lower higher lower"),
    ],
)
def test_a_moderator_changes_nothing(heading, cells):
    scores = read(pd.DataFrame({heading: cells.split(), "p": [0.23, 0.04, 0.012]}))
    assert results(scores) == [1.2, 2.05, 2.51]
    assert scores.reading.columns == {"p": ["p"]}
