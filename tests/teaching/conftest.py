import pytest
from playwright.sync_api import expect

from powergain.teaching import playground


@pytest.fixture
def live(page):
    """The playground, open in Chromium."""
    problems = []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("request", lambda request: problems.append(request.url))
    page.set_content(f'<meta charset="utf-8">{playground.page()}')
    expect(page.locator("[data-shows=tally]")).to_contain_text("Truth")
    yield page
    assert problems == []
