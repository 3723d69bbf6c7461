"""Each sentence of the answer, once. Other tests assert the codes and numbers behind them."""

import re
from math import ceil, inf, nan
from types import SimpleNamespace
from typing import get_args

import numpy as np
import pandas as pd
import pytest

import powergain as pg
from powergain.estimators.constrained.multiplier import Multiplier
from powergain.estimators.robustness.inconclusive import Reason, Withheld
from powergain.inputs.cautions import MORE_STUDIES, quiet
from powergain.results.plausibility import break_even
from powergain.wording import answer as words
from powergain.wording import phrases, reasons

MIXED = {0: 0.5, 2: 0.2, 5: 0.3}
T = pg.Literature(MIXED).draw(3000)


def sentences(t, **options):
    with quiet():
        answer = pg.sensitivity(t, **options)
    return answer, re.split(r"(?<=\.) (?=[A-Z])", answer.sentence)


def test_a_stated_assumption_stands_in_the_first_sentence_and_the_limit_follows():
    answer, (first, limit, scope) = sentences(T, missing=0, hacked=0.05)
    assert first == (
        "If no result went unpublished and up to 5% of the insignificant results were "
        f"p-hacked, then with every sample doubled, {phrases.gains(answer)} more of every "
        "100 tests that are run would be significant."
    )
    assert f"assumption it is at most {ceil(100 * answer.limit_fit.high)}," in limit
    assert scope.startswith("That counts all tests")


def test_an_answer_that_needs_its_assumption_says_so():
    limit = sentences(pg.Literature(2.0).draw(500), missing=0.1)[1][1]
    assert limit == "Without that assumption, the scores are inconclusive."


def test_a_share_hacked_alone_says_how_much_missing_was_tried():
    first, basis, *_ = sentences(T, hacked=0)[1]
    assert first.startswith("If no result was p-hacked, then")
    assert "that we tried and that fits, with up to 70% of the results" in basis


def test_a_rejection_names_both_causes_and_the_shares_that_fit():
    t = pg.Literature(MIXED, theta=0.3).draw(3000)
    answer, (finding, causes, shares, *rest) = sentences(t, missing=0.05)
    assert finding.startswith("The scores do not fit the assumption that up to 5% of")
    assert re.search(
        "more selection or p-hacking .* or the scores are not normal", causes
    )
    assert answer.fit_under(0.1).rejected
    assert answer.least_missing == 0.2
    assert shares.startswith("Allowing for a fifth or more to be unpublished would fit")
    assert rest == sentences(t)[1]
    with quiet():
        fit = pg.estimate_constrained(t, missing=0.05)
    assert "not normal" in fit.sentence
    assert "not normal" in fit.cautions[0]


@pytest.mark.parametrize(
    ("cluster", "unit"), [("study", "study"), (("site", "study"), "value of 'site'")]
)
def test_weights_name_what_counts_equally(cluster, unit):
    table = pd.DataFrame({"t": T, "study": np.arange(3000) ** 2 % 499})
    table["site"] = table.index % 70
    answer = sentences(table, cluster=cluster, weights="cluster", missing=0)[0]
    assert f"Every {unit} counts equally" in answer.sentence
    assert "counted equally" in pg.methods_paragraph(answer)


def test_some_hacking_is_explained_only_if_it_is_mentioned():
    assert words.small_print(sentences(T, missing=0)[0])[1:] == [words.SOME_HACKING]
    assert words.small_print(sentences(T, missing=0, hacked=0)[0])[1:] == []


REASONS = {
    "fewer_than_chance": "chance alone would make about 5% so",
    "all_significant": "Every score is significant.*a registry",
    "few_scores": "only 30 results.*pool it",
    "no_model_fits": "None of our models.*not normal",
    "nearly_all_significant": r"Nearly all the results \(90%\).*a registry",
    "mostly_bounds": "from 1 to 29 in every 100 tests, because most are known only as",
    "imprecise": "30 results from 12 studies are too few.*pool it",
    "wide_assumption": "could hide almost any",
    "unknown_selection": "do not show how many results went.*a registry",
}


