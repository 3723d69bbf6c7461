"""read_scores: layouts of real coding sheets, and other spellings of the same traps."""

import io
import re

import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from tests import FIXTURES
from tests.reading.helpers import calls, offered, one, read, saved, z_of

SHEETS = FIXTURES / "sheets"
FIVE = [2.304, 2.013, 2.832, 0.398, 1.361]
READ = {
    "comment-line.txt": [0.781, 2.790, 2.133],
    "declared-missing.rds": [1.5, 2.5, 3.0],
    "heading-significance.csv": [2.304, 1.080, 2.832],
    "joint-tests-columns.csv": [2.172, 2.350],
    "joint-tests.csv": [1.461],
    "labelled-float.dta": [1.96, 2.5, 3.0],
    "line-break.csv": [2.409, 1.787, 1.366],
    "matrix-column.rds": [1.5, 2.5, 3.0],
    "na-level.rds": [1.5, 2.5, 3.0],
    "old-latin1.rds": [2.5, 1.1],
    "old-utf8.rds": [2.5, 1.1],
    "pooled-rows.csv": [2.0, 1.0],
    "repeated-label.dta": [1.5, 2.5, 0.3, 3.0],
    "split-number.csv": [1.461],
    "spss.sav": [2.5, 1.1],
    "two-df-columns.csv": [1.574, 2.350],
    "unknown-headings.csv": [2.304, 1.080, 2.832, 0.398],
    "workspace.rda": [2.5, 1.1],
    "bounds.csv": [1.5],
    "correlations.csv": [2.913, -2.190, 0.760],
    "counts.csv": [-1.946, 0.205],
}
ASKED = {  # The first call that is offered gives these.
    "fisher-z.csv": [3.079, 2.709, 2.005],
    "means.csv": [2.276, -0.498],
    "revman-odds-ratios.csv": [-1.116, 0.953],
    "sparse-t-variance.csv": [2.5, 1.5, 3.0],
    "sparse-t.csv": [2.5, 1.0, 3.6, 0.5],
    "study-called-pilot.csv": FIVE,
    "study-within-paper.csv": FIVE,
    "t-is-no-score.csv": [2.5, 1.0, 0.4],
    "two-named-t.rds": [1.5, 2.5, 3.0],
    "unrelated-df.csv": [5.0, 5.0],
}


def close(expected):
    return pytest.approx(expected, abs=2e-3)


def test_every_fixture_is_tried():
    elsewhere = {
        "no-results.csv",
        "stray-cell.xls",
        "stray-formula.xls",
        "far-format.xls",
    }
    assert {path.name for path in SHEETS.iterdir()} == {*READ, *ASKED, *elsewhere}


@pytest.mark.parametrize("name", READ)
def test_fixtures_with_one_reading(name):
    with quiet():
        scores = pg.read_scores(SHEETS / name)
    assert scores.t.tolist() == close(READ[name])
    assert scores.reading.source == name


@pytest.mark.parametrize("name", ASKED)
def test_fixtures_with_several_readings(name):
    first = offered(SHEETS / name)[0]
    assert first.t.tolist() == close(ASKED[name])
    assert not name.startswith("study") or first.study.nunique() == 4


@pytest.mark.parametrize(
    "sheet",
    [
        (SHEETS / "no-results.csv").read_text(),
        "journal,IF / A,3.81 / B,3.48 / C,4.06",
        "name,age,height / A,30,1.81 / B,41,1.65",
        "source,ni,alpha / A,100,.81 / B,200,.85",
    ],
)
def test_a_sheet_with_no_results_is_refused(tmp_path, sheet):
    with pytest.raises(ValueError, match="not clear which column") as caught:
        pg.read_scores(saved(tmp_path, sheet))
    assert calls(caught.value) == []


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("correlations.csv", {"r": "Correlation", "n": "SampleSize"}),
        ("correlations.csv", {"text": "Correlation"}),
        ("counts.csv", {"counts": ("ai", "n1i", "ci", "n2i")}),
        ("heading-significance.csv", {"text": "Raw"}),
        ("means.csv", {"means": ("m1", "sd1", "n1", "m2", "sd2", "n2")}),
        ("t-is-no-score.csv", {"estimate": "elasticity"}),
    ],
)
def test_fixtures_with_keywords(name, options):
    assert pg.read_scores(SHEETS / name, **options).t.tolist() == close(
        (READ | ASKED)[name]
    )


