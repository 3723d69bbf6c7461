"""A button for choosing a file in Jupyter, which remembers the choice."""

import json
import os
import sys
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from ..datasets import simulated_sheet
from .display import Bundle, live_or_static

# In bytes. It is just under the 10 MiB at which Jupyter's server drops a message.
LIMIT = 10 * 10**6
# For each folder, the id of the last request and why it failed, if it did. Run All makes a
# new button, which must know both.
_LAST: dict[Path, tuple[str, OSError | None]] = {}


class _Button(anywidget.AnyWidget):
    _esm = Path(__file__).with_name("upload.js").read_text("utf-8")
    limit = traitlets.Int(LIMIT).tag(sync=True)
    folder = traitlets.Unicode().tag(sync=True)
    receipt = traitlets.Unicode().tag(sync=True)
    status = traitlets.Unicode().tag(sync=True)
    refused = traitlets.Bool().tag(sync=True)


class Upload:
    """An upload button. On a static website it shows a note in its place.

    The file is kept in ``folder``, under the notebook's name, so it outlives Run All and a
    restart of the kernel, and a copy of the notebook does not share it. One over 10 MB is
    refused, and that is remembered too, until another is chosen or the "Forget the upload"
    button is pressed.

    Attributes
    ----------
    notebook : str
        The name of the notebook's file. It is empty unless Jupyter or VS Code gives it.
    """

    def __init__(self, folder: str | PathLike[str] = ".powergain-upload") -> None:
        in_vs_code = getattr(sys.modules["__main__"], "__vsc_ipynb_file__", "")
        self.notebook = Path(in_vs_code or os.environ.get("JPY_SESSION_NAME", "")).name
        self._folder = folder = Path(folder).resolve() / self.notebook
        # The file's own name is only a label. It never becomes part of a path.
        self._label, self._content = folder / "name.json", folder / "content"
        self.widget = _Button(folder=str(folder))
        self.widget.on_msg(lambda _, content, buffers: self._receive(content, buffers))
        self._announce("This notebook uses {}, which was uploaded earlier.")

    def _receive(self, message: dict[str, str], buffers: list[bytes]) -> None:
        """A name with content is an upload, a name alone a refusal, and no name is Forget."""
        failure = None
        try:
            self._content.unlink(missing_ok=True)
            self._label.unlink(missing_ok=True)
            if "name" in message:
                self._folder.mkdir(parents=True, exist_ok=True)
                self._label.write_text(json.dumps(message["name"]), "utf-8")
            if buffers:
                self._content.write_bytes(buffers[0])
        except OSError as error:
            # An exception here would go to a log that nobody reads. It is no failure to be
            # unable to forget what was never kept.
            failure = error if "name" in message or self._name else None
        _LAST[self._folder] = message.get("id", ""), failure
        self._announce("Got {}. Now choose Run All.")

    @property
    def _name(self) -> str | None:
        return (
            json.loads(self._label.read_text("utf-8")) if self._label.exists() else None
        )

    def _announce(self, wording: str) -> None:
        receipt, failure = _LAST.get(self._folder, ("", None))
        name = self._name
        too_large = name is not None and not self._content.exists()
        if failure:
            status = (
                f"REFUSED: the upload cannot be kept ({failure}). Set FILE instead, and "
                'press "Forget the upload".'
            )
        elif too_large:
            status = (
                f"REFUSED: {name} is too large to upload (over {LIMIT // 10**6} MB). Put it in "
                'the notebook\'s folder, set FILE to its name, and press "Forget the upload".'
            )
        else:
            status = wording.format(name) if name else "Nothing is uploaded."
        self.widget.status, self.widget.refused = status, too_large or bool(failure)
        self.widget.receipt = receipt

    def file(self) -> BytesIO | None:
        """The uploaded file, or None if there is none. A refused one is an error."""
        if self.widget.refused:
            raise ValueError(self.widget.status)
        if self._name is None:
            return None
        file = BytesIO(self._content.read_bytes())
        file.name = self._name
        return file

    def choose(self, path: Any) -> Any:
        """The upload or ``path``, whichever there is; with neither, the simulated sheet."""
        uploaded = self.file()
        if uploaded and path is not None:
            raise ValueError(
                f"There is both an upload, {uploaded.name!r}, and FILE = {str(path)!r}. Set FILE "
                'to None to use the first, or press "Forget the upload" to use the second.'
            )
        return uploaded or (simulated_sheet() if path is None else path)

    def _repr_mimebundle_(self, **options: Any) -> Bundle:
        note = "In Jupyter, an upload button appears here."
        html = f'<p class="powergain-result"><em>{note}</em></p>'
        return live_or_static(self.widget, html, note)
