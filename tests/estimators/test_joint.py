"""Comparing two groups under one selection, and by their break-even shares."""

import re
from itertools import starmap

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog
from scipy.stats import norm

import powergain as pg
from powergain.estimators.constrained.histogram import Histogram
from powergain.estimators.constrained.joint import Stacked
from powergain.inputs.cautions import quiet
from powergain.inputs.sample import read_sample


def smooth(t):
    return 0.6 + 0.4 * norm.cdf(t, 1.8, 0.7)


MORE = pg.Literature({0: 0.4, 1.8: 0.4, 4: 0.2}, theta=smooth)
LESS = pg.Literature({0: 0.55, 1.8: 0.2, 4: 0.25}, theta=smooth)
GAP = MORE.gain() - LESS.gain()
RELATIVE = MORE.gain() / MORE.power() - LESS.gain() / LESS.power()


def fits(*groups, **options):
    with quiet():
        return [
            pg.estimate_constrained(x, **{"missing": 1 / 3} | options) for x in groups
        ]


def same(*groups, **options):
    with quiet():
        return pg.compare(*fits(*groups, **options), selection="same")


def stacked(*groups):
    return Stacked(*(Histogram(read_sample(x, None), 1.96) for x in groups))


@pytest.fixture(scope="module")
def groups():
    return MORE.draw(20_000, seed=1), LESS.draw(20_000, seed=2)


def test_one_selection_finds_a_gap_that_separate_ones_cannot(groups):
    gap, apart = same(*groups), pg.compare(*fits(*groups))
    assert apart.low < 0 < gap.low < GAP < gap.high < apart.high
    (low, high), (least, most) = gap.relative_ci(), apart.relative_ci()
    assert least < 0 < low < RELATIVE < high < most
    assert (gap.selection, gap.rejected) == ("same", False)
    assert (apart.selection, apart.rejected) == ("separate", False)
    assert (gap.leader, apart.leader) == ("first", None)
    assert "same chance of publication" in gap.sentence.partition(". ")[0]


def assert_mirrored(first, second, **options):
    with quiet():
        gap, back = (
            pg.compare(*x, **options) for x in [(first, second), (second, first)]
        )
    assert back.ci() == (-gap.high, -gap.low)
    assert back.relative_ci(0.9) == tuple(-x for x in gap.relative_ci(0.9)[::-1])
    assert (back.pvalue, back.rejected) == (gap.pvalue, gap.rejected)
    assert back.fit_pvalue == pytest.approx(gap.fit_pvalue, nan_ok=True)
    assert back.leader == {"first": "second", "second": "first"}.get(gap.leader)


@pytest.mark.parametrize("selection", ["same", "separate"])
def test_swapping_the_groups_mirrors_the_result(groups, selection):
    assert_mirrored(*fits(*groups), selection=selection)
    unequal = *fits(groups[0][:900], missing=0.5), *fits(groups[1][:3000], missing=0.3)
    assert_mirrored(*unequal, selection=selection)


def test_a_close_call_on_one_selection_is_the_same_in_either_order():
    first = pg.Literature("bimodal", theta=0.6).draw(3000, seed=93)
    second = pg.Literature("bimodal").draw(3000, seed=1093)
    assert_mirrored(*fits(first, second, missing=0.5), selection="same")


def test_the_pvalue_is_the_level_at_which_the_interval_reaches_zero():
    gap = same(MORE.draw(1500, seed=1), LESS.draw(1500, seed=2))
    assert 0.001 < gap.pvalue < 0.5
    assert gap.ci(1 - gap.pvalue)[0] == pytest.approx(0, abs=1e-3)


def identified_set(observed, grid, missing):
    """By linear programming, for each ratio of the groups' published shares."""
    chances, gain = grid.chances, grid.gain(2).values
    (bins, count), ends = chances.shape, []
    zero, rises = np.zeros((bins, count)), np.diff(np.eye(bins), axis=0)
    for ratio in np.linspace(0.85, 1.15, 61):
        matches = np.block(
            [
                [chances, zero, -np.diag(observed[0])],
                [zero, chances, -ratio * np.diag(observed[1])],
            ]
        )
        rules = np.vstack([rises, -min(1, ratio) * np.eye(bins)[-1:]])
        rules = np.hstack([np.zeros((bins, 2 * count)), rules])
        conditions = {
            "A_ub": np.vstack([matches, -matches, rules]),
            "b_ub": np.r_[np.full(4 * bins, 1e-6), np.zeros(bins - 1), missing - 1],
            "A_eq": np.hstack(
                [np.kron(np.eye(2), np.ones(count)), np.zeros((2, bins))]
            ),
            "b_eq": [1, 1],
        }
        for sign in (1, -1):
            found = linprog(sign * np.r_[gain, -gain, np.zeros(bins)], **conditions)
            ends += [sign * found.fun] if found.success else []
    return min(ends), max(ends)