def test_a_call_keeps_the_path_and_the_keywords_already_given():
    path, options = (
        SHEETS / "revman-odds-ratios.csv",
        {"estimate": "Effect Estimate", "se": "SE"},
    )
    with pytest.raises(ValueError, match="look like ratios") as caught:
        pg.read_scores(path, **options, level=0.9)
    call = (
        f"({str(path)!r}, estimate='Effect Estimate', se='SE', ratio=True, level=0.9)"
    )
    assert re.search(
        rf"-1.12, 0.95.*\npg.read_scores{re.escape(call)}", str(caught.value)
    )


@pytest.mark.parametrize(
    "wrap", [io.StringIO, lambda text: pd.read_csv(io.StringIO(text))]
)
def test_a_call_settles_two_doubts_at_once_whatever_the_source(wrap):
    source = wrap("paper,study,t,z\nA,1,1.5,0.7\nB,1,2.5,2.9\nB,2,0.5,3.1")
    found = {
        (s.t[0], s["study"].nunique() if "study" in s.reading.columns else 0)
        for s in offered(source)
    }
    assert found == {(1.5, 2), (0.7, 2)}


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        # Fisher's z, and other columns that are no scores.
        ("id,Z,SE(Z) / 1,.31,.1 / 2,.55,.2", [3.1, 2.75]),
        ("id,z,var.z / 1,.31,.01 / 2,1.5,.25", [3.1, 3]),
        ("id,z,seZ / 1,.31,.1 / 2,-.55,.2", [3.1, -2.75]),
        ("id,z,vz / 1,.31,.01 / 2,-.55,.04", [3.1, -2.75]),
        ("id,Z,S.E. (Z) / 1,.31,.1 / 2,.55,.2", [3.1, 2.75]),
        ("id,z,zvar / 1,.31,.01 / 2,.55,.04", [3.1, 2.75]),
        ("id;z;Standardfehler / 1;0,31;0,1 / 2;0,55;0,2", [3.1, 2.75]),
        ("r,N,z / .3,103,.31 / .5,28,.549", [3.077, 2.711]),
        (
            "study,t,slope,slope_se / A,1.1,.5,.2 / B,2.7,.3,.3 / C,.5,.9,.3",
            [2.5, 1, 3],
        ),
        ("study,T,premium,Std. Err. / A,12,.5,.2 / B,30,.3,.3", [2.5, 1]),
        ("study,t,finding / A,1,z = 2.5 / B,2,z = 0.4 / C,3,z = 1.1", [2.5, 0.4, 1.1]),
        ("study,p,finding / A,1,z = 2.5 / B,0,z = 0.4 / C,1,z = 1.1", [2.5, 0.4, 1.1]),
        ("study,result,N / A,.45,40 / B,-.2,120 / C,.1,60", [2.913, -2.19, 0.76]),
        ("Korrelation;Stichprobe / 0,45;40 / -0,20;120", [2.913, -2.19]),
        # Two groups, whose columns are not in step.
        ("n_ctrl,n_treat,events_treat,events_ctrl / 80,60,15,14", [1.08]),
        ("N_c,N_t,N,Mean_t,SD_t,Mean_c,SD_c / 30,10,40,10.5,3.1,9.0,1.1", [2.208]),
        # Ratios that no heading gives away.
        ("effect,se,LCL,UCL / .8,.2,.541,1.184 / 1.1,.1,.904,1.338", [-1.116, 0.953]),
        ("Name,Measure,ES,SE / Death,Risk Ratio,, / A,,.8,.2", [-1.116]),
        ("measure,ES,SE / OR,.8,.2 / ,1.1,.1 / SMD,.5,.2", [-1.116, 0.953, 2.5]),
        ("Estimate,SE,l95,u95 / .8,.2,.541,1.184 / 1.1,.1,.904,1.338", [-1.116, 0.953]),
        ("Estimate,SE,2.5 %,97.5 % / .8,.2,.541,1.184", [-1.116]),
        ("Scale,Estimate,SE / Hazard ratio,.8,.2 / RR,1.1,.1", [-1.116, 0.953]),
        ("Odds ratios for death / trial,Estimate,SE / A,.8,.2", [-1.116]),
        ("Measure,CI Start,CI End / OR,, / ,.541,1.184", [-1.116]),
        # Degrees of freedom that belong to another test.
        ("study,df1,df2,d,se / A,1,20,1.5,.3", [5]),
        ("study,test,df,b,se / A,F,20,1.5,.3 / B,,,1.5,.3", [5, 5]),
        ("study,Test used,df2,g,se / A,ANOVA,20,1.5,.3 / B,OLS,,1.5,.3", [5, 5]),
        # Degrees of freedom that are ignored, or that give an F away.
        ("paper,t,df_t / A,2.5,20 / B,1.1,30", [2.304, 1.08]),
        ("paper,df1,df2,t / A,1,200,2.5 / B,3,60,2.2 / C,1,40,6", [1.574, 2.35]),
        # A fuller source.
        ("z,Gap,Gap SE / 2.5,.5,.2 / ,.3,.3 / ,.9,.3", [2.5, 1, 3]),
        ("t,g,g.var / 2.5,, / ,.3,.04", [2.5, 1.5]),
        ("p,finding / .012,z = 2.51 / ,z = 1.0 / <.001,z = 3.9", [2.51, 1, 3.9]),
        ("t,p_reported / 2.5, / ,.317 / ,.046", [2.5, 1, 1.995]),
        ("t,r,n / ,.45,40 / ,.1,60", [2.913, 0.76]),
        (
            "t,m1,sd1,n1,m2,sd2,n2 / ,10.5,2,20,9,2,20 / ,4,1,50,4.1,1,50",
            [2.276, -0.498],
        ),
    ],
)
def test_it_asks_and_offers_the_right_reading_first(tmp_path, sheet, expected):
    assert offered(saved(tmp_path, sheet))[0].t.tolist() == close(expected)


