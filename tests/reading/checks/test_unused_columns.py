"""An unused column that changes what a score means is named, or stops the reading."""

import numpy as np
import pandas as pd
import pytest

from tests.reading.helpers import MISREAD, calls, codes, misread, offered, read


def fixture(name):
    return pd.read_csv(MISREAD / f"{name}.csv")


def scores_of(sheet, **options):
    return read(sheet.to_csv(index=False), bounds=True, **options)


def caution(scores, code):
    (found,) = (each for each in scores.reading.cautions if each.code == code)
    return found


KINDS = fixture("kinds-of-error")


@pytest.mark.parametrize(
    ("sheet", "labels"),
    [
        (KINDS, "se_type"),
        (KINDS.rename(columns={"se_type": "what"}), "what"),
        (KINDS.rename(columns={"se_type": "stat_type"}), "stat_type"),
        (KINDS.assign(se_type=["SE", "t", "SE", "p", "SE"]), "se_type"),
        (KINDS.assign(se_type="t-statistic"), "se_type"),
        (KINDS.replace({"standard error": "robust SE", "p-value": "p-val"}), "se_type"),
        (
            pd.DataFrame(
                {"b": [".5 (.2)", ".3 (2.5)"], "x": ["clustered SE", "abs. t"]}
            ),
            "x",
        ),
        (
            KINDS.rename(columns={"se": "var"}).replace("standard error", "variance"),
            "se_type",
        ),
        (
            pd.DataFrame({"t": [2.5, 0.03, 4.4], "given as": ["t", "p-value", "F"]}),
            "given as",
        ),
        (pd.DataFrame({"statistic": [2.5, 9.1, 1.4], "x": ["z", "chi2", "z"]}), "x"),
        (pd.DataFrame({"z": [2.5, 0.03, 1.4], "type": ["z", "p", "z"]}), "type"),
    ],
)
def test_labels_that_name_several_kinds_of_statistic_stop_it(sheet, labels):
    with pytest.raises(ValueError, match=f"'{labels}' says") as caught:
        scores_of(sheet)
    assert caught.value.args[0].code == "kinds_of_error"
    assert len(scores_of(sheet, ignore=labels)) == len(sheet)


@pytest.mark.parametrize(
    "columns",
    [
        {"z": [2.5, 2.2, 1.4], "report": ["t", "p", "t"]},  # No p-value is 2.2.
        {"z": [2.5, 2.2, 1.4], "test": ["t", "F", "z"]},
        {"t": [2.5, 2.2, 1.4], "blind": ["T", "F", "T"]},
        {"t": [2.5, 2.2, 1.4], "sex": ["F", "F", "M"]},
        {"b": [0.5, -0.3, 0.1], "se": [0.2, 0.1, 0.3], "test": ["t", "F", "r"]},
        {
            "yi": [0.5, -0.3, 0.1],
            "vi": [0.2, 0.1, 0.3],
            "error_type": ["sd", "se", "sd"],
        },
    ],
)
def test_labels_that_do_not_describe_the_numbers_do_not(columns):
    assert codes(scores_of(pd.DataFrame(columns))) == []


def test_labels_that_say_where_the_errors_came_from_give_only_a_caution():
    sheet = KINDS.rename(columns={"se_type": "se computed from"})
    assert codes(scores_of(sheet)) == ["kinds_of_error"]


PARTIAL = fixture("partial-r")


@pytest.mark.parametrize("heading", ["mi", "n_predictors", "Number of covariates"])
def test_a_count_of_predictors_beside_correlations(heading):
    scores = scores_of(PARTIAL.rename(columns={"mi": heading}))
    assert repr(heading) in caution(scores, "partial_correlation")


def test_its_remedy_gives_the_partial_correlations_scores():
    scores = scores_of(PARTIAL.assign(df=PARTIAL.ni - PARTIAL.mi - 1))
    assert scores.t.round(2).tolist() == [1.80, 1.81, -0.81, 1.75, 0.36, 2.95]
    assert codes(scores) == codes(scores_of(PARTIAL.assign(mi=1))) == []


SKEWED = fixture("skewed-interval")
IN_ONE_CELL = SKEWED.lower.astype(str) + " to " + SKEWED.upper.astype(str)


