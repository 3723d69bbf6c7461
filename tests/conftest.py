import matplotlib.pyplot as plt
import pandas as pd
import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

import powergain as pg
from tests import FIXTURES
from tools.browser import chromium

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    if "browser" in getattr(item, "fixturenames", ()):
        item.add_marker("browser")


@pytest.fixture
def scores():
    return pd.read_csv(FIXTURES / "scores.csv")


@pytest.fixture
def fit(scores):
    return pg.estimate(scores.t, cluster=scores.study)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def browser():
    program = chromium() or pytest.skip(
        "needs Chromium, Chrome or Edge: run `python -m tools.browser`, or set CHROMIUM"
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        yield context.new_page()
