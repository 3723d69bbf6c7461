"""The notebooks in a real JupyterLab."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.reading import sheets
from tools import lab
from tools.notebooks import ROOT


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


def run_down_to_the_button(page):
    page.get_by_role("heading", name="What was read").click()
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-above')")


def test_the_template_never_analyses_the_wrong_data(page, address, folder, tmp_path):
    outputs, written = page.locator(".jp-OutputArea"), folder / "powergain-output"
    lab.open_notebook(page, address.format("template.ipynb"))
    run_down_to_the_button(page)
    shows(page, "Nothing is uploaded")

    path = tmp_path / "$5 or $6.csv"
    path.write_text(sheets.FILES["european.csv"], "utf-8")
    upload(page, path)
    shows(page, "Got $5 or $6.csv")
    restart(page)
    run_all(page)
    shows(page, "the report on $5 or $6.csv")
    shows(page, "Read 240 scores")
    assert outputs.get_by_text("SIMULATED").count() == 0
    assert page.locator(".jp-OutputArea mjx-container").count() == 0
    (report,) = (each.read_bytes() for each in written.glob("5-or-6.csv-*.html"))

    path = tmp_path / "large.csv"
    path.write_text("t\n" + "1.23456789\n" * 1_000_000)
    assert path.stat().st_size > 10 * 2**20
    upload(page, path)
    shows(page, "REFUSED: large.csv is too large")
    run_all(page)
    shows(page, "ValueError: REFUSED: large.csv")
    assert [each.read_bytes() for each in written.iterdir()] == [report]

    page.get_by_role("button", name="Forget the upload").click()
    shows(page, "Nothing is uploaded")


def test_an_upload_that_a_restart_lost_is_never_taken_for_received(
    page, address, folder, tmp_path
):
    (folder / "restarted").mkdir()
    shutil.copy(folder / "template.ipynb", folder / "restarted")
    for name in ("old.csv", "new.csv"):
        (tmp_path / name).write_text(sheets.csv(), "utf-8")
    lab.open_notebook(page, address.format("restarted/template.ipynb"))
    run_down_to_the_button(page)
    shows(page, "Nothing is uploaded")
    upload(page, tmp_path / "old.csv")
    shows(page, "Got old.csv")

    restart(page)
    page.get_by_role("button", name="Forget the upload").click()
    shows(page, "forget the upload has NOT ARRIVED")
    upload(page, tmp_path / "new.csv")
    shows(page, "new.csv has NOT ARRIVED")

    # The warning passes to the next button, and stays until an upload arrives.
    dead = page.locator(".widget-upload").element_handle()
    run_down_to_the_button(page)
    dead.wait_for_element_state("hidden")
    shows(page, "new.csv has NOT ARRIVED")
    upload(page, tmp_path / "new.csv")
    shows(page, "Got new.csv")
    run_all(page)
    shows(page, "the report on new.csv")
    shows(page, "uses new.csv")


def test_two_copies_in_one_folder_keep_their_own_uploads(
    page, address, folder, tmp_path
):
    (folder / "copies").mkdir()
    for name in ("first", "second"):
        shutil.copy(folder / "template.ipynb", folder / "copies" / f"{name}.ipynb")
        (tmp_path / f"{name}.csv").write_text(sheets.csv(), "utf-8")
        lab.open_notebook(page, address.format(f"copies/{name}.ipynb"))
        run_down_to_the_button(page)
        shows(page, "Nothing is uploaded")
        upload(page, tmp_path / f"{name}.csv")
        shows(page, f"Got {name}.csv")
    kept = folder.glob("copies/.powergain-upload/*/name.json")
    assert {path.parent.name: path.read_text("utf-8") for path in kept} == {
        "first.ipynb": '"first.csv"',
        "second.ipynb": '"second.csv"',
    }