@pytest.mark.parametrize(
    "sheet",
    [
        "study,T / A,48.5 / B,52.1 / C,61.0",
        "study,T,N / A,12,100 / B,8,200 / C,5,300",
        "study,z,N / A,.31,103 / B,1.12,28 / C,.10,403 / D,.45,60 / E,.22,80",
        "study,z,weight / A,.31,100 / B,.55,25 / C,.10,400",
        "study,P / A,.2 / B,12.5 / C,3.4",
        "study,result / A,<400 / B,400",
        "study,t / " + " / ".join(f"S{i},.0{i}" for i in range(1, 10)),
    ],
)
def test_a_column_that_does_not_vary_as_a_score_does(tmp_path, sheet):
    path, name = saved(tmp_path, sheet), sheet.split(" / ")[0].split(",")[1]
    with pytest.raises(ValueError, match="does not vary") as caught:
        pg.read_scores(path)
    keyword = re.search(r"name it with (\w+)=", str(caught.value))[1]
    assert [call for call in calls(caught.value) if f" {keyword}=" in call] == []
    with pytest.warns(pg.PowergainWarning, match="Check that it holds the results"):
        assert set(pg.read_scores(path, **{keyword: name}).t_from) == {name}


@pytest.mark.parametrize(
    ("paper", "study", "labels"),
    [
        ("Source", "Study", "1,2,1,1,2"),
        ("Quelle", "Study", "1,2,1,1,2"),
        ("First author", "Study no.", "1a,1b,1a,1a,2"),
        ("Reference", "Study", "Exp. 1,Exp. 2,Exp. 1,Exp. 1,pilot"),
        ("Article title", "study_id", "S1,S2,S1,S1,S1"),
        ("DOI", "Study", "main,pilot,main,main,pilot"),
        ("Manuscript", "Study", "I,II,I,I,I"),
        ("PMID", "Study", "1,2,1,1,2"),
        ("ID", "Study", "1,2,1,1,2"),
        ("Report", "Study", "main,pilot,main,main,replication"),
        ("Artikel", "Study", "2,3,2,2,3"),
        ("APA reference", "Study", "1,2,1,2,2"),
    ],
)
def test_studies_that_are_numbered_within_papers(tmp_path, paper, study, labels):
    papers = ["11", "11", "12", "13", "14"] if "ID" in paper else list("PPQRS")
    frame = pd.DataFrame({paper: papers, study: labels.split(","), "t": FIVE})
    assert (
        offered(saved(tmp_path, frame.to_csv(index=False)))[0].study.tolist() == papers
    )