@pytest.mark.parametrize(
    "sheet",
    [
        SKEWED,
        SKEWED.iloc[::-1, ::-1],
        SKEWED[["ERR"]].assign(CI=IN_ONE_CELL),
        SKEWED.assign(ERR=-SKEWED.ERR, lower=-SKEWED.upper, upper=-SKEWED.lower),
    ],
)
def test_an_estimate_far_from_the_middle_of_its_interval(sheet):
    assert "'ERR'" in caution(scores_of(sheet), "skewed_interval")


def test_naming_it_does_not_make_the_interval_even():
    assert codes(scores_of(SKEWED, estimate="ERR")) == ["skewed_interval"]


def test_one_in_the_middle_or_a_dummy_changes_nothing():
    middle = (SKEWED.lower + SKEWED.upper) / 2
    assert codes(scores_of(SKEWED.assign(ERR=middle, blind=0))) == []
    middle[0] = 0  # as a review's export fills a column that the row does not use
    assert codes(scores_of(SKEWED.assign(ERR=middle))) == []


RATIOS = fixture("error-on-ratio-scale")


@pytest.mark.parametrize(
    "sheet",
    [
        RATIOS,
        RATIOS.set_axis(["study", "IRR", "Robust SE"], axis=1),
        RATIOS.set_axis(["study", "HR", "SE"], axis=1),
        RATIOS.set_axis(["study", "effect", "se"], axis=1).assign(measure="OR"),
    ],
)
def test_no_call_is_offered_for_an_error_that_may_not_be_logged(sheet):
    with pytest.raises(ValueError, match="divide it by the ratio") as caught:
        scores_of(sheet)
    assert calls(caught.value) == []
    assert codes(scores_of(sheet, ratio=True)) == ["error_scale"]


def test_nor_is_one_that_tests_statas_hazard_ratio_against_0():
    with pytest.raises(ValueError, match="not clear which column") as caught:
        scores_of(RATIOS.rename(columns={"Odds Ratio": "Haz. Ratio"}))
    assert calls(caught.value) == []


def test_dividing_by_the_ratio_gives_the_right_scores():
    logged = RATIOS["Std. Err."] / RATIOS["Odds Ratio"]
    (scores,) = offered(RATIOS.drop(columns="Std. Err.").assign(se_logOR=logged))
    assert scores.t.round(2).tolist() == [2.62, 2.35, -1.73, 0.48, 2.75, -1.12]
    assert codes(scores) == []


def test_estimates_beside_counts_that_only_hold_a_place():
    (scores,) = offered(MISREAD / "placeholder-counts.csv")
    assert "lines 5, 6, 7" in caution(scores, "estimates_ignored")


def test_a_table_that_truly_has_no_events_has_no_estimate_to_ignore():
    sheet = fixture("placeholder-counts")
    sheet.loc[3:5, ["Mean", "CI.start", "CI.end"]] = [0, -0.02, 0.02]
    assert codes(offered(sheet)[0]) == ["left_out"]


def test_nor_is_a_moderator_with_its_error_one():
    sheet = "ai,n1i,ci,n2i,age,age_se\n14,90,29,95,1.2,.4\n0,50,0,50,1.5,.2"
    assert codes(read(sheet, counts=("ai", "n1i", "ci", "n2i"))) == ["left_out"]


def test_a_fractional_count_is_named_and_the_rest_are_read():
    scores = misread("fractional-count")
    assert scores.t.round(2).tolist() == [-1.4, -0.24, 1.04, -1.28, 1.97]
    assert "12.5 on line 7" in caution(scores, "fractional_count")


@pytest.mark.parametrize(
    ("column", "slip"), [("n.c", 51.5), ("event.c", 60), ("n.e", "NR")]
)
def test_nor_does_any_other_slip_hide_the_counts(column, slip):
    sheet = fixture("fractional-count")[:5].astype(object)
    sheet.loc[1, column] = slip
    assert scores_of(sheet).left_out.line.tolist() == [3]


def test_a_point_that_may_mark_thousands_is_no_slip():
    sheet = (MISREAD / "fractional-count.csv").read_text()
    with pytest.raises(ValueError, match="not clear which column"):
        read(sheet.replace("12.5,50,19,52", "2,4.000,3,5.000"))


def test_proportions_are_still_no_counts():
    sheet = fixture("fractional-count").assign(**{"event.e": np.linspace(0.1, 0.6, 6)})
    with pytest.raises(ValueError, match="not clear which column"):
        scores_of(sheet)
