"""Messages that a program can act on without reading their words."""

from typing import Self


class Caution(str):
    """A caution's text, with a code for its kind.

    Attributes
    ----------
    code : str
        The kind, such as "few_scores". Test this, and never the words, which may change.
    plain : str
        The text for a reader who will run no code.
    in_code : str
        The remedy that needs Python, if there is one. It ends the text.
    """

    code: str
    plain: str
    in_code: str

    def __new__(cls, code: str, plain: str, in_code: str = "") -> Self:
        self = super().__new__(cls, f"{plain} In code, {in_code}" if in_code else plain)
        self.code, self.plain, self.in_code = code, plain, in_code
        return self

    def __getnewargs__(self) -> tuple[str, str, str]:  # type: ignore[override]
        return self.code, self.plain, self.in_code

    def labelled(self, label: str) -> Self:
        """The same caution, about one part of a result."""
        return type(self)(self.code, f"{label}: {self.plain}", self.in_code)
