"""The widgets under ipywidgets 7.7, which is what Colab has."""

import os
import sys
from pathlib import Path

import ipywidgets
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from powergain.teaching.display import WIDGET_VIEW, live_or_static

OLD = Path(sys.prefix) / "colab"
CELLS = """
import ipywidgets
from powergain.teaching import Playground, Upload, figure, slider
assert ipywidgets.__version__.startswith("7.7"), ipywidgets.__version__

(shown := slider(lambda k: figure("x", "y").plot([0, k]), [1, 2], label="k", alt="A line"))

(upload := Upload())

Playground()

control, picture = shown.widget.children
before = picture.value
control.set_state({"index": 1})
assert picture.value != before
content = {"method": "custom", "content": {"name": "a.csv"}}
message = {"content": {"data": content}, "buffers": [memoryview(b"t 1.5")]}
upload.widget.comm.handle_msg(message)
assert (upload.file().name, upload.file().read()) == ("a.csv", b"t 1.5")
"""


@pytest.mark.slow
def test_sliders_uploads_and_the_playground_in_a_kernel(tmp_path, monkeypatch):
    if not ipywidgets.__version__.startswith("7.7"):
        if not OLD.exists():
            pytest.skip("`make test` installs ipywidgets 7.7 for this test.")
        monkeypatch.setenv("PYTHONPATH", str(OLD), prepend=os.pathsep)
    notebook = new_notebook(cells=[new_code_cell(each) for each in CELLS.split("\n\n")])
    NotebookClient(notebook, resources={"metadata": {"path": str(tmp_path)}}).execute()
    (models,) = (each["state"] for each in notebook.metadata.widgets.values())
    for cell in notebook.cells[1:4]:
        (output,) = cell.outputs
        assert output.data[WIDGET_VIEW]["model_id"] in models
        assert "powergain" in output.data["text/html"]


def test_colabs_metadata_is_passed_on():
    class Widget:
        model_id = "1"

        def _repr_mimebundle_(self):
            return {}, {WIDGET_VIEW: {"colab": "its widget manager"}}

    data, metadata = live_or_static(Widget(), "<p>", "text")
    assert metadata == {WIDGET_VIEW: {"colab": "its widget manager"}}
    assert data["text/html"] == "<p>"
