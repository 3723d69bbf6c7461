"""Each of the reader's published codes, from a small sheet that should produce it."""

import io

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.inputs.cautions import quiet
from tests.promises.test_codes import TABLE
from tests.reading import sheets
from tests.reading.helpers import MISREAD

SCORES = "study,t / A,2.1 / B,0.4 / C,1.2 / D,-0.7 / E,2.8"
COUNTS = "ai,n1i,ci,n2i"
ZEROS = np.r_[pg.Literature("fitted").draw(950), np.zeros(50)]
TWO_GROUPS = tuple(COUNTS.split(","))


def two_sheets(file):
    with pd.ExcelWriter(file) as book:
        pd.DataFrame({"t": [2.1, 0.4]}).to_excel(book, sheet_name="a", index=False)
        pd.DataFrame({"notes": ["none"]}).to_excel(book, sheet_name="b", index=False)


# For each code, a sheet and any keywords. A slash ends a line.
CAUTIONS = {
    "left_out": ["t / 2.1 / oops"],
    "bounds_left_out": ["p / .03 / <.001"],
    "significant_left_out": ["b,se / .5,.2 / .05,0.00"],
    "skipped_results": ["A,z = 2.5 / B,z = 1.1 / study,result / C,z = 1.5"],
    "row_names": ["id,t / 1,2,3 / 2,1,1 / 3,0,4"],
    "second_set": ["b,se,b_iv,se_iv / .5,.2,.1,.4 / .3,.3,.9,.3"],
    "unmatched_p_values": ["t,p_given / 5.1,.024 / 9.1,.003 / 2.2,.138 / .3,.58"],
    "routes_disagree": ["t,p / 1.0,.32 / 2.0,.046 / 0.25,.012"],
    "tails_unused": ["z,p,tails / 2.05,.04,1 / ,.04,1"],
    "one_sided_remark": ["p,note / .04,one-tailed as predicted / .3,"],
    "level_unused": ["b,lower,upper,x / .5,.1,.9,99"],
    "study_unclear": [MISREAD / "dragged-citation.csv"],
    "null_not_zero": ["estimate,se / 1.52,.21 / .88,.15 / 1.10,.12"],
    "no_test": ["measure,yi,vi / PLO,-2.1,.04 / PLO,-1.4,.09"],
    "paired": [f"{COUNTS},design / 4,20,9,20,crossover", {"counts": TWO_GROUPS}],
    "person_time": [
        "ai,t1i,ci,t2i / 14,200,29,210",
        {"counts": ("ai", "t1i", "ci", "t2i")},
    ],
    "unlike_results": ["x / 0 / 1 / 1 / 0 / 1", {"t": "x"}],
    "kinds_of_error": [MISREAD / "kinds-of-error.csv", {"se": "se"}],
    "error_scale": [MISREAD / "error-on-ratio-scale.csv", {"ratio": True}],
    "partial_correlation": [MISREAD / "partial-r.csv"],
    "skewed_interval": [MISREAD / "skewed-interval.csv"],
    "estimates_ignored": [
        f"{COUNTS},b,se / 14,90,29,95,-.8,.4 / 0,50,0,50,.5,.2",
        {"counts": TWO_GROUPS},
    ],
    "fractional_count": [MISREAD / "fractional-count.csv"],
    "scores_in_brackets": ["b,note / .5 (2.1),t-statistics in parentheses / .1 (.4),"],
    "may_be_p_values": ["result / z = 2.1 / z = 1.4 / .03"],
    "one_df": ["df1,df2,statistic / 1,40,6 / 30,,2.4"],
    "joint_test": ["H,df,p / 5.1,3,.165 / 9.1,3,.028 / 2.2,1,.138"],
    "missing_code": [f"{SCORES} / F,-9"],
    "comment_row": [f"{SCORES} / # F,4.1"],
    "summary_row": ["outcome,t / pain,2.1 / sleep,0.4 / mood,1.1 / Total,1.9"],
    "sparse_counts": [" / ".join([COUNTS, *(f"{i},50,4,50" for i in range(1, 7))])],
    "heap_at_zero": [" / ".join(["t", *np.char.mod("%.2f", ZEROS)]), {"deround": True}],
    "stars": ["p / .2 / * / **", {"bounds": True}],
}
NOTES = {
    "two_meanings": ["p / <.05 / <.01 / .3", {"bounds": True}],
    "guessed_digits": [pd.DataFrame({"t": [2.31, 0.45]}), {"deround": True}],
    "guessed_encoding": [io.BytesIO("study,t\nMüller,2.1".encode("cp1252"))],
    "skipped_lines": [f"Our trials / {SCORES}"],
    "no_header": ["z = 2.1 / z = 0.4"],
    "other_sheets": [io.BytesIO(sheets.saved(two_sheets))],
    "other_study_column": ["study,author,t / 1,Lee,2.1 / 2,Ito,0.4"],
    "study_restarts": ["Study,t / 1,2.5 / 2,1.1 / 1,3.0"],
    "ratios": ["OR,lower,upper / 2.00,1.00,4.00 / 3.00,1.00,9.00"],
    "thousands": ['b,se / "1,234",500.5'],
    "not_a_t": ["statistic,p / 6.76,.009 / 4.41,.036 / 9.61,.002"],
    "settled": ["b,se,df,p / .52,.2,1,.0093 / .12,.3,1,.689 / .375,.25,1,.134"],
    "read_before": ["t,t_from / 2.1,z / 0.4,z"],
}


def reading(source, options=None):
    if isinstance(source, str):
        source = io.StringIO(source.replace(" / ", "\n"))
    with quiet():
        return pg.read_scores(source, **options or {}).reading


@pytest.mark.parametrize("code", CAUTIONS)
def test_each_caution_is_produced(code):
    assert code in [each.code for each in reading(*CAUTIONS[code]).cautions]


@pytest.mark.parametrize("code", NOTES)
def test_each_note_is_produced(code):
    assert code in [each.code for each in reading(*NOTES[code]).notes]


def test_those_are_all_the_readers_codes():
    published = {code for code, source in TABLE if source.startswith("Reader")}
    assert published == {*CAUTIONS, *NOTES}
