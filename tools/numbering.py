"""Make the numbers of figures and equations into links, on the site.

The notebooks number them by hand, in plain text, so that they read well in any viewer.
"""

import re
from functools import cache
from html import escape

from bs4 import BeautifulSoup, NavigableString

from .notebooks import CHAPTERS, read

EQUATION = re.compile(r"\s*\\qquad \((\d+\.\d+)\)")
CAPTION = re.compile(r"Figure (\d+\.\d+)\.")
# A bracket that follows a digit holds a standard error, and not an equation's number.
MENTION = re.compile(r"Figure (?P<figure>\d+\.\d+)|(?<!\d )\((?P<equation>\d+\.\d+)\)")
NOT_PROSE = "a, pre, code, script, h1, h2, h3, .math, .cell_output"


@cache
def pages() -> dict[str, str]:
    """The page of each anchor."""
    found = {}
    for path in CHAPTERS:
        text = "\n".join(
            c.source for c in read(path).cells if c.cell_type == "markdown"
        )
        for kind, pattern in (
            ("equation", EQUATION.pattern),
            ("figure", rf"\*\*{CAPTION.pattern}"),
        ):
            for number in re.findall(pattern, text):
                found[anchor(kind, number)] = f"{path.stem}.html"
    return found


def anchor(kind: str, number: str) -> str:
    return f"{kind}-{number.replace('.', '-')}"


def link_numbers(page: BeautifulSoup) -> None:
    _number_equations(page)
    _number_figures(page)
    skipped = {id(text) for tag in page.select(NOT_PROSE) for text in tag.strings}
    for text in list(page.strings):
        if id(text) not in skipped and MENTION.search(text):
            linked = MENTION.sub(_link, escape(text, quote=False))
            text.replace_with(BeautifulSoup(linked, "html.parser"))


def _link(mention: re.Match[str]) -> str:
    kind = str(mention.lastgroup)
    target = anchor(kind, mention[kind])
    if target not in pages():
        return mention[0]
    return f'<a href="{pages()[target]}#{target}">{mention[0]}</a>'


def _number_equations(page: BeautifulSoup) -> None:
    """Take each number out of its formula, so that a phone can put it on its own line."""
    for formula in page.select("div.math"):
        if found := EQUATION.search(formula.text):
            target = anchor("equation", found[1])
            formula.string = NavigableString(EQUATION.sub("", formula.text))
            row = page.new_tag("div", id=target, attrs={"class": "numbered-equation"})
            formula.wrap(row)
            row.append(page.new_tag("a", href=f"#{target}", string=f"({found[1]})"))


def _number_figures(page: BeautifulSoup) -> None:
    for label in page.select("small > strong"):
        if found := CAPTION.fullmatch(label.text):
            target = anchor("figure", found[1])
            label.wrap(page.new_tag("a", href=f"#{target}"))
            if picture := label.find_previous(class_="cell_output"):
                picture["id"] = target