def inconclusive(reason, missing=None):
    question = {"factor": 2, "cv": 1.96, "n": 30}
    fit = SimpleNamespace(
        share_significant=0.9, clusters=1, n_clusters=[12], **question
    )
    return SimpleNamespace(
        main_fit=fit,
        inconclusive=True,
        inconclusive_reason=reason,
        assumption_rejected=missing is not None,
        stated=SimpleNamespace(missing=missing),
        ci=lambda level=0.95: (0.019, 0.281),
        **question,
    )


@pytest.mark.parametrize("reason", get_args(Reason))
def test_each_reason_has_its_words_and_none_offers_a_registry_after_a_rejection(reason):
    assert re.search(REASONS[reason], " ".join(words.grounds(inconclusive(reason))))
    usual, after = (reasons.remedy(inconclusive(reason, x)) for x in (None, 0.1))
    if reason in reasons.UNKNOWN_SHARE:
        usual = "It would help to have the results that went unpublished."
    assert after == usual


@pytest.mark.parametrize("n", [30, 60])
def test_a_small_sample_is_told_how_many_studies_it_needs(n):
    answer = sentences(pg.Literature("bimodal").draw(n))[0]
    assert answer.inconclusive_reason == ("few_scores" if n < 50 else "imprecise")
    assert answer.sentence.endswith(MORE_STUDIES)


@pytest.mark.parametrize(
    ("ends", "factor", "amount"),
    [
        ((0.01, 0.1201), 2, "at most 13"),
        ((0.089, 0.12), 2, "8 to 12"),
        ((0.08, 0.28), 2, "at least 8"),
        ((0, 0.0001), 2, "at most 1"),
        ((0.0119, 0.0201), 1.1, "1.1 to 2.1"),
    ],
)
def test_the_limit_rounds_outwards_each_end_that_rules_something_out(
    ends, factor, amount
):
    fit = SimpleNamespace(
        factor=factor, cv=1.96, low=ends[0], high=ends[1], ci=lambda level=0.95: ends
    )
    assert phrases.limit(fit) == amount


@pytest.mark.parametrize(
    ("rise", "factor", "verdict", "clause"),
    [
        ((0.159, 0.441), 2, "depends", "under 15% .* not if they are over 45%"),
        ((0.3, 0.9), 4, "depends", "under 10% .* not if they are over 30%"),
        ((0.004, 0.3), 2, "not_if_dear", "do not pay if participants are over 30% of"),
        ((0.5, 0.995), 2, "if_cheap", "are under 50% of a study's cost$"),
        ((1.05, 1.3), 2, "always", "pay whatever share"),
        ((0, 1.3), 2, "open", "may or may not pay"),
    ],
)
def test_the_decision_states_each_share_of_cost_that_settles_it(
    rise, factor, verdict, clause
):
    assert break_even(rise, factor).verdict == verdict
    fit = SimpleNamespace(factor=factor, relative_ci=lambda level=0.95: rise)
    assert re.search(clause, words.decision(fit))


@pytest.mark.parametrize(
    ("ends", "verdict", "sentence"),
    [
        ((1, 1), "reached", "^The target is reached already.$"),
        (
            (1, 1.31),
            "undecided",
            "^These scores cannot tell whether.*at most 1.4 times",
        ),
        ((1, inf), "undecided", "^These scores cannot tell whether.*short, even 100"),
        ((1.29, 12.1), "short", "takes 1.2 to 13 times"),
        ((3.29, inf), "short", "may be out of reach. It takes at least 3.2 times"),
        ((100, inf), "out_of_reach", "^The target is out of reach"),
    ],
)
def test_each_verdict_on_a_target_has_its_sentence(ends, verdict, sentence):
    needed = Multiplier(nan, *ends)
    assert needed.verdict == verdict
    assert re.search(sentence, needed.sentence)


def test_every_reason_to_withhold_the_papers_estimate_has_its_words():
    assert set(reasons.WITHHELD) == set(get_args(Withheld))