@pytest.mark.parametrize(
    ("sheet", "expected", "left_out"),
    [
        # Columns that bear a reading out, or have nothing to do with it.
        ("study,slope,se,t / A,.5,.2,2.5 / B,.3,.3,1.0", [2.5, 1], 0),
        ("study,age,age_se,t / A,40.5,.2,2.5 / B,33.1,.3,1.0", [2.5, 1], 0),
        ("z,p-value of Egger test / 2.5,.9 / 1.1,.01", [2.5, 1.1], 0),
        ("Effects of HR practices / b,se / .5,.2 / .3,.3", [2.5, 1], 0),
        ("study,z / 1,.5 / 2,-.3 / 3,.8", [0.5, -0.3, 0.8], 0),
        ("study,t / A,4 / B,5 / C,6", [4, 5, 6], 0),
        ("t,M,SE / 2.5,3.4,.4 / 1.1,2.9,.3", [2.5, 1.1], 0),
        ("t,r,n / 2.5,, / ,.45,40 / ,.1,60", [2.5], 2),
        ("study,t,r,n / A,2.5,.9,20 / B,1.0,.8,30", [2.5, 1], 0),
        ("study,outcome,t / 1,a,2.5 / 1,b,1 / 2,a,.5 / 3,b,.4", [2.5, 1, 0.5, 0.4], 0),
        ("study,outcome,t / 1,a,2.5 / 2,b,1 / 1,c,.5 / 3,d,.4", [2.5, 1, 0.5, 0.4], 0),
        ("Study,land,t / A,US,2.5 / B,UK,1 / A,DE,.5 / C,FR,.4", [2.5, 1, 0.5, 0.4], 0),
        ("study,claim,t / 1,H1,2.5 / 2,H2,1 / 1,H3,.5", [2.5, 1, 0.5], 0),
        ("study,r,n / A,.45,40 / B,.1,60 / C,.1,60", [2.913, 0.76, 0.76], 0),
        # An F that only its degrees of freedom give away, and joint tests.
        ("df_num,df_den,stat / 1,40,6 / 2,40,6", [2.35], 1),
        ("df,statistic / '1, 40',6.0 / '2, 40',6.0 / 40,3.0", [2.35, 2.832], 1),
        ("numDF,denDF,Statistic / 1,40,6 / 2,40,6", [2.35], 1),
        ("df_between,df_within,statistic / 1,40,6 / 2,40,6", [2.35], 1),
        ("Hypothesis df,Error df,Statistic / 1,40,6 / 2,40,6", [2.35], 1),
        ("statistic,df_treatment,df_error / 6,1,40 / 6,2,40", [2.35], 1),
        ("statistic,df,df.residual / 6,1,40 / 6,2,40", [2.35], 1),
        ("df,df,stat / 1,40,6 / 2,40,6", [2.35], 1),
        ("ndf,ddf,stat / 1,40,6 / 2,40,6", [2.35], 1),
        ("gl1,gl2,value / 1,40,6 / 2,40,6", [2.35], 1),
        ("F ratio,dfs,p / 4.1,'(2, 90)',.02 / 6,'(1, 40)',", [2.35], 1),
        ("Wald,df,Sig. / 9.1,3,.028 / 6.25,1,.012", [2.5], 1),
        ("t,Residual degrees of freedom,Q / 2.5,20,7 / 1.1,30,4", [2.304, 1.08], 0),
        ("t,df_model,df_resid / 2.5,3,20 / 1.1,4,30", [2.304, 1.08], 0),
        ("t,NDF,GL / 2.5,31,12.5 / 1.1,45,20.1", [2.5, 1.1], 0),
        ("df1,df2,p / 1,40,.032 / 2,40,.011", [2.144], 1),
        ("test,df,p / chi2,1,.032 / chi2,3,.011 / t,30,.032", [2.144, 2.144], 1),
        ("type,df,p / F,'2,90',.020 / F,'1,50',.032", [2.144], 1),
        ("analysis,p / 'F(2, 40)',.011 / t(30),.032 / 'F(1, 9)',.032", [2.144] * 2, 1),
        # Headers.
        (
            "a,b c,finding / J1,effect,not given / J1,paper,z = 1.5 / J2,t,z = 2",
            [1.5, 2],
            1,
        ),
        ("Results / study,finding / 1,z = 1.5 / 2,z = 2", [1.5, 2], 0),
        ("id,Result,Significant? / 1,z = 1.5,no / 2,z = 2,yes", [1.5, 2], 0),
        ("id,t,p < .05 / 1,1.5,no / 2,2.0,yes", [1.5, 2], 0),
        ("# By A; B; and C / # t(9) = 4 was dropped / z = 1.5 / z = 2", [1.5, 2], 0),
        ("By A, B, and C / z = 1.5 / F(1, 40) = 6.0", [1.5, 2.35], 0),
        ("# exported, by A / # t, df, p / study,t / A,1.5 / B,2", [1.5, 2], 0),
        ("# By A / study,t / A,1.5 / # B,9.9 / C,2", [1.5, 2], 1),
        ("z = 1.5 / # z = 4 was dropped / z = 2", [1.5, 2], 1),
        ("outcome,t / # errors,1.5 / time,2", [1.5, 2], 0),
        ("# study,t / A,1.5 / B,2", [1.5, 2], 0),
        (
            "A, B, & C (2001): z = 1.5 / D (2002): z = 2 / E, F (2003): z = 1",
            [1.5, 2, 1],
            0,
        ),
        (
            "study,result / A,'z = / 1.5' / B,'F(1, / 40) = 6.0, p = .02'",
            [1.5, 2.35],
            0,
        ),
        # Summary rows.
        (
            "study,t / Pooled estimate,9 / A,1.5 / Random effects model,8 / B,2",
            [1.5, 2],
            2,
        ),
        (
            "study,t / OVERALL,9 / Overall 1999,1.5 / Mean effect size,8 / B,2",
            [1.5, 2],
            2,
        ),
        (
            "Sample,t / All studies (k = 2),9 / A,1.5 / Weighted mean,8 / B,2",
            [1.5, 2],
            2,
        ),
        (
            "study,t / A,1.5 / D+L Overall,9 / I-V Subtotal,9 / Pooled - women,9 / B,2"
            " / Gesamt,9",
            [1.5, 2],
            4,
        ),
        ("study,t / All samples,9 / Aggregate,9 / A,1.5 / B,2", [1.5, 2], 2),
        ("id,label,t / 1,A,1.5 / ,Pooled estimate,9 / 2,B,2", [1.5, 2], 1),
        ("study,outcome,t / A,Pain,1.5 / ,Overall,2 / B,Pain,1", [1.5, 2, 1], 0),
        ("model,t / Pooled,1.5 / Fixed effects,2 / IV,1", [1.5, 2, 1], 0),
        ("study,t / Total recall in adults,1.5 / B,2", [1.5, 2], 0),
        ("Name,z,Tau² / Death,9,0.1 / A,1.5, / B,2,", [1.5, 2], 1),
    ],
)
def test_it_goes_ahead_and_accounts_for_every_row(tmp_path, sheet, expected, left_out):
    with quiet():
        scores = pg.read_scores(saved(tmp_path, sheet))
    assert (scores.t.tolist(), len(scores.left_out)) == (close(expected), left_out)


