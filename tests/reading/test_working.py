"""The account shows the arithmetic, and what was passed over."""

import pandas as pd
import pytest

from tests import FIXTURES
from tests.reading.helpers import misread, read

MEANS = "m1i,sd1i,n1i,m2i,sd2i,n2i\n6.1,2.2,30,5.6,1.6,31"


@pytest.mark.parametrize(
    ("sheet", "options", "parts"),
    [
        (
            "lower,upper\n.98,1.44",
            {},
            ["95% interval 0.98 to 1.44", "against 0", "10.31"],
        ),
        (
            "lower,upper\n.98,1.44",
            {"ratio": True, "level": 0.9},
            ["90%", "against 1", "1.47"],
        ),
        ("yi,vi\n.5,.04", {}, ["0.5", "variance 0.04", "2.50", "yi, vi"]),
        ("t,df\n2.21,28", {}, ["2.21", "28 degrees", "2.10"]),
        ("p (one-tailed)\n.025", {}, ["one-sided p-value 0.025", "1.96"]),
        ("r,n\n.4,32", {}, ["correlation 0.4", "30 degrees", "2.27"]),
        (
            "ai,n1i,ci,n2i\n10,100,20,90",
            {},
            ["10 of 100", "20 of 90", "-0.944", "-2.26"],
        ),
        (MEANS, {}, ["6.1 (SD 2.2, n 30)", "5.6 (SD 1.6, n 31)", "59 degrees", "1.01"]),
        ("d,n\n.5,64", {"d": "d", "n": "n"}, ["d of 0.5", "error 0.25", "1.96"]),
        ("p\n<.001", {"bounds": True}, ["'<.001'", "from 3.29 up"]),
    ],
)
def test_a_row_is_worked_out(sheet, options, parts):
    reading = read(sheet, **options).reading
    (example,) = reading.working
    assert example.startswith("line 2: ")
    assert [part for part in parts if part not in example] == []
    assert example in repr(reading)


def test_there_is_one_example_of_each_way_and_none_of_a_lost_row():
    cells = [
        "oops",
        "z = 1.1",
        "z = 2",
        "t(9) = 2",
        "p = .04",
        "t(20) = 1",
        "ns",
        "p < .01",
    ]
    working = read("\n".join(["result", *cells]), bounds=True).reading.working
    assert [each.split(":")[0] for each in working] == [
        f"line {i}" for i in (3, 5, 6, 8)
    ]


def test_a_range_is_credited_to_the_column_that_set_it():
    scores = misread("range-from-another-column")
    assert scores.t_from.tolist() == ["t", "p", "t"]
    assert (
        scores.reading.working[1] == "line 3: '<.001' gives |t| from 3.29 up (from p)"
    )


@pytest.mark.parametrize(
    ("row", "working"),
    [
        (">4,<.05", "'>4' gives |t| from 4.00 up (from t)"),
        (">2,>.01", "'>2, >.01' gives |t| from 2.00 to 2.58 (from t, p)"),
        ("oops,ns", "'ns' gives |t| from 0.00 to 1.96 (from p)"),
        (">1,ns", "'>1, ns' gives |t| from 1.00 to 1.96 (from t, p)"),
    ],
)
def test_the_working_quotes_each_cell_that_sets_an_end(row, working):
    reading = read(f"t,p\n2.5,.012\n{row}", bounds=True).reading
    assert reading.working[1] == f"line 3: {working}"


def test_ratios_and_differences_from_the_same_columns_are_both_worked_out():
    sheet = "b,lower,upper,x\n2,1,4,yes\n2,1,3,no\n3,1,9,yes"
    ratio, difference = read(sheet, ratio="x").reading.working
    assert (
        ratio.startswith("line 2") and "against 1 on the log scale, gives 1.96" in ratio
    )
    assert difference.startswith("line 3") and "against 0, gives 3.92" in difference


def test_every_unused_column_is_named_whatever_it_looks_like():
    sheet = "study,year,b,se,b_iv,n,age,note\nA,2001,.5,.2,.9,50,40.5,x"
    reading = read(f"{sheet}\nB,2002,-.1,.3,.2,60,35.5,y", ignore="age").reading
    assert reading.unused == ("year", "b_iv", "n", "age", "note")
    assert "'year', 'b_iv', 'n', 'age', 'note'" in repr(reading)
    assert read("study,r,n\nA,.4,32").reading.unused == ()
    assert read("b,lower,upper,x\n2,1,4,yes", ratio="x").reading.unused == ()


def test_a_wide_sheet_has_its_first_thirty_printed_and_the_rest_counted():
    others = [f"note {i}" for i in range(45)]
    reading = read(",".join(["t", *others]) + "\n2.1" + ",x" * 45).reading
    assert list(reading.unused) == others
    assert "'note 28', 'note 29' and 15 more" in repr(reading)


def test_naming_one_source_leaves_the_others_unused():
    assert read("t,p,yi,vi\n2,.046,.4,.04", t="t").reading.unused == ("p", "yi", "vi")


def test_formulas_are_given_only_for_summaries_that_were_used():
    assert read("b,se\n.5,.2").reading.formulas == ()
    (means,) = read(MEANS).reading.formulas
    counts, least = read("ai,n1i,ci,n2i\n10,100,20,90", min_events=15).reading.formulas
    assert ("pooled t-test" in means, "odds ratio" in counts, "15" in least) == (
        True,
    ) * 3


def test_an_earlier_pickle_has_no_working_and_still_prints():
    reading = pd.read_pickle(FIXTURES / "releases" / "19d5a13" / "exact.pkl").reading
    assert reading.working == reading.unused == reading.formulas == ()
    assert reading.sentence in repr(reading)