@pytest.mark.slow
def test_as_the_samples_grow_the_interval_closes_in_on_the_identified_set():
    grid, observed = stacked([1, 2], [1, 2]).grid, []
    middles = grid.edges[:-1] + 0.1
    for shares in ({0: 0.4, 1.8: 0.4, 4: 0.2}, {0: 0.55, 1.8: 0.2, 4: 0.25}):
        places = [np.abs(grid.effects - h).argmin() for h in shares]
        printed = smooth(middles) * (grid.chances[:, places] @ list(shares.values()))
        observed.append(printed / printed.sum())
    least, most = identified_set(observed, grid, 1 / 3)
    spare = []
    for n in (1e4, 1e5, 1e6):
        gap = same(*(np.repeat(middles, np.rint(n * x).astype(int)) for x in observed))
        assert gap.low < least < GAP < most < gap.high
        spare.append((least - gap.low, gap.high - most))
    assert (np.diff(spare, axis=0) < 0).all()


@pytest.mark.slow
def test_a_truth_with_no_selection_at_the_end_of_the_identified_set_is_covered():
    """Without the interval for no selection, a third of these miss."""
    one, other = pg.Literature({0: 0.5, 2: 0.5}), pg.Literature({0.73: 0.5, 3.13: 0.5})
    rng, truth = np.random.default_rng(0), one.gain() - other.gain()
    pairs = ([x.draw(50_000, seed=rng) for x in (one, other)] for _ in range(20))
    assert sum(gap.low <= truth <= gap.high for gap in starmap(same, pairs)) >= 18


def test_groups_that_were_plainly_selected_differently_get_the_separate_intervals():
    first, second = fits(
        pg.Literature("bimodal", theta=0.4).draw(20_000),
        pg.Literature("bimodal").draw(20_000, seed=1),
        missing=0.5,
    )
    assert not (first.rejected or second.rejected)
    with pytest.warns(pg.PowergainWarning):
        gap = pg.compare(first, second, selection="same")
    apart = pg.compare(first, second)
    assert gap.rejected
    assert gap.to_frame().rejected.item()
    assert [note.code for note in gap.cautions] == ["selection_rejected"]
    assert (gap.ci(), gap.relative_ci()) == (apart.ci(), apart.relative_ci())
    assert gap.sentence.startswith("The scores do not fit the assumption")


@pytest.mark.parametrize("options", [{}, {"shared": True}, {"selection": "same"}])
@pytest.mark.parametrize("model", [{"missing": 0.1}, {"publication_bias": False}])
def test_a_group_that_rejects_its_model_gives_no_verdict(model, options):
    """The two have the same effects, but the first fit would put them far apart."""
    tables = [
        in_studies(pg.Literature({0: 0.6, 2.8: 0.4}, theta=theta).draw(5000), 2)
        for theta in (0.1, 1)
    ]
    with quiet():
        bad, good = (pg.estimate_constrained(x, **model) for x in tables)
    for pair, named in [
        ((bad, good), ("first",)),
        ((good, bad), ("second",)),
        ((bad, bad), ("first", "second")),
    ]:
        with pytest.warns(pg.PowergainWarning):
            gap = pg.compare(*pair, **options)
        assert (gap.rejected, gap.rejected_groups, gap.leader) == (True, named, None)
        assert np.isnan(
            [gap.difference, gap.pvalue, *gap.ci(), *gap.relative_ci()]
        ).all()
        assert gap.to_frame().rejected.item()
        assert gap.cautions[-1].code == "group_rejected"
        assert re.findall("first|second", gap.sentence) == list(named)
        assert gap.details == []


def test_with_nothing_missing_the_assumption_adds_nothing():
    plain = [pg.Literature("bimodal").draw(2000, seed=seed) for seed in (0, 1)]
    assert same(*plain, missing=0).ci() == pg.compare(*fits(*plain, missing=0)).ci()


def test_a_smaller_share_in_one_group_narrows_the_interval(groups):
    first, wide = fits(*groups, missing=0.7)
    (narrow,) = fits(groups[0], missing=0.3)
    gap, tighter = (pg.compare(x, wide, selection="same") for x in (first, narrow))
    assert gap.high - gap.low > tighter.high - tighter.low + 0.005


def test_each_group_is_held_to_its_own_share():
    """One step hides 6% of a group that is mostly significant, and 47% of the other."""
    few, many = (pg.Literature({0: x, 5: 1 - x}, theta=0.4) for x in (0.1, 0.8))
    for sizes in ((4000, 5000), (5000, 4000)):
        (first,) = fits(few.draw(sizes[0]), missing=0.1)
        (second,) = fits(many.draw(sizes[1], seed=1), missing=0.55)
        gap = pg.compare(first, second, selection="same")
        assert not gap.rejected
        assert gap.low < few.gain() - many.gain() < gap.high


