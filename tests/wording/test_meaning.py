"""Whatever the sample, what is printed equals the facts, and speaks of nothing else."""

import re
from math import ceil, floor

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import powergain as pg
from powergain.formatting import points
from powergain.inputs.cautions import quiet
from powergain.wording.reasons import WITHHELD
from tests.export.test_paragraph import intervals
from tests.export.test_report import words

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


def check_figures(answer, text):
    fit, spectral = answer.main_fit, answer.spectral
    assert numbers("The gain is then # to #", text) == outwards(fit.ci(), most=MOST)
    assert numbers("or not, #% to #% are", text) == outwards(fit.power_ci())
    assert numbers("it would be #% to #%", text) == outwards(fit.power_ci(2))
    assert numbers("results by #% to #%", text) == outwards(fit.relative_ci())
    assert numbers("against #% of", text) == [round(100 * fit.share_significant)]
    in_methods = intervals(text.partition("We analysed")[2])
    assert in_methods.count(points(*answer.ci())) >= 1
    for name, each in answer.fits.items():
        if not each.rejected:
            assert numbers(f"{name}# to # points", text) == outwards(each.ci(), 10)

    if answer.spectral_withheld:
        assert WITHHELD[answer.spectral_withheld] in text
    else:
        assert numbers("a gain of # perc", text) == [round(100 * spectral.gain, 1)]
    assert not re.search(r"(\d+%), and not \1", text)

    assumed, main = answer.assumption, answer.main_assumption
    fits = [answer.fit_under(assumed.missing, assumed.hacked)]
    fits += [fit] * (main != assumed)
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
    path = tmp_path_factory.mktemp("report") / "report.html"
    page = pg.write_report(table, path, **options).read_text("utf-8")
    # The answer under the other way of counting is quoted in italics.
    path.write_text(re.sub("(?s)<i>.*?</i>", "", page), "utf-8")
    text = words(path)
    with quiet():
        answer = pg.sensitivity(table, **options)
    check_answer(answer, text)
    if not answer.inconclusive:
        check_figures(answer, text)
        return
    rest = text.replace(answer.sentence, "").replace("missing=", "")
    assert not re.findall(
        "interval|a third|outline|standard error is|this estimate", rest
    )
