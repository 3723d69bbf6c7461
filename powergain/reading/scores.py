"""The table of scores that the user gets."""

from html import escape
from typing import Any, ClassVar

import pandas as pd

from ..results.printing import without_maths
from .account import Reading


class Scores(pd.DataFrame):
    """A DataFrame that remembers how it was read. Tables made from it are plain ones."""

    _metadata: ClassVar[list[str]] = ["reading"]
    reading: Reading

    @property
    def left_out(self) -> pd.DataFrame:
        """Each row that gave no score, with its line and the reason."""
        return self.reading.left_out.copy()

    def __getattr__(self, name: str) -> Any:  # type: ignore[misc]
        if name == "study" and name not in self.columns:
            raise AttributeError(
                "This table has no study column. Name one with read_scores(..., "
                'study="its heading"), or leave cluster= out if the results are independent.'
            )
        return super().__getattr__(name)

    def _account(self) -> str:
        source = [f"Source: {self.reading.source}."] if self.reading.source else []
        return " ".join([*source, self.reading.sentence, *self.reading.notes])

    def __repr__(self) -> str:
        return f"{pd.DataFrame(self)!r}\n{self._account()}"

    def _repr_html_(self) -> str:
        table = pd.DataFrame(self).to_html(max_rows=10, max_cols=20)
        return without_maths(f"{table}<p>{escape(self._account())}</p>")
