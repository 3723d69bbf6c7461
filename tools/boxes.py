"""Folded boxes and notes, in two spellings.

The notebooks use HTML and quotations, which every notebook viewer can show. The site, and
the reference pages, use MyST's admonitions.
"""

import re

FOLDED = re.compile(
    r"(?ms)^<details><summary><b>(.*?)</b></summary>\n\n(.*?)\n\n</details>$"
)
QUOTED = re.compile(r"(?m)^> \*\*([^*\n]+)\*\*\n>\n((?:>.*(?:\n|\Z))+)")
ADMONITION = re.compile(
    r"(?ms)^:::\{admonition\} ([^\n]*)\n:class: dropdown\n\n(.*?)\n:::$"
)
# The first word of a box's title gives its colour, or keeps it out of a printed handout.
CLASSES = {
    "Quick": "tip",
    "Important": "important",
    "Your": "attention",
    "Note": "note",
    "Solution": "solution",
}


def for_site(text: str) -> str:
    def box(title: str, body: str, fold: str = "") -> str:
        classes = f"{fold} {CLASSES.get(title.split()[0], '')}".strip()
        title = re.sub("</?code>", "`", title)
        option = f":class: {classes}\n" if classes else ""
        return f":::{{admonition}} {title}\n{option}\n{body}\n:::\n"

    text = FOLDED.sub(lambda found: box(found[1], found[2], "dropdown"), text)
    return QUOTED.sub(
        lambda found: box(found[1], re.sub("(?m)^> ?", "", found[2])), text
    )


def for_notebook(text: str) -> str:
    return ADMONITION.sub(
        r"<details><summary><b>\1</b></summary>\n\n\2\n\n</details>", text
    )
