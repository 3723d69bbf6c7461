"""How a result prints: one sentence, a table of details, then any cautions.

An estimator's result holds only facts. Its words are in ``powergain/wording/``, which
registers a function here for each class of result: ``estimates.py`` for an estimate or a
multiplier, ``answer.py`` for ``sensitivity``, and ``comparisons.py`` for two groups.
"""

from functools import singledispatch
from html import escape
from textwrap import fill
from typing import Any

from ..inputs.messages import Caution

Details = list[tuple[str, str]]
WIDTH = 80


def _unworded(result: Any, function: str) -> NotImplementedError:
    return NotImplementedError(
        f"{type(result).__name__} has no wording. Add a function with @{function}.register "
        "to powergain/wording/estimates.py, or to another file of that folder."
    )


@singledispatch
def sentence_of(result: Any) -> str:
    """The finding. Each result's is written in ``powergain/wording/``."""
    raise _unworded(result, "sentence_of")


@singledispatch
def details_of(result: Any) -> Details:
    """Labelled lines with the counts and settings behind the finding."""
    raise _unworded(result, "details_of")


@singledispatch
def footnote_of(result: Any) -> str:
    """Any small print below the lines."""
    return ""


@singledispatch
def folded_of(result: Any) -> tuple[str, Details]:
    """Any further lines, with their title, that a notebook shows folded."""
    return "", []


def without_maths(html: str) -> str:
    """Wrap HTML so that MathJax leaves any $ in a user's text alone."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


class Report:
    """Something that prints well in a terminal and in Jupyter."""

    cautions: tuple[Caution, ...] = ()
    source: str | None = None

    @property
    def sentence(self) -> str:
        """The finding, in words that need no statistics."""
        return sentence_of(self)  # written in powergain/wording/

    def _details(self) -> Details:
        return details_of(self)

    @property
    def details(self) -> Details:
        """The printout's lines, as pairs of a label and a text."""
        return [*([("Source", self.source)] if self.source else []), *self._details()]

    def __repr__(self) -> str:
        details = self.details
        width = max((len(label) for label, _ in details), default=0)
        table = "\n".join(f"  {label:<{width}}  {text}" for label, text in details)
        notes = [fill(f"Caution: {caution}", WIDTH) for caution in self.cautions]
        parts = [
            fill(self.sentence, WIDTH),
            table,
            fill(footnote_of(self), WIDTH),
            *notes,
        ]
        return "\n\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        title, more = folded_of(self)
        parts = [f"<p><b>{escape(self.sentence)}</b></p>", _html_table(self.details)]
        if footnote := footnote_of(self):
            parts.append(f"<p><small>{escape(footnote)}</small></p>")
        parts += [f"<p><b>Caution:</b> {escape(c)}</p>" for c in self.cautions]
        if more:
            summary = f"<summary>{escape(title)}</summary>"
            parts.append(f"<details>{summary}{_html_table(more)}</details>")
        return without_maths(f'<div class="powergain-result">{"".join(parts)}</div>')


def _html_table(details: Details) -> str:
    cell = 'style="text-align:left;padding:0.15em 1em 0.15em 0;vertical-align:top"'
    rows = "".join(
        f'<tr><th scope="row" {cell}>{escape(label)}</th><td {cell}>{escape(text)}</td></tr>'
        for label, text in details
    )
    return f"<table>{rows}</table>" if rows else ""