def in_studies(t, size, start=0):
    return pd.DataFrame({"t": t, "study": start + np.arange(len(t)) // size})


def test_studies_in_both_groups_are_one_cluster_of_the_covariance():
    table = in_studies(MORE.draw(600), 3)
    both = stacked(table, table.assign(t=table.t + 1e-9))
    own, across = np.split(np.split(both.covariance, 2)[0], 2, axis=1)
    np.testing.assert_allclose(across, own, atol=1e-12)
    both = stacked(table, table.assign(study=table.study + 1000))
    apart = np.split(np.split(both.covariance, 2)[0], 2, axis=1)
    np.testing.assert_allclose(apart[0], own, atol=1e-12)
    np.testing.assert_allclose(apart[1], 0, atol=1e-12)
    gap = same(table, in_studies(LESS.draw(600), 3, start=150))
    assert (gap.shared, gap.n_shared) == (True, 50)


def test_each_group_counts_in_proportion_to_its_size():
    both = stacked(MORE.draw(3000), LESS.draw(1000))
    drawn = both.draws(both.observed, 400, np.random.default_rng(0))
    for shares in (both.observed, drawn.mean(axis=0)):
        assert shares.reshape(2, -1).sum(axis=1) == pytest.approx([0.75, 0.25])
    # Clusters of one score have the multinomial's variance, whatever the sizes.
    both = stacked(in_studies(MORE.draw(3000), 1), in_studies(LESS.draw(1000), 1, 3000))
    sizes = np.repeat([0.75, 0.25], len(both.observed) // 2)
    variances = both.observed * (1 - both.observed / sizes) / 4000
    assert np.diag(both.covariance) == pytest.approx(variances, rel=0.01)


@pytest.mark.parametrize(("start", "degrees"), [(0, 99 / 2), (100, 99)])
def test_the_clusters_are_spread_over_twice_as_many_bins(start, degrees):
    """The groups have 100 studies each, which are the same ones or all different."""
    t = MORE.draw(300)
    both = stacked(in_studies(t, 3), in_studies(t, 3, start))
    assert both.degrees == pytest.approx(degrees)


def test_weights_compare_the_typical_studies_and_copies_change_nothing():
    first, second = (
        in_studies(MORE.draw(3000, seed=1), 2),
        in_studies(LESS.draw(3000), 2),
    )
    copied = first.loc[first.index.repeat(1 + 5 * (first.study % 3 == 0))]
    once, often = (same(x, second, weights="cluster") for x in (first, copied))
    assert often.ci() == pytest.approx(once.ci(), abs=2e-3)
    assert same(copied, second).ci() != pytest.approx(once.ci(), abs=2e-3)


def test_bounds_in_one_group_alone_leave_the_answer_much_as_it_was(groups):
    large = np.abs(groups[0]) > 3.29
    vague = pd.DataFrame({"t": np.where(large, np.nan, groups[0]), "t_min": 3.29})
    gap, exact = same(vague.assign(t_max=np.inf), groups[1]), same(*groups)
    assert gap.low < GAP < gap.high
    assert gap.ci() == pytest.approx(exact.ci(), abs=0.015)


def test_nothing_is_gained_from_no_enlargement(groups):
    gap = same(*groups, factor=1)
    assert (gap.ci(), gap.relative_ci(), gap.pvalue) == ((0, 0), (0, 0), 1)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"hacked": 0.1},
        {"missing": 0.2, "hacked": 0.1},
        {"publication_bias": "rising"},
    ],
)
def test_any_other_model_is_refused(scores, options):
    good, bad = fits(scores)[0], pg.estimate_constrained(scores, **options)
    with pytest.raises(
        ValueError, match="needs missing= and no hacking, but the second"
    ):
        pg.compare(good, bad, selection="same")


def test_other_bad_requests(scores, fit):
    with pytest.raises(ValueError, match="needs missing="):
        pg.compare(fit, fit, selection="same")
    with pytest.raises(ValueError, match="selection must be 'separate' or 'same'"):
        pg.compare(fit, fit, selection=True)
    with pytest.raises(ValueError, match="cluster them in the same way"):
        pg.compare(*fits(scores, scores.t), selection="same")
    zcurve = pg.estimate_zcurve(scores.t, draws=2)
    with pytest.raises(TypeError, match="needs today's power"):
        pg.compare(fit, zcurve).relative_ci()


def test_separate_ranges_for_the_break_even_share_are_subtracted(groups):
    first, second = fits(*groups)
    (low, high), (least, most) = first.relative_ci(0.9), second.relative_ci(0.9)
    assert pg.compare(first, second).relative_ci(0.9) == (low - most, high - least)


def test_the_spectral_interval_for_the_break_even_share_has_the_spread_of_its_estimate():
    field, estimates, margins = pg.Literature("bimodal", theta=0.6), [], []
    rng = np.random.default_rng(0)
    for _ in range(300):
        with quiet():
            pair = [pg.estimate(field.draw(3000, seed=rng)) for _ in range(2)]
        low, high = pg.compare(*pair).relative_ci()
        estimates.append((low + high) / 2)
        margins.append((high - low) / 2)
    ratios = [fit.gain / fit.share_corrected for fit in pair]
    assert estimates[-1] == pytest.approx(ratios[0] - ratios[1])
    # Three standard errors of a standard deviation from 300 draws
    assert np.mean(margins) / 1.96 == pytest.approx(np.std(estimates), rel=0.125)
