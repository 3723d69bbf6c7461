"""read_scores: the forms that a result can take."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.reading import output
from powergain.reading.parsing import numbers, text
from powergain.reading.statistics import Statistics
from tests import FIXTURES
from tests.reading.helpers import PIECES, one, read, z_of

REPORTED = FIXTURES / "reported.csv"


def test_the_reference_forms():
    with pytest.warns(
        pg.PowergainWarning, match="Left out 9 of 27 rows.*biases"
    ) as caught:
        scores = pg.read_scores(REPORTED)
    assert len(caught) == 1
    np.testing.assert_allclose(scores.t.abs(), scores.abs_t, atol=1e-6)
    assert scores.left_out.line.tolist() == list(range(20, 29))
    words = ["bound"] * 4 + ["no value"] + ["more than one"] * 2 + ["impossible"] * 2
    for reason, word in zip(scores.left_out.reason, words, strict=True):
        assert word in reason


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("T[28]=2.21", z_of(2.21, 28)),
        ("t28 = 2.21", z_of(2.21, 28)),
        ("t₂₈ = –2.21**", z_of(2.21, 28)),
        ("𝑡(df = 28) = +2.21.", z_of(2.21, 28)),
        ("t = 2.21, df = 28", z_of(2.21, 28)),
        ("t(1, 28) = 2.21", z_of(2.21, 28)),
        ("t(17,6) = 3,02", z_of(3.02, 17.6)),
        ("t(1,234) = 2.21", z_of(2.21, 1234)),
        ("t-value: 2,210", 2.21),
        ("t(28) > 2, p = .032", 2.144411),
        ("M = 4.1, t(54) = 2.40, p < .05, d = 0.65", z_of(2.4, 54)),
        ("F(1,234) = 4", z_of(2, 234)),
        ("F(1, 1,234) = 4", z_of(2, 1234)),
        ("F(1; 23,5) = 4,0, ηp² = .12", z_of(2, 23.5)),
        ("F(1, 23) = 4, R² = .3, Cohen's f = 0.4", z_of(2, 23)),
        ("r = −.40, N = 32", 2.268354),
        ("r(30) = .40, t(30) = 2.39", z_of(2.39, 30)),
        ("X^2(1) = 6.25", 2.5),
        ("Chi-square (1, n=1,200) = 6.25", 2.5),
        ("χ2 = 6.25, df = 1", 2.5),
        ("b = -0.50, SE = 0.20, p = .01", 2.5),
        ("P-value = 3.2 × 10⁻²", 2.144411),
        ("p = 3.2E-02", 2.144411),
        ("p = 3.2%", 2.144411),
        ("p=,032", 2.144411),
        ("p = .016, one-tailed", 2.144411),
        ("[2.31]†", 2.31),
        ("2.31¹", 2.31),
    ],
)
def test_other_forms_of_each_kind(cell, expected):
    assert one(cell) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        ("p ≤ .05", "bound"),
        ("p = < .001", "bound"),
        ("p = .000", "bound"),
        ("< .001", "bound"),
        ("F(1, 20) < 1", "bound"),
        ("N.S.", "no value"),
        ("**", "no value"),
        ("F(2, 23) = 5.1, p = .015", "joint test"),
        ("F = 5.1", "without the degrees"),
        ("r = .4", "without the degrees"),
        ("r(30) = 1.2", "impossible"),
        ("p = -0.1", "impossible"),
        ("t(0) = 2", "not a positive number"),
        ("t(9) = 2.1; t(9) = 0.3", "more than one result"),
        ("t = 2.2.1", "not a number"),
        ("p = 1/20", "not a number"),
        ("t = 2-3", "not a number"),
        ("d = 0.4", "not a number"),
        ("b = 1, SE = 0", "zero or negative"),
        ("#N/A", "missing"),
        (None, "missing"),
        pytest.param("t = " + "1" * 5000, "not a number", id="long"),
    ],
)
def test_what_is_left_out(cell, reason):
    assert reason in one(cell)


def test_a_p_value_too_small_for_a_float_is_still_a_finite_score():
    assert 38 < one("t(5000) = 60") < 60


def test_one_file_may_mix_every_source():
    scores = read(
        "T,z,DF,yi,sei,vi,ci.lb,ci.ub,P-Value,group\n"
        "2.21,,28,,,,,,.035,a\n"
        ",2.21,28,,,,,,,a\n"
        ",,,-0.5,0.2,,,,,b\n"
        ",,10,0.5,,0.04,,,,b\n"
        ",,,0.5,,,0.108,0.892,,b\n"
        ",,,,,,0.108,0.892,,b\n"
        "n/a,,28,,,,,,.032,b\n"
    )
    expected = [z_of(2.21, 28), 2.21, -2.5, z_of(2.5, 10), 2.5, 2.5, 2.144411]
    assert scores.t.tolist() == pytest.approx(expected, abs=1e-4)
    assert scores.t_from.tolist()[:4] == ["T", "z", "yi, sei", "yi, vi"]
    assert scores.group.tolist() == list("aabbbbb")
    assert scores.reading.n_converted == 2
    assert "estimate = 'yi'" in repr(scores)


@pytest.mark.parametrize(
    "cell",
    [
        "[-0.892, -0.108]",
        "0.108 to 0.892",
        "0.108–0.892",
        "(0,108; 0,892)",
        "90% CI [0.171, 0.829]",
    ],
)
def test_an_interval_in_one_cell(cell):
    assert abs(read(f'id,95% CI\n1,"{cell}"').t[0]) == pytest.approx(2.5, abs=1e-3)


def test_an_estimate_with_its_error_in_brackets():
    scores = read('b (se)\n0.50** (0.20)\n"0.5 [0.108, 0.892]"')
    assert scores.t.tolist() == pytest.approx([2.5, 2.5], abs=1e-3)


def test_an_interval_with_degrees_of_freedom_touches_zero_at_the_threshold():
    assert read("b,lower,upper,df\n1,0,2,5").t[0] == pytest.approx(1.959964)
    assert read("b,lower,upper\n1,0,2", level=0.9).t[0] == pytest.approx(1.644854)


def test_ratios():
    sheet = "effect,lower,upper,is_ratio\n2.00,1.00,4.00,yes\n2.00,1.00,3.00,no\n"
    with pytest.raises(ValueError, match=r"look like ratios, as on line 2.*ratio=True"):
        read(sheet)
    assert read(sheet, ratio=True).t[0] == pytest.approx(1.959964)
    assert read(sheet, ratio="is_ratio").t.tolist() == pytest.approx(
        [1.959964, 3.919928]
    )
    with pytest.raises(ValueError, match="look like ratios"):
        read("OR,se\n1.5,0.2")
    assert read("OR,se\n1.5,0.2", ratio=True).t[0] == pytest.approx(np.log(1.5) / 0.2)
    assert (
        "not positive" in read("OR,se\n1.5,0.2\n-1,0.2", ratio=True).left_out.reason[0]
    )


def test_a_statistic_whose_type_has_its_own_column():
    scores = read(
        "test,df1,df2,statistic\nt,,28,2.21\nF,1,23,4\nchi2,1,,6.25\nF,2,23,4"
    )
    assert scores.t.tolist() == pytest.approx([z_of(2.21, 28), z_of(2, 23), 2.5])
    assert "joint" in scores.left_out.reason[0]


def test_each_bad_row_has_its_line_and_reason():
    scores = read(
        "Title\n\nb,se,df\n1,0.5,\n1,0,\n\n1,-2,\n1,,\n,1,\n1,x,\n1,1,-3\n1,1,2,3\n"
    )
    reasons = [
        "zero or",
        "zero or",
        "no standard",
        "missing",
        "not a number",
        "degrees",
        "more cells",
    ]
    assert scores.left_out.line.tolist() == [5, 7, 8, 9, 10, 11, 12]
    for found, word in zip(scores.left_out.reason, reasons, strict=True):
        assert word in found


def test_a_ratio_of_exactly_the_critical_value_stays_there():
    assert read("b,se\n0.196,0.1\n0.49,0.25").t.tolist() == [1.96, 1.96]


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("t,t_stat\n1.5,2.5", "(?s)'t', 't_stat'.*, t='t_stat'"),
        ("t,z\n1.5,1.7\n2.5,2.2", "(?s)t='t'.*z='z'"),
        ("b,beta,se\n1,2,1", "(?s)'b', 'beta'.*estimate='beta'"),
        ("t,b,se\n1,3,1\n2,0.1,1\n3,0.5,1", "from 't' and from 'b, se' disagree"),
        ("paper_id,article_id,t\na,x,1\na,y,2", "'paper_id', 'article_id'"),
        ("first,second\n1.5,2.5\n0.5,3.5", "The columns are 'first', 'second'"),
        ("0.5\n0.01\n0.2", "of what kind"),
        ('b,se\n"1,234",5', "(?s)'1,234' on line 2.*decimal="),
        ("b;se\n1.234;0,5", "(?s)'1.234' on line 2.*decimal="),
        ("p\nns\n<.05", "None of the 2 rows"),
    ],
)
def test_two_readings_stop_with_the_candidates(sheet, message):
    with pytest.raises(ValueError, match=message):
        read(sheet)


def test_keywords_override_names():
    sheet = "t,Gap,Noise,paper,lab\n1,3,1,a,x\n2,1,2,b,x\n"
    scores = read(sheet, estimate="gap", se="NOISE", study="lab")
    assert (scores.t.tolist(), scores.study.tolist()) == ([3, 0.5], ["x", "x"])
    assert scores["t (as given)"].tolist() == [1, 2]
    assert "study" not in read(sheet, study=False)
    with pytest.raises(ValueError, match=r"t='tee' does not pick out.*'Gap'"):
        read(sheet, t="tee")
    with pytest.raises(ValueError, match="needs se="):
        read(sheet, estimate="gap")


def test_a_typing_error_between_two_sources_is_pointed_out():
    scores = read("t,p\n1.0,.32\n2.0,.046\n0.25,.012")
    assert "different scores on line 4" in scores.reading.cautions[0]


@pytest.mark.parametrize(
    ("sheet", "options"),
    [
        ('b,se\n"1,250",500.0', {}),
        ('b,se\n"1,250.0",500', {}),
        ("b;se\n1.250,0;500", {}),
        ("b;se\n1 250;500", {}),
        ("b;se\n1,250;0,500", {}),
        ("b;se\n1.250;500,0", {"decimal": ","}),
        ("b;se\n1,250;500", {"decimal": "."}),
    ],
)
def test_thousands_and_decimals(sheet, options):
    assert read(sheet, **options).t[0] == 2.5


def test_derounding_uses_the_digits_as_typed():
    sheet = "b,se\n" + "0.10,1.000000\n0.1,1.000000\n" * 2000
    scores = read(sheet, deround=True)
    assert not scores.reading.cautions
    assert np.ptp(scores.t[::2]) == pytest.approx(0.01, rel=0.01)
    assert np.ptp(scores.t[1::2]) == pytest.approx(0.1, rel=0.01)
    assert read(sheet, deround=True).t.equals(scores.t)
    assert not read(sheet, deround=True, seed=1).t.equals(scores.t)


def test_derounding_keeps_every_kind_in_range():
    sheet = "result\n" + 'p = 1\n"F(1, 9) = 0.0"\nr(9) = .9\np = 1e-5\n' * 200
    assert np.isfinite(read(sheet, deround=True).t).all()


def test_derounding_gives_a_stored_estimate_the_digits_of_its_error():
    sheet = pd.DataFrame({"b": [0.1, 0.2], "se": [0.051, 0.1]})
    with quiet():
        scores = pg.read_scores(sheet, deround=True)
    assert scores.t[0] == pytest.approx(0.1 / 0.051, rel=0.02)


def test_no_trial_fit_is_made_when_both_guesses_of_the_digits_agree(monkeypatch):
    fits = []
    monkeypatch.setattr(output, "_mean_gain", lambda each: fits.append(each) or 0)
    pg.read_scores(pd.DataFrame({"t": [2.31, 0.45, -1.27]}), deround=True)
    assert len(fits) == 0
    pg.read_scores(pd.DataFrame({"t": [2.31, 0.4, -1.27]}), deround=True)
    assert len(fits) == 2


def test_guessed_digits_are_a_caution_only_if_they_move_the_answer():
    t = pg.Literature("fitted", theta=0.7).draw(3000)
    fine = pg.read_scores(pd.DataFrame({"t": t.round(2)}), deround=True)
    assert [note.code for note in fine.reading.notes] == ["guessed_digits"]
    # Two rows in five have lost a zero from both numbers, and would be smeared widely.
    lost = np.arange(3000) % 5 < 2
    b = np.where(lost, (t / 10).round(1), (t * 0.11).round(2))
    sheet = pd.DataFrame({"b": b, "se": np.where(lost, 0.1, 0.11)})
    with pytest.warns(pg.PowergainWarning):
        coarse = pg.read_scores(sheet, deround=True)
    assert [caution.code for caution in coarse.reading.cautions] == ["guessed_digits"]


def test_derounding_reports_its_spread():
    with quiet():
        scores = pg.read_scores(pg.datasets.simulated_sheet(), deround=True, seed=3)
    gains = scores.reading.derounded_gains()
    assert gains[3] == pg.estimate(scores.t, cluster=False).gain
    assert gains.std() > 0
    assert f"SD {100 * gains.std():.2f} points" in repr(scores.reading)


@pytest.mark.slow
@settings(max_examples=1500)
@given(st.one_of(st.text(max_size=30), st.lists(st.sampled_from(PIECES)).map("".join)))
def test_any_text_gives_a_score_or_a_reason(cell):
    for parse in (text.parse, text.parse_interval, text.parse_estimate):
        parsed = Statistics.of(1, **parse(cell)._asdict() | {"level": 0.95})
        assert parsed.faults[0] > 0 or not np.isnan(parsed.scores()[0])


@settings(max_examples=400)
@given(
    st.decimals(-9, 9, places=2),
    st.integers(2, 999),
    st.sampled_from(".,"),
    st.sampled_from(["-", "−", "– "]),
    st.sampled_from(["", " ", "\u00a0", "\u2009"]),
    st.sampled_from(["", "**", ", p < .05", "; d = 0.4", "."]),
)
def test_a_t_test_survives_any_typing(value, df, mark, minus, space, tail):
    typed = str(value).replace(".", mark).replace("-", minus)
    parsed = text.parse(f"{space}t{space}({df}){space}={space}{typed}{tail}")
    assert (parsed.a, parsed.df, parsed.unit_a) == (float(value), df, 0.01)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_number_is_read_exactly(value):
    assert numbers.parse(repr(value))[0] == value


@pytest.mark.parametrize(
    ("column", "cell", "score"),
    [
        ("result", "b = 12,345, se = 890.2", 12345 / 890.2),
        ("result", "b = 890,2; se = 1.234", 890.2 / 1234),
        ("result", "b = 1,234; se = 0,567", 1.234 / 0.567),
        ("result", "b = 2,468, se = 1,234", 2),
        ("result", "b = 1.234, se = 2", 0.617),
        ("result", "b = 1,234, se = 567", None),
        ("result", "b = 1.234; se = 567", None),
        ("result", "b = 567, se = 1,234", None),
        ("result", "b = 1,234, 95% CI [120, 2,348]", None),
        ("result", "b = 1,234, 95% CI [254.0, 2,214]", 1234 / 500),
        ("result", "IRR = 2.00, 95% CI [1.00, 4.00]", 1.96),
        ("estimate", "1,234 (567)", None),
        ("estimate", "1,234 (567.5)", 1234 / 567.5),
    ],
)
def test_a_thousands_mark_within_a_result_is_never_taken_for_a_decimal(
    column, cell, score
):
    plain = "b = 0.50, se = 0.25" if column == "result" else "0.50 (0.25)"
    with quiet():
        scores = pg.read_scores(pd.DataFrame({column: [plain] * 4 + [cell]}))
    assert list(scores.t[4:]) == pytest.approx([score] if score else [], rel=1e-4)
    assert len(scores.reading.left_out) == (score is None)
