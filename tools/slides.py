"""The lecture's slides: one file that works offline, made from the built pages' figures."""

import re
from base64 import b64encode
from functools import cache
from importlib.resources import files
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from jinja2 import Environment, FileSystemLoader, StrictUndefined

import powergain as pg
from powergain.teaching import playground

from .notebooks import ROOT

REVEAL = files("sphinx_revealjs") / "_static" / "revealjs"


def render(pages: Path) -> str:
    """``pages`` is the folder of the built chapters."""

    @cache
    def chapter(name: str) -> BeautifulSoup:
        (path,) = pages.glob(f"{name.zfill(2)}*.html")
        # Only the figures are needed, and listings are slow to parse.
        html = path.read_text("utf-8").partition("<article")[2]
        return BeautifulSoup(re.sub(r"(?s)<pre>.*?</pre>", "", html), "html.parser")

    def above(number: str) -> Tag:
        """The picture or slider above a figure's caption, or a named page's one picture."""
        if "." not in number and (only := chapter(number).select(".cell_output img")):
            return only[0]
        caption = chapter(number.partition(".")[0]).find(
            "strong", string=f"Figure {number}."
        )
        for output in (
            caption.find_all_previous(class_="cell_output") if caption else []
        ):
            if found := output.select_one(".powergain-slider, img"):
                return found
        raise ValueError(
            f"The slides ask for Figure {number}, which is not in the book."
        )

    def figure(number: str) -> str:
        found = above(number)
        for source in found.select("source"):
            source.decompose()  # The version for phones.
        if found.name == "img" and not str(found["src"]).startswith("data:"):
            picture = (pages / str(found["src"])).read_bytes()
            found["src"] = f"data:image/png;base64,{b64encode(picture).decode()}"
        return f'<div class="figure" data-figure="{number}">{found}</div>'

    environment = Environment(
        loader=FileSystemLoader(ROOT / "book" / "slides"), undefined=StrictUndefined
    )
    return environment.get_template("lecture.html").render(
        pg=pg,
        figure=figure,
        playground=playground.page(),
        reveal=lambda name: REVEAL.joinpath(name).read_text("utf-8"),
    )
