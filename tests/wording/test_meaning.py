"""Whatever the sample, what is printed equals the facts, and speaks of nothing else."""

import re
from itertools import islice
from math import ceil, floor
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import powergain as pg
from powergain.estimators.robustness.models import NOTHING
from powergain.formatting import points
from powergain.inputs.cautions import quiet
from powergain.wording.reasons import WITHHELD
from tests.export.test_paragraph import intervals
from tests.export.test_report import parts, words
from tools import exam

pytestmark = pytest.mark.slow
MOST = 29.2  # No gain from doubling is greater.
NUMBER = r"-?\d+(?:\.\d+)?"
CASES = st.tuples(
    st.sampled_from([30, 120, 600, 2500]),  # the number of scores
    st.sampled_from([0, 0.15, 0.5, 0.85, 1]),  # the share of large effects
    st.sampled_from([1, 0.3]),  # θ
    st.sampled_from([None, "cluster"]),
    st.sampled_from([None, 0, 0.1, 0.5]),  # the share stated to be missing
    st.sampled_from([None, None, 0, 0.1]),  # and hacked
)
NEARLY_ALL_SIGNIFICANT = (600, 1, 1, "cluster", 0.1, None)
REJECTED = (2500, 0.15, 0.3, None, 0.1, None)
NOTHING_STATED = (2500, 0.5, 1, None, None, None)
TOO_FEW = (120, 0.5, 1, None, None, None)


