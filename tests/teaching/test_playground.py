"""The playground in Chromium: its arithmetic against the package's, and its controls."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import stats

import powergain as pg
from powergain.inputs.cautions import quiet
from powergain.inputs.heaps import find_heaps
from powergain.teaching import playground
from tests.inputs.test_heaps import heaped
from tests.teaching.helpers import paste


@pytest.fixture(scope="module")
def call(browser):
    """Call a function that the playground's modules export."""
    page = browser.new_page()
    load = """async code => {
        window.m = await import(URL.createObjectURL(new Blob([code], {type: 'text/javascript'})));
    }"""
    page.evaluate(load, playground.script())
    yield lambda name, *given: page.evaluate(
        "([f, given]) => m[f](...given)", [name, list(given)]
    )
    page.close()


def tally(page):
    """The numbers under the panels: truth, shortcut, estimate, margin, and then the pile's."""
    text = page.locator("[data-shows=tally]").inner_text()
    return [float(x) for x in re.findall(r"-?\d+(?:\.\d+)?", text)]


@pytest.mark.parametrize("clustered", [False, True])
@pytest.mark.parametrize("correct", [False, True])
@pytest.mark.parametrize(
    ("factor", "cutoff"), [(2, None), (1, None), (1.3, 0), (9, 21), (4, 30)]
)
def test_the_estimate_is_the_packages(call, scores, factor, cutoff, correct, clustered):
    t, labels = [*scores.t, 1.96, 1e6], [*scores.study, "a", "b"] if clustered else None
    with quiet():
        fit = pg.estimate(
            t,
            factor=factor,
            cluster=labels,
            publication_bias=correct,
            tuning=pg.Tuning(cutoff=cutoff),
        )
    found = call(
        "estimate",
        t,
        {"factor": factor, "cutoff": cutoff, "correct": correct, "labels": labels},
    )
    expected = {
        "gain": fit.gain,
        "se": fit.se,
        "theta": fit.theta,
        "power": fit.share_corrected,
    }
    expected |= {
        "cutoff": fit.cutoff,
        "width": fit.bandwidth,
        "below": fit.n_below,
        "above": fit.n_above,
    }
    assert found == pytest.approx(expected, abs=1e-9, rel=0)
    assert call("worstBias", factor, fit.cutoff) == pytest.approx(
        fit.worst_bias, abs=1e-9
    )


@pytest.mark.parametrize("h", [0, 0.4, 2, 5.5, 11])
def test_the_truth_and_the_kernel_are_the_packages(call, h):
    system = pg.SingularSystem(3.7)
    assert call("gainOf", h, 3.7) == pytest.approx(
        pg.conditional_gain(h, factor=3.7), abs=1e-12
    )
    assert call("kernel", h, call("coefficients", 3.7, 16)) == pytest.approx(
        system.kernel(h, 16), abs=1e-9
    )


def test_samples_come_from_the_literature_that_was_set(call):
    settings = {"heights": [1, 0, 0, 0, 0.6, *[0] * 7, 0.4], "n": 20_000, "theta": 0.4}
    ours = pg.Literature({0: 0.5, 2: 0.3, 6: 0.2}, theta=0.4).draw(50_000)
    first, second = (call("drawScores", settings, seed) for seed in (0, 1))
    assert stats.ks_2samp(first, np.abs(ours)).pvalue > 0.001
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.03
    assert call("shortcut", [0.5, 1.5, 2.5, -1.5], 2) == 0.5


GRID = np.linspace(0, 4, 400)


@pytest.mark.parametrize(
    ("t", "labels", "factor"),
    [
        (GRID, None, 2),
        (GRID, None, 3),
        (GRID + 2, None, 2),
        (GRID[::10], None, 2),
        (GRID, np.arange(400) % 5, 2),
        (np.r_[GRID, [2.0] * 30], None, 2),
        (GRID[(GRID < 1.5) | (GRID > 1.96)], None, 2),
        (GRID[(GRID < 1.96) | (GRID > 2.5)], None, 2),
        (np.r_[GRID, np.linspace(1.7, 1.95, 60)], None, 2),
    ],
)
def test_pasted_scores_get_the_packages_finding_and_cautions(call, t, labels, factor):
    labels = None if labels is None else list(map(str, labels))
    found = call("analyse", t.tolist(), labels, factor)
    with quiet():
        fit = pg.estimate(t, factor=factor, cluster=labels)
    assert f"{100 * fit.gain:.1f} points" in found["finding"]
    interval = r"95% interval: \S+ to [\d.]+"
    assert re.findall(interval, found["finding"]) == re.findall(interval, fit.sentence)
    assert ("does not fit" in found["finding"]) == fit.out_of_range
    kinds = [
        "Every score",
        "scores, which",
        "clusters",
        "caliper",
        "pile-up",
        "impossible",
        "cutoff could",
        "a heap at",
        "journals preferred",
    ]
    ours, theirs = (
        [k for k in kinds if k in " ".join(x)]
        for x in (fit.cautions, found["cautions"])
    )
    assert theirs == ours


@pytest.mark.parametrize("decimals", [1, 2, 9])
@pytest.mark.parametrize(("value", "share"), [(0, 0), (0, 0.05), (1, 0.1), (3.29, 1)])
def test_the_box_finds_the_heaps_that_the_package_finds(call, value, share, decimals):
    t = heaped(value, share).round(decimals)
    ours = find_heaps(t, 1.96)
    assert bool(ours) == bool(share) or decimals == 1
    assert dict(call("findHeaps", t.tolist())) == pytest.approx(ours)


