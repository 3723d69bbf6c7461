"""On a phone, a finger moves a bar only if it starts on the bars, and otherwise scrolls."""

import pytest

from tests.teaching.test_playground import tally


@pytest.fixture
def page(browser):
    size = {"width": 390, "height": 600}
    with browser.new_context(viewport=size, has_touch=True) as context:
        yield context.new_page()


def swipe_up(page, element, length):
    box = element.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    points = [[{"x": x, "y": y - length * step / 10}] for step in range(11)]
    kinds = ["touchStart", *["touchMove"] * 10, "touchEnd"]
    device = page.context.new_cdp_session(page)
    for kind, touches in zip(kinds, [*points, []], strict=True):
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})


@pytest.mark.parametrize(
    "selector",
    [
        "[data-panel=effects] polyline.truth",
        "[data-panel=effects] text:text-is('True effect h')",
        "[data-panel=effects] text:text-is('Studies (%)')",
        "[data-panel=answer]",
    ],
)
def test_a_swipe_beside_the_bars_scrolls_the_page(live, selector):
    before = tally(live)
    swipe_up(live, live.locator(selector).first, 80)
    assert tally(live) == before
    live.wait_for_function("scrollY > 0")


def test_a_swipe_on_a_bar_moves_it_and_not_the_page(live):
    bar = live.locator(".bar").nth(6)
    swipe_up(live, bar.locator(".track"), 60)
    assert bar.get_attribute("aria-valuenow") == "100"
    assert live.evaluate("scrollY") == 0
