"""A button for choosing a file in Jupyter."""

from io import BytesIO
from typing import Any

import ipywidgets


class Upload:
    """An upload button. On a static website it shows a note in its place."""

    def __init__(self) -> None:
        self._button = ipywidgets.FileUpload(description="Upload")
        status = ipywidgets.Label("Optional: choose a file in place of FILE.")

        def announce(_: Any) -> None:
            name = self._button.value[0]["name"] if self._button.value else "nothing"
            # A label typesets whatever lies between two dollar signs.
            shown = name.replace("$", "\N{FULLWIDTH DOLLAR SIGN}")
            status.value = f"Got {shown}. Now run the cells below this one."

        self._button.observe(announce, "value")
        self.widget = ipywidgets.HBox([self._button, status])

    def file(self) -> BytesIO | None:
        """The uploaded file, or None if there is none."""
        return BytesIO(self._button.value[0]["content"]) if self._button.value else None

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        note = "In Jupyter, an upload button appears here."
        live = self.widget._repr_mimebundle_(**options)
        return {
            **live,
            "text/html": f'<p class="powergain-result"><em>{note}</em></p>',
            "text/plain": note,
        }
