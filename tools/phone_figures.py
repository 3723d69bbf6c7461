"""Give a figure whose panels lie side by side a stacked version for phones."""

from base64 import b64decode
from hashlib import sha256
from io import BytesIO
from itertools import pairwise
from pathlib import Path

import numpy as np
from bs4 import BeautifulSoup
from PIL import Image

PHONE = "(max-width: 600px)"
WIDEST_SINGLE = 800  # pixels. Anything wider is a row of panels.
GUTTER = 20  # blank columns. No gap within a panel is as wide.


def stacked(image: Image.Image) -> Image.Image:
    """Cut a picture at its gutters, and put the pieces one above another."""
    inked = np.flatnonzero(np.asarray(image.convert("L")).min(axis=0) < 225)
    cuts = [int(a + b) // 2 for a, b in pairwise(inked) if b - a > GUTTER]
    edges = pairwise([0, *cuts, image.width])
    pieces = [image.crop((left, 0, right, image.height)) for left, right in edges]
    width = max(piece.width for piece in pieces)
    column = Image.new("RGB", (width, image.height * len(pieces)), "white")
    for i, piece in enumerate(pieces):
        column.paste(piece, (width - piece.width, i * image.height))
    return column


def add_phone_versions(page: BeautifulSoup, images: Path, site: Path) -> None:
    """``images`` holds the notebooks' figures, and the new ones are written into ``site``."""
    for tag in page.select(".cell_output img"):
        source = str(tag["src"])
        if source.startswith("data:"):
            data = b64decode(source.partition(",")[2])
        else:
            data = (images / Path(source).name).read_bytes()
        image = Image.open(BytesIO(data))
        if image.width > WIDEST_SINGLE:
            name = f"_images/{sha256(data).hexdigest()[:20]}-phone.webp"
            (site / "_images").mkdir(exist_ok=True)
            stacked(image.convert("RGB")).save(site / name, quality=90, method=2)
            tag.wrap(page.new_tag("picture"))
            tag.insert_before(page.new_tag("source", media=PHONE, srcset=f"../{name}"))
