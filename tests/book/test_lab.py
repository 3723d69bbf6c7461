"""The notebooks in a real JupyterLab."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.reading import sheets
from tools import lab
from tools.notebooks import ROOT


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    shutil.copytree(ROOT / "book", folder, dirs_exist_ok=True)
    with lab.serve(folder) as pattern:
        yield pattern


def test_a_chapter_reads_well_and_its_slider_is_live(page, address):
    lab.run_all(page, address.format("01-question.ipynb"))
    slider = page.locator(".widget-slider")
    slider.scroll_into_view_if_needed()
    assert lab.move(slider) is not None
    expect(slider.locator(".widget-readout")).to_have_text("2.5")
    prose = " ".join(page.locator(".jp-MarkdownCell .myst").all_inner_texts())
    assert "Quick check" in prose
    assert ":::" not in prose
    assert "$" not in prose


def test_an_uploaded_file_replaces_the_example(page, address, tmp_path):
    lab.run_all(page, address.format("template.ipynb"))
    with page.expect_file_chooser() as chooser:
        page.locator(".widget-upload").click()
    path = tmp_path / "european.csv"
    path.write_text(sheets.FILES[path.name].replace("group", "Setting"), "utf-8")
    chooser.value.set_files(path)
    expect(page.get_by_text("Got european.csv")).to_be_visible(timeout=30_000)
    page.get_by_role("heading", name="What was read").click()
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-below')")
    expect(page.get_by_text("Read 240 scores")).to_be_visible()
    # The groups' names hold HTML and dollar signs, which are neither run nor typeset.
    expect(page.locator("th").get_by_text(r"Setting: $5 or $\oops")).to_be_visible()
    assert (
        page.locator(
            ".jp-OutputArea img[src='x'], .jp-OutputArea mjx-container"
        ).count()
        == 0
    )