@pytest.mark.parametrize(
    "rows",
    [
        "a.pdf,1,2.5 / a.pdf,2,1 / b.pdf,2,3 / c.pdf,1,.4 / d.pdf,3,1",
        "Ada 2001,1,2.5 / Bo 2003,2,1 / Cy 2004,1,3 / Ada 2001,2,.4 / Di 2011,3,1",
    ],
)
def test_a_paper_is_known_by_its_labels(tmp_path, rows):
    assert offered(saved(tmp_path, f"Work,Study,t / {rows}"))[0].study.nunique() == 4


def test_numbered_studies_with_no_paper_are_pointed_out():
    assert "keep returning to 1" in repr(read("Study,t\n1,2.5\n2,1.1\n1,3.0"))
    assert not read("Study,t\n1,2.5\n1,1.1\n2,3.0").reading.notes


def test_a_year_of_publication_names_no_paper():
    assert "study" not in read("Publication year,t\n2001,2.5\n2002,1.1\n2003,3.0")


def test_results_above_the_header_are_pointed_out(tmp_path):
    path = saved(tmp_path, "A,z = 2.5 / B,z = 1.1 / study,result / C,z = 1.5")
    with pytest.warns(pg.PowergainWarning, match="lines 1 to 2, above the table"):
        pg.read_scores(path)