def request(case):
    n, large, theta, weights, missing, hacked = case
    rng = np.random.default_rng(n)
    effects = {0: 0.7 * (1 - large), 2: 0.3 * (1 - large), 4: large}
    field = pg.Literature({h: p for h, p in effects.items() if p}, theta=theta)
    columns = {"t": field.draw(n, seed=rng), "study": rng.integers(n // 4, size=n)}
    options = {"weights": weights, "missing": missing, "hacked": hacked}
    return pd.DataFrame(columns), options


def outwards(ends, scale=1, most=np.inf):
    low, high = (round(100 * scale * end, 6) for end in ends)
    return [floor(low) / scale, min(ceil(high) / scale, most)]


def numbers(pattern, text):
    """The numbers that stand for each # in the first match of a pattern."""
    found = re.search(pattern.replace("#", f"({NUMBER})"), text)
    assert found, pattern
    return [float(each) for each in found.groups() if each]


def check_limit(fit, lead_in, text):
    low, high = outwards(fit.ci(), most=MOST)
    options = (f"at most {high:g}", f"at least {low:g}", f"{low:g} to {high:g}")
    assert re.search(f"{lead_in}(?:{'|'.join(options)})[ ,]", text)


def check_answer(answer, text):
    assert not re.search(r"\bnan\b|\binf\b", text)
    assert ("do not fit the assumption" in text) == answer.assumption_rejected
    assert ("Inconclusive" in text) == answer.inconclusive
    if answer.inconclusive:
        if "fit any gain" in text:
            shown = numbers("any gain from # to #", text)
            assert shown == outwards(answer.ci(), most=MOST)
        assert not re.search(r"\d more|percentage points", text)
    elif answer.assumption.missing is None and answer.assumption.hacked is None:
        check_limit(answer, "With every sample doubled, ", text)
    else:
        shown = numbers("then with every sample doubled, # to # more", text)
        assert shown == outwards(answer.ci(), most=MOST)
        assert ("that assumption it is" in text) == (answer.limit_fit is not None)
        if answer.limit_fit:
            check_limit(answer.limit_fit, "that assumption it is ", text)
    for (label, line), fit in zip(answer.details, answer.other_fits, strict=True):
        assert label in text
        assert line in text
        point = [] if fit.is_range else [round(100 * fit.gain)]
        expected = [] if fit.rejected else [*point, *outwards(fit.ci(), most=MOST)]
        assert list(map(float, re.findall(NUMBER, line))) == expected


@settings(max_examples=25)
@given(CASES)
@example(REJECTED)
@example(NOTHING_STATED)
def test_a_printout_gives_its_attributes_rounded_outwards(case):
    table, options = request(case)
    with quiet():
        answer = pg.sensitivity(table, **options)
    check_answer(answer, " ".join(repr(answer).split()))
    assert (answer.low, answer.high) == pytest.approx(answer.ci(), nan_ok=True)
    for fit in (answer.spectral, answer.main_fit):
        if re.search(r"\d to \d", fit.sentence):
            assert numbers("# to #(?: percentage|\\))", fit.sentence) == outwards(
                fit.ci(), 10
            )


def check_decision(fit, text):
    under, over = outwards(fit.relative_ci())
    shown = list(map(float, re.findall(r"(?:under|over) (\d+)%", text)))
    assert shown == [share for share in (under, over) if 0 < share < 100]


def check_target(fit, text):
    needed, said = fit.factor_for(0.8), text.partition("reach 80% power? ")[2]
    low, high = fit.power_ci()
    assert (needed.verdict == "undecided") == (low < 0.8 <= high)
    if needed.verdict == "undecided":
        question = "^These scores cannot tell whether power is 80% already.*? #% to #%"
        assert numbers(question, said) == outwards((low, high))
    else:
        assert said.startswith(needed.sentence)


def check_spectral(answer, text):
    spectral, said = answer.spectral, text.partition("The paper’s estimate")[2]
    said = said.partition("The gain under each")[0]
    if answer.spectral_withheld:
        assert said.endswith(f"because {WITHHELD[answer.spectral_withheld]}. ")
        return []
    assert numbers("a gain of # perc", said) == [round(100 * spectral.gain, 1)]
    assert numbers("interval: # to #", said) == outwards(spectral.ci(), 10)
    assert spectral.low < min(spectral.high, MOST / 100)
    if not 0 <= spectral.gain <= MOST / 100:
        assert re.search("too high|too low", said)
    return [spectral.ci(), spectral.ci(allow_for_bias=True)]


def check_methods(answer, spectral, text):
    """They give each interval once, with the paper's first."""
    fits = [answer.limit_fit]
    if answer.assumption != NOTHING:
        fits = [answer, *(x for x in answer.other_fits if not x.rejected), *fits]
    elif answer.main_assumption != NOTHING:
        fits.append(answer.main_fit)
    expected = [*spectral, *(fit.ci() for fit in fits if fit)]
    said = text.partition("We analysed")[2].partition("Cautions about")[0]
    assert intervals(said.partition("Made by")[0]) == [points(*x) for x in expected]


def check_figures(answer, text):
    fit = answer.main_fit
    assert numbers("The gain is then # to #", text) == outwards(fit.ci(), most=MOST)
    assert numbers("or not, #% to #% are", text) == outwards(fit.power_ci())
    assert numbers("it would be #% to #%", text) == outwards(fit.power_ci(2))
    assert numbers("results by #% to #%", text) == outwards(fit.relative_ci())
    (published,) = numbers("against #% of", text)
    assert published == pytest.approx(100 * fit.share_significant, abs=0.5)
    assert (published == 100) == (fit.share_significant == 1)
    check_target(fit, text)
    check_methods(answer, check_spectral(answer, text), text)
    for name, each in answer.fits.items():
        refuted = name == "One step" and answer.spectral_withheld == "out_of_range"
        if not (each.rejected or refuted):
            assert numbers(f"{name}# to # points", text) == outwards(each.ci(), 10)
    assert not re.search(r"(\d+%), and not \1", text)

    assumed, main = answer.assumption, answer.main_assumption
    fits = [answer.fit_under(assumed.missing, assumed.hacked)]
    if main != assumed:
        fits.append(fit)
    if main.missing is not None and main.hacked is None:
        fits.append(answer.fit_under(main.missing, 0.1))
    advice = re.findall(r", larger samples ((?:pay|do not|may)[^.]*)", text)
    for each, clause in zip(fits, advice, strict=True):
        check_decision(each, clause)


@settings(max_examples=12)
@given(CASES)
@example(NEARLY_ALL_SIGNIFICANT)
@example(REJECTED)
@example(NOTHING_STATED)
@example(TOO_FEW)
def test_a_report_gives_the_same_figures_and_speaks_of_no_others(
    tmp_path_factory, case
):
    table, options = request(case)
    check_report(table, options, tmp_path_factory.mktemp("report") / "report.html")


def check_report(table, options, path):
    # A second fit may differ within the solver's tolerance, and so round the other way.
    with quiet():
        answer = pg.sensitivity(table, **options)
    with patch("powergain.export.report.contents.sensitivity", return_value=answer):
        page = pg.write_report(table, path, **options).read_text("utf-8")
    # The answer under the other way of counting is quoted in italics.
    path.write_text(re.sub("(?s)<i>.*?</i>", "", page), "utf-8")
    text = words(path)
    check_answer(answer, text)
    assert set(re.findall('href="#(.*?)"', page)) <= parts(path) & {"cautions"}
    assert ("rejection" in parts(path)) == answer.assumption_rejected
    if answer.inconclusive:
        assert parts(path) - {"cautions", "rejection"} == {
            "answer",
            "evidence",
            "methods",
        }
        assert intervals(text) == []
    else:
        check_figures(answer, text)
        assert ("drivers" in parts(path)) == (answer.spectral_withheld is None)
    return answer


def significant(share):
    """600 scores, of which so many are significant, as when the rest went unpublished."""
    t = np.abs(pg.Literature({0: 0.2, 2.5: 0.4, 4.5: 0.4}).draw(12_000, seed=1))
    count = round(600 * share)
    return pd.DataFrame({"t": np.r_[t[t > 1.96][:count], t[t < 1.96][: 600 - count]]})


def hacked_sheet(number):
    """One of the assignment's sheets whose fault is p-hacking, as a student reads it."""
    students = (np.random.default_rng(seed) for seed in range(100))
    fields = ((exam.invent(rng)[0], rng) for rng in students)
    hacked = ((field, rng) for field, rng in fields if field.hacking)
    sheet = exam.write_up(*next(islice(hacked, number, None)))
    with quiet():
        return pg.read_scores(sheet, bounds=True, deround=True)


@pytest.mark.parametrize(
    ("share", "missing", "withheld"),
    [
        (1, None, "inconclusive"),
        (1, 0.3, "all_significant"),
        (0.998, 0.3, "empty_window"),
        (0.98, 0.3, "imprecise"),
        (0.9, None, None),
    ],
)
def test_when_all_or_nearly_all_is_significant(tmp_path, share, missing, withheld):
    answer = check_report(significant(share), {"missing": missing}, tmp_path / "r.html")
    assert answer.spectral_withheld == withheld
    if not answer.inconclusive:
        assert answer.main_fit.factor_for(0.8).verdict == "undecided"


@pytest.mark.parametrize(
    ("number", "missing", "withheld"),
    [(3, None, "poor_fit"), (4, None, "out_of_range"), (2, 1 / 3, "out_of_range")],
)
def test_of_a_hacked_sheet_what_fits_is_what_shows(tmp_path, number, missing, withheld):
    answer = check_report(
        hacked_sheet(number), {"missing": missing}, tmp_path / "r.html"
    )
    assert answer.assumption_rejected == (missing is not None)
    assert answer.spectral_withheld == withheld
    assert WITHHELD[withheld] in " ".join(repr(answer).split())
    shown = [(fit.missing, fit.hacked) for fit in answer.other_fits if not fit.rejected]
    assert shown == [(1 / 3, 0.1)]
    assert not answer.to_frame().set_index("model").fits["Spectral"]
    if answer.spectral.out_of_range:
        assert answer.spectral.sentence.startswith("The model does not fit")
        assert intervals(answer.spectral.sentence) == []

    drawn = {each.get_label(): each for each in answer.plot_missing().collections}
    band, grey = (
        drawn[label].get_paths()[0].vertices[:, 1]
        for label in ("Up to 10% p-hacked", "Ruled out if there was no p-hacking")
    )
    assert grey.max() < band.min()
    assert band.max() >= 100 * answer.other_fits[1].high


def test_the_picture_has_the_share_of_hacking_that_was_stated():
    answer = pg.sensitivity(
        pg.Literature("bimodal").draw(2000), missing=0.8, hacked=0.3
    )
    drawn = {each.get_label(): each for each in answer.plot_missing().collections}
    x, y = drawn["Up to 30% p-hacked"].get_paths()[0].vertices.T
    assert (y[x == 80].min(), y[x == 80].max()) == pytest.approx(
        np.multiply(100, answer.ci())
    )


def test_a_picture_in_which_nothing_fits_is_left_out(tmp_path):
    """Results are pushed just past 1.645, which only one model allows."""
    t = np.abs(pg.Literature({0: 0.7, 5: 0.3}).draw(6000))
    pushed = np.flatnonzero(t < 1.645)[::8]
    t[pushed] = np.linspace(1.65, 1.78, len(pushed))
    answer = check_report(pd.DataFrame({"t": t}), {}, tmp_path / "r.html")
    assert answer.by_missing(hacked=0.1).fit_pvalue.max() <= 0.01
    assert "no-picture" in parts(tmp_path / "r.html")
