"""The notebooks in a real JupyterLab."""

import shutil

import nbformat
import pytest
from playwright.sync_api import expect

from tests.reading import sheets
from tools import lab
from tools.notebooks import ROOT, read


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def address(folder):
    shutil.copytree(
        ROOT / "book",
        folder,
        dirs_exist_ok=True,
        ignore=shutil.ignore_patterns("*powergain-*"),
    )
    with lab.serve(folder) as pattern:
        yield pattern


def test_a_chapter_reads_well_and_its_slider_is_live(page, address):
    lab.run_all(page, address.format("01-question.ipynb"))
    slider = page.locator(".widget-slider")
    slider.scroll_into_view_if_needed()
    assert lab.move(slider) is not None
    expect(slider.locator(".widget-readout")).to_have_text("2.5")
    prose = " ".join(page.locator(".jp-RenderedMarkdown").all_inner_texts())
    assert "Quick check" in prose
    assert ":::" not in prose
    assert "$" not in prose
    assert "<details" not in prose


def test_the_playground_is_live(page, address):
    lab.open_notebook(page, address.format("playground.ipynb"))
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
    widget = page.locator(".powergain-playground")
    widget.get_by_role("button", name="True nulls").click(timeout=90_000)
    tally = widget.locator("[data-shows=tally]")
    expect(tally).to_contain_text("Truth 0.0 points")
    widget.locator(".bar").nth(4).press("ArrowUp")  # JupyterLab must not take the key.
    expect(tally).not_to_contain_text("Truth 0.0 points")
    widget.locator("textarea").press_sequentially("2.1 a\ndd")
    expect(widget.locator("[data-shows=pasted]")).to_contain_text("dd")


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.locator(".widget-upload").click()
    chooser.value.set_files(path)


def run_all(page):
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")


def restart(page):
    page.evaluate(
        "window.jupyterapp.shell.currentWidget.sessionContext.restartKernel()"
    )


def shows(page, text):
    found = page.locator(".jp-OutputArea").get_by_text(text)
    expect(found.first).to_be_visible(timeout=90_000)


def test_the_template_reads_the_file_that_it_names(page, address, folder):
    notebook = read(folder / "template.ipynb")
    notebook.cells[4].source += '\nFILE = "$5 or $6.csv"'
    nbformat.write(notebook, folder / "mine.ipynb")
    lab.run_all(page, address.format("mine.ipynb"))
    shows(page, "are: coding-sheet.csv")

    (folder / "$5 or $6.csv").write_text(sheets.FILES["european.csv"], "utf-8")
    run_all(page)
    shows(page, "the report on $5 or $6.csv")
    shows(page, "Read 240 scores")
    assert page.locator(".jp-OutputArea mjx-container").count() == 0


def test_the_upload_button_of_released_notebooks_still_works(
    page, address, folder, tmp_path
):
    cells = [
        "from powergain.teaching import Upload\nupload = Upload()\nupload",
        "print('Chosen:', upload.choose(None).name)",
    ]
    notebook = read(folder / "template.ipynb")
    notebook.cells = list(map(nbformat.v4.new_code_cell, cells))
    nbformat.write(notebook, folder / "released.ipynb")
    lab.run_all(page, address.format("released.ipynb"))
    shows(page, "Nothing is uploaded")
    for name in ("old.csv", "new.csv"):
        (tmp_path / name).write_text(sheets.csv(), "utf-8")
    upload(page, tmp_path / "old.csv")
    shows(page, "Got old.csv")

    restart(page)
    upload(page, tmp_path / "new.csv")
    shows(page, "new.csv has NOT ARRIVED")
    run_all(page)
    shows(page, "Chosen: old.csv")

    (tmp_path / "large.csv").write_text("t\n" + "1.23456789\n" * 1_000_000)
    upload(page, tmp_path / "large.csv")
    shows(page, "REFUSED: large.csv is too large")
    page.get_by_role("button", name="Forget the upload").click()
    shows(page, "Nothing is uploaded")
