"""A table that shows its notes beneath it."""

from html import escape
from textwrap import fill
from typing import Any, ClassVar

import pandas as pd

from ..results.printing import WIDTH, without_maths


class NotedTable(pd.DataFrame):
    """A DataFrame whose ``attrs`` hold "notes" and "cautions", and that has its ``fits``."""

    _metadata: ClassVar[list[str]] = ["fits"]
    fits: dict[str, Any]

    @property
    def _constructor(self) -> type["NotedTable"]:
        return NotedTable

    def footnotes(self) -> list[str]:
        """The lines that go beneath the table."""
        cautions = (f"Caution: {each.plain}" for each in self.attrs.get("cautions", ()))
        return [*self.attrs.get("notes", ()), *cautions]

    def __repr__(self) -> str:
        lines = (fill(line, WIDTH) for line in self.footnotes())
        return "\n\n".join([self.to_string(), *lines])

    def _repr_html_(self) -> str:
        lines = (f"<p><small>{escape(line)}</small></p>" for line in self.footnotes())
        return without_maths("".join([self.to_html(border=0, classes="noted"), *lines]))