def test_the_box_sizes_a_heap_much_as_the_package_does(call):
    t = heaped(0, 0.05)
    caution = call("analyse", t.tolist(), None, 2)["cautions"][0]
    before, after = re.search(r"from ([\d.]+) points to ([\d.]+)\.", caution).groups()
    with quiet():
        assert before == f"{100 * pg.estimate(t).gain:.1f}"
        mended = pg.estimate(pg.as_bounds(t, at=0))
    assert float(after) == pytest.approx(100 * mended.gain, abs=0.5)
    assert "entered as 0" in caution
    assert "as_bounds(scores, at=0)" in caution


def test_pasted_text_stays_text_and_follows_the_multiplier(live, scores):
    box, shown = live.locator("textarea"), live.locator("[data-shows=pasted]")
    box.fill("1.5\n<img src=x>")
    expect(shown).to_contain_text("Line 2, “<img src=x>”")
    assert shown.locator("img").count() == 0
    assert shown.locator("[data-refused=columns]").count() == 1
    paste(
        live,
        "\n".join(
            f"{t}\t{study}" for t, study in zip(scores.t, scores.study, strict=True)
        ),
    )
    expect(shown).to_contain_text("18.6 points (95% interval: 9.0 to 28.2)")
    live.get_by_label("Multiplier").fill("1.5")
    expect(shown).to_contain_text(
        f"{100 * pg.estimate(scores, factor=1.5).gain:.1f} points"
    )


def test_the_effects_move_by_keyboard_and_by_dragging(live):
    live.get_by_role("button", name="True nulls").click()
    assert tally(live)[0] == 0
    bars = live.locator(".bar")
    bars.first.press("Home")  # The last bar cannot be emptied.
    bars.nth(3).press("Tab")
    live.keyboard.press("End")
    assert tally(live)[0] == round(100 * pg.Literature({0: 0.5, 2: 0.5}).gain(), 1)
    expect(bars.nth(4)).to_have_attribute("aria-valuetext", "50% of studies")

    before = [panel.inner_html() for panel in live.locator("svg").all()]
    track = bars.nth(6).locator(".track").bounding_box()
    live.mouse.move(track["x"] + 5, track["y"] + track["height"])
    live.mouse.down()
    live.mouse.move(track["x"] + 5, track["y"] + track["height"] / 2)
    live.mouse.up()
    assert tally(live)[0] == pytest.approx(
        100 * pg.Literature({0: 0.4, 2: 0.4, 3: 0.2}).gain(), abs=0.1
    )
    changed = [
        p.inner_html() != old
        for p, old in zip(live.locator("svg").all(), before, strict=True)
    ]
    assert changed == [
        True,
        True,
        False,
        True,
    ]  # The kernel knows nothing of the effects.


OVERLAPS = """panel => {
    const boxes = selector => [...panel.querySelectorAll(selector)]
        .map(e => [e.textContent, e.getBoundingClientRect()]).filter(([, box]) => box.width);
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    const labels = boxes('text'), all = [...labels, ...boxes('.truth, .estimate, .level')];
    return labels.filter(([, a]) => all.some(([, b]) => a !== b && meet(a, b))).map(([x]) => x);
}"""


@pytest.mark.parametrize(("factor", "cutoff"), [("2", "0"), ("2", "14"), ("9", "30")])
def test_nothing_strikes_through_a_label(live, factor, cutoff):
    for preset in live.locator("[data-preset]").all():
        preset.click()
        live.get_by_label("Multiplier").fill(factor)
        live.get_by_label("Cutoff J").fill(cutoff)
        for panel in live.locator("svg").all():
            assert panel.evaluate(OVERLAPS) == []


def test_the_gain_has_a_plot_of_its_own_above_the_bars(live):
    panel = live.locator("[data-panel=effects]")
    hump = panel.locator("polyline.truth").first.bounding_box()
    assert (
        hump["y"] + hump["height"] < panel.locator(".track").first.bounding_box()["y"]
    )
    before = tally(live)
    live.mouse.click(hump["x"] + hump["width"] / 2, hump["y"] + hump["height"] / 2)
    assert tally(live) == before


def test_a_pile_shows_the_bias_spread_and_coverage_that_the_package_finds(live):
    live.get_by_role("button", name="A low cutoff").click()
    for count in (101, 201, 301):
        live.get_by_role("button", name="Draw 100").click()
        expect(live.locator("[data-shows=tally]")).to_contain_text(
            f"Over {count} samples"
        )
    *_, bias, bias_margin, spread, coverage, margin = np.array(tally(live)) / 100
    assert bias_margin == pytest.approx(1.96 * spread / np.sqrt(301), abs=0.001)
    assert margin == pytest.approx(
        1.96 * np.sqrt(coverage * (1 - coverage) / 301), abs=0.006
    )
    run = pg.simulate(pg.Literature(1), n=500, reps=5000, tuning=pg.Tuning(cutoff=6))
    assert bias == pytest.approx(run.mean - run.truth, abs=3 * run.sd / np.sqrt(301))
    assert spread == pytest.approx(run.sd, rel=3 / np.sqrt(602))
    assert coverage == pytest.approx(run.coverage, abs=3 * 0.5 / np.sqrt(301))
    live.get_by_label("The paper’s cutoff").check()
    expect(live.locator("[data-shows=cutoff]")).to_have_text("14")
    assert len(tally(live)) == 4