def test_a_source_that_would_fill_few_rows_raises_no_question():
    scores = read("t,slope,se\n" + "2.5,.5,.2\n" * 20 + ",.3,.3")
    assert "Left out 1 of 21" in scores.reading.cautions[0]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("t(90) = 2. 35", "not a number"),
        ("t(90) = 2.3 5, p = .02", "not a number"),
        ("t(90) = 2 ,35", "not a number"),
        ("F(1, 20) = 1 2.4", "not a number"),
        ("p = .0 3", "not a number"),
        ("t(28) = 2.21 95% CI [1, 2]", z_of(2.21, 28)),
        ("z = 2, 2-tailed", 2),
        ("F1(1, 40) = 6.00", 2.350),
        ("F 1,40 = 6.00", 2.350),
        ("F₂(3, 40) = 5.1, p = .004", "joint"),
        ("Fchange(2, 40) = 5.1, p = .011", "joint"),
        ("F(2/40) = 5.1, p = .011", "joint"),
        ("F(1.7, 40.2) = 5.1, p = .011", "joint"),
        ("minF'(2, 40) = 5.1, p = .011", "joint"),
        ("F(2, 40), p = .011", "joint"),
        ("Q_between(3) = 9.1, p = .03", "joint"),
        ("QM (df = 3) = 9.1, p = .03", "joint"),
        ("Wald = 9.1, df = 3, p = .03", "joint"),
        ("2(3, N = 83) = 3.0, p = .40", "joint"),
        ("G²(3) = 9.1, p = .03", "joint"),
        ("χ²diff(3) = 9.1, p = .03", "joint"),
        ("Chi2 with 3 df = 9.1, p = .03", "joint"),
        ("χ²₃ = 9.1, p = .03", "joint"),
        ("X2 (df 3) = 9.1, p = .03", "joint"),
        ("Deviance(3) = 9, p = .03", "joint"),
        ("F(df1 = 2, df2 = 28) = 4.2, p = .03", "joint"),
        ("F_{2,28} = 4.2, p = .03", "joint"),
        ("F = 4.2 (2, 28), p = .03", "joint"),
        ("F = 4.2; df = 2/28; p = .03", "joint"),
        ("F = 4.7 (1, 28), p = .032", 2.144),
        ("Q1 = 4.2, p = .032", 2.144),
        ("95% CI [2, 5], p = .032", 2.144),
    ],
)
def test_split_numbers_and_joint_tests(cell, expected):
    found = one(cell)
    assert expected in found if isinstance(expected, str) else found == close(expected)
